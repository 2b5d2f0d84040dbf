"""Plan, baseline and actual side by side, by period and for the year to date."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.settings.schedule import Planning
from workbench.study.month_end.baselines import plan_figures
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.month_end.model_check import basis_t, weighted_mean
from workbench.study.month_end.month_figures import MonthFigures
from workbench.study.study import Study

AMOUNTS = {  # the fields of MonthFigures that add up, each with its title and unit
    "delivery_clean_t": ("Delivered", "clean t"),
    "dug_raw_t": ("Coal dug", "raw t"),
    "rejected_clean_t": ("Rejected", "clean t"),
    "stripped_m3": ("Stripped", "bank m³"),
}


@dataclass(frozen=True, eq=False)
class Track:
    """One figure of the plan, a baseline or the actuals, with one value a period from 1."""

    values: Floats  # NaN is unknown
    weight_t: Floats | None = None  # of a quality, which blends where an amount adds up

    def over(self, periods: range) -> float:
        """Return the total or the blend of some periods, or NaN if one of them is unknown."""
        own = slice(periods.start - 1, periods.stop - 1)
        if self.weight_t is None:
            return float(self.values[own].sum())
        weight_t = self.weight_t[own]
        return math.nan if np.isnan(weight_t).any() else weighted_mean(self.values[own], weight_t)

    def to_date(self, planning: Planning) -> Floats:
        """Return for each period the figure from the start of its year."""
        periods = range(1, len(self.values) + 1)
        return np.array([self.over(range(planning.year_of(to).start, to + 1)) for to in periods])


@dataclass(frozen=True, eq=False)
class PlanAndActual:
    """One figure. A closed period's plan is the one that stood when it was closed."""

    name: str  # as a column of periods.csv
    title: str
    unit: str
    quality: str | None  # None for an amount
    plan: Track
    baselines: Mapping[str, Track]  # by name
    actual: Track  # unknown after the closed periods, and where it was not measured


def plan_and_actual(study: Study) -> list[PlanAndActual]:
    """Return the amounts and each quality of the delivery, as far as a plan or baseline goes."""
    if study.plan is None:
        return []
    forecast, names, closed = plan_figures(study), list(study.blocks.quality), study.closed
    planned, actual = (_closed_figures(closed, names, as_planned) for as_planned in (True, False))
    count = max([len(forecast), *(len(kept.figures) for kept in study.baselines)])
    whole_life = study.plan.whole_life

    def compared(name: str, title: str, unit: str, quality: str | None) -> PlanAndActual:
        def track(has_ended: bool, *parts: tuple[MonthFigures, int]) -> Track:
            """Return one track of some figures in turn, each without its first periods."""

            def joined(pick: Callable[[MonthFigures], Floats]) -> Floats:
                values = np.concatenate([[], *(pick(part)[skip:] for part, skip in parts)])
                return np.append(values, np.full(count - len(values), 0 if has_ended else np.nan))

            if quality is None:
                return Track(joined(lambda part: getattr(part, name)))
            weight_t = joined(lambda part: part.basis_t[quality])
            values = joined(lambda part: part.quality[quality])
            return Track(np.where(weight_t > 0, values, np.nan), weight_t)

        baselines = {
            kept.name: track(kept.whole_life, (kept.figures, 0))
            if quality is None or kept.units.get(quality) == unit
            else track(False)
            for kept in study.baselines
        }
        plan = track(whole_life, (planned, 0), (forecast, len(closed)))
        return PlanAndActual(name, title, unit, quality, plan, baselines, track(False, (actual, 0)))

    qualities = [
        compared(f"delivery_{name}", f"Delivered {name}", study.settings.unit_of(name), name)
        for name in names
    ]
    delivered, *others = (
        compared(name, *AMOUNTS[name], None)
        for name in AMOUNTS
        if name != "stripped_m3" or study.model.has_waste
    )
    return [delivered, *qualities, *others]


def _closed_figures(
    closed: Sequence[ClosedMonth], qualities: Sequence[str], as_planned: bool
) -> MonthFigures:
    """Return the closed periods as they were planned, or as they were measured."""

    def each(figure: Callable[[ClosedMonth], float]) -> Floats:
        return np.array([figure(month) for month in closed], dtype=float)

    def dug_raw_t(month: ClosedMonth) -> float:
        ground = month.ground
        return float(ground.blocks.raw_t @ (ground.planned if as_planned else ground.dug))

    def rejected_clean_t(month: ClosedMonth) -> float:
        ground = month.ground
        rejected = ground.planned_rejected if as_planned else ground.rejected
        return float(ground.blocks.clean_t @ rejected)

    def stripped_m3(month: ClosedMonth) -> float:
        if month.waste is None or not (as_planned or month.waste.is_measured):
            return math.nan
        return month.waste.planned_m3 if as_planned else month.waste.stripped_m3

    heaps = [month.planned_delivery if as_planned else month.shipped for month in closed]
    assays = heaps if as_planned else [month.shipped_as_given for month in closed]

    def weights_t(name: str) -> Floats:
        bases = (month.ground.basis_of(name) for month in closed)
        return np.array(list(map(basis_t, heaps, bases)), dtype=float)

    return MonthFigures(
        each(dug_raw_t),
        np.array([heap.clean_t for heap in heaps], dtype=float),
        each(rejected_clean_t),
        each(stripped_m3),
        {name: np.array([of.quality.get(name, np.nan) for of in assays]) for name in qualities},
        {name: weights_t(name) for name in qualities},
    )
