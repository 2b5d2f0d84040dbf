"""The end of a mine whose pit is dug out: the last stock, and what is still to be reclaimed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.ledger import EMPTY_T, ledger
from workbench.schedule.plan import Plan
from workbench.schedule.state import CoalState
from workbench.schedule.verify import verify
from workbench.study.study import Study


def last_deliveries(study: Study, state: CoalState) -> Plan:
    """Return the decided periods, and then as many that the plan had without digging as still hold.

    They reclaim the shares of the piles that they did or, failing that, the same tonnes. If none
    holds, the plan ends with the last stock, and may break a rule.
    """
    plan, earlier = study.plan, study.longest_plan
    assert plan is not None and earlier is not None

    def ending(periods: int, reclaimed: Floats | None) -> Plan:
        shares = state.reclaiming(reclaimed, periods)
        return replace(plan, periods=periods, reclaimed=shares, whole_life=True)

    def endings() -> Iterator[Plan]:
        both = earlier.reclaimed, _same_tonnes(study, state, earlier)
        for periods in range(earlier.periods, max(state.last_period - 1, state.period), -1):
            yield from (ending(periods, shares) for shares in both)

    if len(state.piles.coal):
        for ended in endings():
            if not verify(study.blocks, study.settings, ended, state):
                return ended
    return ending(state.last_period, None)


def _same_tonnes(study: Study, state: CoalState, earlier: Plan) -> Floats:
    """Return the [pile, period - 1] shares that take an earlier plan's raw tonnes off the piles."""
    lying, piles = state.piles.coal, ledger(study.blocks, study.settings, earlier).piles
    wanted_t = np.array([pile.reclaimed.raw_t for pile in piles])
    wanted_t[:, : state.period] = 0.0
    held_t = np.bincount(lying.pile, lying.raw_t, len(piles))[:, None] - wanted_t.cumsum(axis=1)
    return np.asarray(wanted_t / np.maximum(held_t + wanted_t, wanted_t).clip(EMPTY_T))
