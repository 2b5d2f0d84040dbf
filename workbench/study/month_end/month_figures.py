"""The chief figures of each period, in which a plan, a baseline and the actuals are compared."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbench.arrays import Floats


@dataclass(frozen=True, eq=False)
class MonthFigures:
    """Arrays with one value a period, from period 1. NaN is unknown."""

    dug_raw_t: Floats  # rejected or not
    delivery_clean_t: Floats
    rejected_clean_t: Floats
    stripped_m3: Floats  # bank
    quality: Mapping[str, Floats]  # of the delivery
    basis_t: Mapping[str, Floats]  # the delivery's tonnes on each quality's basis

    def __len__(self) -> int:
        return len(self.dug_raw_t)


@dataclass(frozen=True, eq=False)
class Baseline:
    """The figures of a plan that is kept by name, such as the budget. It needs no model."""

    name: str
    figures: MonthFigures
    units: Mapping[str, str]  # of each quality, with its basis
    closed: int  # the first periods, which were actuals already when it was kept
    whole_life: bool  # so that it plans nothing after its last period
