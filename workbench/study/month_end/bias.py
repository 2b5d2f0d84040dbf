"""Finding a steady bias of the model in the closed periods, and the adjustment that removes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.settings.adjustment import LEAST_FACTOR, MOST_FACTOR, Adjustment
from workbench.settings.mine import Settings
from workbench.study.month_end.in_the_feed import in_the_feed
from workbench.study.month_end.model_check import Comparison, model_checks
from workbench.study.study import Study

FEWEST_MONTHS = 3  # two months give one difference, which is too little to judge the noise by
LATEST_MONTHS = 12  # older ground lies far behind the face, and was modelled from fewer holes
FALSE_ALARM = 0.05  # the chance that noise alone is taken for a bias, in any of the figures
LEAST_BIAS = 0.002  # of the figure: a weighbridge or a laboratory is no truer than this
SMALL_OFFSET = 0.1  # as of sulfur, which two decimals would not show
FIGURES = 4  # significant ones of the figure itself, to which its adjustment is rounded


@dataclass(frozen=True)
class Bias:
    """How the measurements of one figure stand to the unadjusted model.

    For tonnes the values are factors, and for a quality they are offsets.
    """

    quality: str | None  # None for the clean tonnes
    months: int
    value: float  # the mean of those months, by their tonnes
    give_or_take: float  # half the width of its confidence interval
    in_force: float  # by the present settings
    is_steady: bool  # it differs from what is in force by more than noise, and enough to matter
    is_of_feed: bool = False  # of the coal before it is washed, and not of the product

    @property
    def in_words(self) -> str:
        """A sentence that says what was measured."""
        if self.quality is None:
            subject, gap = "The ground gave", 100 * (self.value - 1)
            size = f"{abs(gap):.1f} ± {100 * self.give_or_take:.1f} %"
            found = f"{size} {'more' if gap >= 0 else 'less'} clean coal than the model"
        else:
            whose = "raw coal's " if self.is_of_feed else ""
            subject = f"The {whose}{self.quality} was"
            decimals = 4 if abs(self.value) < SMALL_OFFSET else 2
            size = f"{abs(self.value):,.{decimals}f} ± {self.give_or_take:,.{decimals}f}"
            found = f"{size} {'above' if self.value >= 0 else 'below'} the model"
        return f"{subject} {found}, over {self.months} months."


def biases(study: Study) -> list[Bias]:
    """Return a Student's t test for each figure that enough of the latest periods measured.

    The chance of a false alarm is shared among the figures, as Bonferroni does.
    """
    latest = list(zip(study.closed, model_checks(study.closed), strict=True))[-LATEST_MONTHS:]
    figures = {None: [(month.ground, check.clean_t) for month, check in latest]} | {
        name: [
            (month.ground, check.of(name))
            for month, check in latest
            if month.ground.units.get(name) == study.settings.unit_of(name)
        ]
        for name in study.blocks.quality
    }
    measured = {
        name: [(ground, of) for ground, of in months if of.is_measured and of.model_t > 0]
        for name, months in figures.items()
    }
    tested = {name: months for name, months in measured.items() if len(months) >= FEWEST_MONTHS}
    adjustment, curves = study.settings.adjustment, study.blocks.washability

    def bias_of(name: str | None, ash_offset: float) -> Bias | None:
        months = [in_the_feed(*month, name, ash_offset) for month in tested.get(name, ())]
        months = [month for month in months if month.is_measured]
        if len(months) < FEWEST_MONTHS:
            return None
        bias = _bias(name, months, adjustment, FALSE_ALARM / len(tested))
        return replace(bias, is_of_feed=curves is not None)

    ash_offset = adjustment.quality.get(curves.ash, 0.0) if curves else 0.0
    if curves and (of_ash := bias_of(curves.ash, ash_offset)) and of_ash.is_steady:
        ash_offset = of_ash.value
    return [bias for name in tested if (bias := bias_of(name, ash_offset))]


def offered_adjustment(study: Study) -> Adjustment | None:
    """Return the adjustment in force with each steady bias put in, or None if there is none."""
    steady = {bias.quality: bias.value for bias in biases(study) if bias.is_steady}
    in_force = study.settings.adjustment
    factor = min(max(steady.get(None, in_force.tonnes_factor), LEAST_FACTOR), MOST_FACTOR)
    offsets = in_force.quality | {name: value for name, value in steady.items() if name is not None}
    offered = Adjustment(tonnes_factor=factor, quality=offsets)
    return None if vars(offered) == vars(in_force) else offered


def with_adjustment(settings: Settings, adjustment: Adjustment) -> Settings:
    """Return the settings with another adjustment in place of theirs, for `revise`."""
    return settings.model_copy(update={"adjustment": adjustment})


def bias_in_words(study: Study) -> list[str]:
    """Return sentences that say what steady bias there is, or why none is offered."""
    found, in_force = biases(study), study.settings.adjustment
    sentences = [bias.in_words for bias in found if bias.is_steady]
    if not found:
        sentences.append(f"A bias is looked for once {FEWEST_MONTHS} months have been measured.")
    elif not sentences:
        beyond = " beyond the adjustment" if in_force.is_in_force else ""
        sentences.append(f"The months show no steady bias{beyond}.")
    if in_force.is_in_force:
        sentences.append(f"The forecast is adjusted: {in_force.in_words}.")
    return sentences


def _bias(
    quality: str | None, months: Sequence[Comparison], adjustment: Adjustment, false_alarm: float
) -> Bias:
    from scipy.special import stdtrit

    weight_t = np.array([month.model_t for month in months])
    if quality is None:
        values, size = np.array([month.ratio for month in months]), 1.0
        in_force = adjustment.tonnes_factor
    else:
        values = np.array([month.difference for month in months])
        size = abs(float(np.average([month.model for month in months], weights=weight_t))) or 1.0
        in_force = adjustment.quality.get(quality, 0.0)
    mean, freedom = float(np.average(values, weights=weight_t)), len(months) - 1
    error = math.sqrt(np.average((values - mean) ** 2, weights=weight_t) / freedom)
    give_or_take = error * float(stdtrit(freedom, 1 - false_alarm / 2))
    is_steady = abs(mean - in_force) > max(give_or_take, LEAST_BIAS * size)
    rounded = round(mean, FIGURES - 1 - math.floor(math.log10(size)))
    return Bias(quality, len(months), rounded, give_or_take, in_force, is_steady)
