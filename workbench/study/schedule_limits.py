"""The largest schedule that is planned, and the likely cause when one would be larger."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.errors import InputError, Problem
from workbench.rounding import round_step
from workbench.settings.mine import Settings
from workbench.settings.section import ByPeriod, by_period

MOST_PERIODS = 2_400  # two centuries of months, or 46 years of weeks
MOST_COAL_BLOCKS = 300_000  # ten times the largest pit that is benchmarked
COMFORTABLE_BLOCKS = 30_000  # these are planned in a minute or two
THOUSAND = 1000


@dataclass(frozen=True)
class _Rate:
    """A setting that limits how much of the pit's coal one period can take."""

    key: str
    most_t: ByPeriod
    whole_t: float  # of the pit
    tonnes: str  # "clean" or "raw"

    @property
    def lasting_t(self) -> float:
        """The tonnes a period once any list has ended."""
        return float(np.atleast_1d(self.most_t)[-1])

    @property
    def periods(self) -> float:
        """How many periods the whole pit takes. A rate that ends at 0 ends the plan there."""
        listed_t = by_period(self.most_t, np.size(self.most_t)).cumsum()
        if listed_t[-1] >= self.whole_t or self.lasting_t == 0:
            return float(np.searchsorted(listed_t, min(self.whole_t, listed_t[-1])) + 1)
        return len(listed_t) + float(np.ceil((self.whole_t - listed_t[-1]) / self.lasting_t))


def refuse_large_schedule(blocks: Blocks, settings: Settings) -> None:
    """Raise InputError if the schedule would have too many coal blocks or periods."""
    if problems := list(schedule_size_errors(blocks, settings)):
        raise InputError(problems)


def schedule_size_errors(blocks: Blocks, settings: Settings) -> Iterator[Problem]:
    """Yield an error, with its likely cause, for each limit that the schedule would pass."""
    if len(blocks) > MOST_COAL_BLOCKS:
        yield _too_many_blocks(len(blocks), settings)
    asked = settings.plan.periods
    if asked != "life" and asked > MOST_PERIODS:
        message = f"{asked:,} periods are asked for, and the limit is {MOST_PERIODS:,}."
        remedy = 'Give a count of periods, such as 12, or "life". It is not a date or a tonnage.'
        yield Problem(message, remedy, column="plan.periods", kind="too many periods")
    for rate in _rates(blocks, settings):
        if rate.periods > MOST_PERIODS:
            yield _too_slow(rate)


def _rates(blocks: Blocks, settings: Settings) -> Iterator[_Rate]:
    raw_t, clean_t = float(blocks.raw_t.sum()), float(blocks.clean_t.sum())
    yield _Rate("contract.max_t", settings.contract.max_t, clean_t, "clean")
    # Coal that bypasses the plant takes none of its capacity.
    plant_t = settings.capacity.plant_t if blocks.washability is None else None
    capacities = {"coal_t": settings.capacity.coal_t, "plant_t": plant_t}
    for key, most_t in capacities.items():
        if most_t is not None:
            yield _Rate(f"capacity.{key}", most_t, raw_t, "raw")


def _too_slow(rate: _Rate) -> Problem:
    message = (
        f"At {rate.lasting_t:,.10g} t a period, the pit's {rate.whole_t:,.0f} {rate.tonnes} t "
        f"would take {rate.periods:,.0f} periods, and the limit is {MOST_PERIODS:,}."
    )
    if rate.lasting_t < THOUSAND:
        factor = THOUSAND if rate.periods / THOUSAND <= MOST_PERIODS else THOUSAND**2
        remedy = (
            f"It was probably typed in {'thousands' if factor == THOUSAND else 'millions'}. "
            f"Give tonnes a period, such as {rate.lasting_t * factor:.0f}."
        )
    else:
        remedy = (
            "Check that it is tonnes a period, not a day, and that the pit's tonnes are right. "
            "If so, plan the part of the deposit that is mined first, or plan in longer steps."
        )
    return Problem(message, remedy, column=rate.key, kind="too many periods")


def _too_many_blocks(count: int, settings: Settings) -> Problem:
    message = f"The pit has {count:,} coal blocks, and the limit is {MOST_COAL_BLOCKS:,}."
    if settings.blocks is not None:
        remedy = (
            "This is probably a geological model, finer or wider than a plan needs. Export it "
            "again in blocks that a loader digs in a day or more, or for one pit alone."
        )
        return Problem(message, remedy, settings.blocks.file, kind="too many blocks")
    along_m, across_m, _ = settings.model.block_m
    side_m = round_step(float(np.sqrt(along_m * across_m * count / COMFORTABLE_BLOCKS)), "up")
    remedy = (
        f"Blocks of {along_m:g} × {across_m:g} m are probably too small for it. Use about "
        f"{side_m:g} × {side_m:g} m, or give the seams a boundary round the pit to be planned."
    )
    return Problem(message, remedy, column="model.block_m", kind="too many blocks")
