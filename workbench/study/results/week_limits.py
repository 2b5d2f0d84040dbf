"""The weeks whose blend breaks a limit of the contract, and what to do about them.

The contract holds for a month's delivery. A week's product may break it, as long as it is not
shipped by itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.schedule.flows import Parcels
from workbench.schedule.ledger import CoalTotals, add_up
from workbench.settings.mine import Settings
from workbench.study.results.dig_list import WEEKS

# A blend breaks a limit only by as much as shows when it is printed with these decimals.
QUALITY_DECIMALS, HEAT_DECIMALS = 2, 3
SLIGHT = 0.003  # of a limit, as 0.1 points of 36 % ash: a week that misses by less raises no alarm
OUTSIDE_LIMIT = "!"  # stands before such a blend, since a photocopy loses its colour


@dataclass(frozen=True, eq=False)
class Breach:
    """One side of one limit, and the heaps of coal that break it."""

    key: str  # the quality's name, or the key of a limit by heat
    is_by_heat: bool
    words: str  # such as "over the ash limit of 36 % by up to 1.20"
    is_broken: Bools  # for each heap
    is_slight: bool


def breaches(feed: CoalTotals, settings: Settings) -> list[Breach]:
    """Return the contract's limits that some of these heaps break. No safety margin is counted."""
    found = []

    def check(key: str, is_by_heat: bool, words: str, beyond: Floats, limit: float) -> None:
        decimals = HEAT_DECIMALS if is_by_heat else QUALITY_DECIMALS
        if (is_broken := beyond.round(decimals) > 0).any():
            most = float(beyond[is_broken].max())
            words = f"{words.strip()} by {'up to ' if is_broken.sum() > 1 else ''}"
            words += f"{most:,.{decimals}f}"
            found.append(Breach(key, is_by_heat, words, is_broken, most < SLIGHT * abs(limit)))

    for name, limit in settings.contract.quality.items():
        for value, sign in limit.sides(tightened=False):
            side = "over" if sign > 0 else "under"
            words = f"{side} the {name} limit of {value:,g} {settings.unit_of(name)}"
            check(name, False, words, sign * (feed.quality[name] - value), value)
    for by_heat in settings.heat_limits:
        words = f"over the limit of {by_heat.most_lb:g} lb of {by_heat.name}"
        beyond = feed.lb_per_million_btu[by_heat.key] - by_heat.most_lb
        check(by_heat.key, True, words, beyond, by_heat.most_lb)
    return found


def is_alarming(feed: CoalTotals, settings: Settings) -> bool:
    """Return whether some heap breaks a limit by more than a slight amount."""
    return not all(breach.is_slight for breach in breaches(feed, settings))


def shipping_lots(feed: CoalTotals, settings: Settings) -> list[range] | None:
    """Return a month's weeks, from 1, parted into the most runs that each keep every limit.

    `feed` has one value a week. The result is None if even the whole month breaks a limit.
    """
    none = np.zeros(WEEKS, dtype=np.int64)
    # A week without feed has no quality, and must not blank that of its lot.
    quality = {name: np.where(feed.clean_t > 0, of, 0.0) for name, of in feed.quality.items()}
    weeks = Parcels(("",), none, none, none, feed.raw_t, feed.clean_t, quality)
    for starts in _partings():
        lot = np.searchsorted(starts, np.arange(WEEKS) + 1, "right") - 1
        if not breaches(add_up(weeks, settings, lot, len(starts)), settings):
            return [range(*ends) for ends in pairwise([*starts, WEEKS + 1])]
    return None


def _partings() -> Iterator[tuple[int, ...]]:
    """Yield the first week of each run, for every way to part a month, with the most runs first."""
    for count in reversed(range(WEEKS)):
        for later in combinations(range(2, WEEKS + 1), count):
            yield 1, *later


def advice(feed: CoalTotals, settings: Settings) -> str:
    """Return sentences on which of a month's weeks break a limit and what to do, or "" if none."""
    found = breaches(feed, settings)
    if not found:
        return ""
    sentences = [f"{_weeks_are(np.flatnonzero(of.is_broken) + 1)} {of.words}." for of in found]
    lots = shipping_lots(feed, settings)
    if lots is None:
        remedy = "The month as a whole breaks the contract too: ask the planner before shipping."
    else:
        runs = ", and that of weeks ".join(f"{of[0]}–{of[-1]}" for of in lots if len(of) > 1)
        remedy = f"Blend the product of weeks {runs} before shipping."
    return " ".join([*sentences, remedy])


def _weeks_are(weeks: Ints) -> str:
    *others, last = map(str, weeks.tolist())
    return f"Weeks {', '.join(others)} and {last} are" if others else f"Week {last} is"
