"""How far closed periods dug and stripped what was planned, from their own records alone."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.settings.schedule import Planning
from workbench.study.month_end.closed_month import ClosedMonth


@dataclass(frozen=True)
class Compliance:
    """What was planned, what was mined, and what was both: in raw t of coal or bank m³ of waste.

    NaN is an amount that was not measured.
    """

    planned: float
    mined: float
    in_plan: float  # mined as planned

    @property
    def not_mined(self) -> float:
        return self.planned - self.in_plan

    @property
    def not_planned(self) -> float:
        return self.mined - self.in_plan

    @property
    def of_planned(self) -> float:
        """The share of the planned amount that was mined, or NaN if nothing was planned."""
        return self.in_plan / self.planned if self.planned > 0 else math.nan

    @property
    def of_mined(self) -> float:
        """The share of the mined amount that was planned, or NaN if nothing was mined."""
        return self.in_plan / self.mined if self.mined > 0 else math.nan


def year_to_date(
    closed: Sequence[ClosedMonth], planning: Planning, period: int
) -> Sequence[ClosedMonth]:
    """Return the closed periods from the start of a period's year up to that period."""
    return closed[planning.year_of(period).start - 1 : period]


def block_tonnes(month: ClosedMonth) -> tuple[Floats, Floats, Floats]:
    """Return the raw t planned, mined and mined as planned, for each of the period's blocks."""
    ground = month.ground
    planned_t, mined_t = ground.planned * ground.blocks.raw_t, ground.dug * ground.blocks.raw_t
    return planned_t, mined_t, np.minimum(planned_t, mined_t)


def coal_compliance(months: Iterable[ClosedMonth]) -> Compliance:
    """Return the raw t of some periods, rejected or not. Each is held to its own plan."""
    return _total([[of.sum() for of in block_tonnes(month)] for month in months])


def waste_compliance(months: Iterable[ClosedMonth]) -> Compliance:
    """Return the bank m³ of those periods whose waste was measured.

    If there are none, only the planned volume is known.
    """
    wastes = [month.waste for month in months if month.waste is not None]
    if measured := [waste for waste in wastes if waste.is_measured]:
        amounts = [(of.planned_m3, of.stripped_m3, of.place_in_plan_m3.sum()) for of in measured]
        # A volume that is given can be a little less than the sum of its places, by rounding.
        return _total([(*each[:2], min(each)) for each in amounts])
    planned_m3 = sum(waste.planned_m3 for waste in wastes) if wastes else math.nan
    return Compliance(planned_m3, math.nan, math.nan)


def waste_source(month: ClosedMonth) -> str:
    """Return how a period's waste is known, in one of three fixed terms, or "" without waste."""
    if month.waste is None:
        return ""
    if month.waste.is_surveyed:
        return "surveyed"
    return "volume only" if month.waste.is_measured else "not measured"


def waste_caveat(months: Iterable[ClosedMonth]) -> str:
    """Return sentences on those periods whose waste was not surveyed, or "" if all were."""
    wastes = [(month.period, month.waste) for month in months if month.waste is not None]
    likely = [period for period, of in wastes if of.is_measured and not of.is_surveyed]
    unknown = [period for period, of in wastes if not of.is_measured]
    sentences = []
    if likely:
        sentences.append(
            f"Only a volume of waste was given for {months_named(likely)}, so its places are the "
            "likeliest ones, and its compliance may be too high."
        )
    if unknown:
        left_out = ", and is left out of the totals" if len(unknown) < len(wastes) else ""
        sentences.append(f"The waste of {months_named(unknown)} was not measured{left_out}.")
    return " ".join(sentences)


def months_named(periods: Sequence[int]) -> str:
    """Return rising periods in words, as "month 2", "months 2 and 5" or "months 1 to 4"."""
    if len(periods) == 1:
        return f"month {periods[0]}"
    if len(periods) > 2 and periods[-1] - periods[0] == len(periods) - 1:
        return f"months {periods[0]} to {periods[-1]}"
    return f"months {', '.join(map(str, periods[:-1]))} and {periods[-1]}"


def _total(amounts: Sequence[Sequence[float]]) -> Compliance:
    return Compliance(*np.reshape(amounts, (-1, 3)).sum(axis=0).tolist())
