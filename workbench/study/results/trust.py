"""How far the stated risk can be trusted, by how well each hole is foretold from the others."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from workbench.deposit.uncertainty.from_table import ENDING
from workbench.deposit.uncertainty.hole_trial import HoleTrial
from workbench.schedule.risk import LIKELY_DEVIATIONS, uncertain_qualities
from workbench.study.study import Study

ENOUGH_HOLES = 30  # with fewer, a variogram is mostly a guess
CLOSE_ENOUGH = 0.2  # of the stated deviation: a smaller misfit moves a risk by under 5 points
CHANCE_DEVIATIONS = 2.0  # a misfit within so many of its own standard errors may be chance
OUTLIER_DEVIATIONS = 4.0  # which a normal miss passes once in 16,000 holes
FALSE_OUTLIERS = 0.02  # the most chance of naming one among many holes that are all normal


@dataclass(frozen=True)
class Trust:
    """The cross-validation of one quality in one seam. NaN is a figure with no hole to give it."""

    quality: str
    seam: str
    holes: int
    inside: float  # the share of holes within their likely range, which should be 0.8
    ratio: float  # the root mean square of the misses in stated deviations, which should be 1
    doubt: str  # why the risk should not be taken as it stands, if so

    @property
    def subject(self) -> str:
        return f"{self.quality} in seam {self.seam}"

    @property
    def in_words(self) -> str:
        """What the holes showed, in a sentence."""
        holes = "1 hole" if self.holes == 1 else f"{self.holes:,} holes"
        if math.isnan(self.ratio):
            return f"{holes}, with no misses to judge by."
        return (
            f"Of {holes}, each estimated from the others, {100 * self.inside:.0f} % lie in their "
            f"likely range, where 80 % should. Misses are {self.ratio:.2f} times those stated."
        )


def trust_in_risk(study: Study) -> list[Trust]:
    """Return the cross-validation of each limited quality in each seam; none without holes."""
    if (errors := study.errors) is None:
        return []
    names = uncertain_qualities(study.settings, errors)
    return [_judged(trial) for name in names for trial in errors.of(name).trials]


def risk_remarks(study: Study) -> list[str]:
    """Return sentences on the limits that have no risk, or one that no holes can test."""
    settings, errors = study.settings, study.errors
    remarks = []
    for name in settings.limited_qualities:
        is_known = errors is not None and name in errors.qualities
        if settings.blocks is not None and is_known:
            remarks.append(
                f"The risk in {name} rests on the column {name}{ENDING}, with errors taken to go "
                f"together over {settings.blocks.error_range_m:g} m. There are no holes to test it."
            )
        elif settings.blocks is not None:
            remarks.append(
                f"No risk is stated for {name}: that needs every block's standard deviation, in a "
                f"column {name}{ENDING}."
            )
        elif not is_known:
            remarks.append(f"No risk is stated for {name}, as it does not come from holes alone.")
    return remarks


def _judged(trial: HoleTrial) -> Trust:
    scores, inside, ratio = np.abs(trial.scores), math.nan, math.nan
    if len(scores):
        inside, ratio = float(np.mean(scores <= LIKELY_DEVIATIONS)), math.sqrt(np.mean(scores**2))
    return Trust(trial.quality, trial.seam, trial.holes, inside, ratio, _doubt(trial, ratio))


def _doubt(trial: HoleTrial, ratio: float) -> str:
    scores = np.abs(trial.scores)
    if trial.holes < ENOUGH_HOLES:
        return f"Too few holes: with under {ENOUGH_HOLES}, the risk is only a rough guide."
    if not len(scores):
        return f"The variogram allows the {trial.quality} no error at all, so no risk is seen."
    if abs(ratio - 1) > max(CLOSE_ENOUGH, CHANCE_DEVIATIONS / math.sqrt(2 * len(scores))):
        width = "narrow" if ratio > 1 else "wide"
        return f"The likely ranges are too {width}. Adjust the variogram under Model."
    by_chance = NormalDist().inv_cdf(1 - FALSE_OUTLIERS / 2 / len(scores))
    if scores.max() > max(OUTLIER_DEVIATIONS, by_chance):
        hole = trial.names[scores.argmax()]
        outlier = f"Hole {hole}" if hole else "One sample"
        return (
            f"{outlier} is {scores.max():.1f} deviations from its "
            "estimate. Check its assay: if it is right, bad surprises are likelier than stated."
        )
    return ""
