"""How far each delivery must stay inside a limit, to keep the chance of breaking it down."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from workbench.arrays import Floats, Ints
from workbench.destinations import DELIVERY
from workbench.rules.risk_limit import RiskLimit
from workbench.schedule.flows import Flows, Parcels, parcels_of
from workbench.schedule.model.task import ScheduleTask
from workbench.schedule.risk import blend_deviations

AREAS_A_PERIOD = 2  # from which a delivery is taken to come, before there is an order
CHOSEN = 1.12  # times that margin, for a month that picks its coal: measured on two pits
SAFE_SIDE = 1e-3  # of a deviation: more than the tolerance of a row
STEEPEST = -3.0  # change of the margin needed for a unit of that given; a steeper one is noise
HALVINGS = 30  # of the chance that is left to the near side of a limit with two


class RiskMargins:
    """Margins are [limit, period], in the unit of the limit's quality."""

    def __init__(self, task: ScheduleTask) -> None:
        self._task = task
        self.limits = tuple(limit for limit in task.limits if isinstance(limit, RiskLimit))

    def margins(self, flows: Flows, reclaimed: Floats) -> Floats:
        """Return the margins of the deliveries that these flows and [pile, period] shares make."""
        request, periods = self._task.request, reclaimed.shape[1]
        if not self.limits:
            return np.zeros((0, periods))
        state, coal = request.state, parcels_of(request.blocks, flows)
        shares = np.pad(reclaimed, ((0, 0), (state.period, 0)))
        off = state.piles.fed(coal).reclaimed(shares, state.period + periods)
        coal = coal.plus(off).plus(state.sent)
        return self._of_groups(coal, coal.counted_in(DELIVERY) - request.first_period, periods)

    def usual(self, flows: Flows, count: int) -> Floats:
        """Return the margins of a usual delivery in each of `count` stretches.

        `flows` have each block once, with its stretch as its period.
        """
        request, blocks = self._task.request, self._task.request.blocks
        if not self.limits:
            return np.zeros((0, count))
        block = flows.block
        along_face = np.lexsort((blocks.row[block], blocks.seam[block], flows.period))
        coal = parcels_of(blocks, flows.where(along_face))
        stretch, size = coal.period - request.first_period, coal.clean_t / self._task.unit_t
        total = np.bincount(stretch, size, count)
        deliveries = np.rint(total).clip(1).astype(np.int64)
        before = size.cumsum() - size - (total.cumsum() - total)[stretch]
        area = (before * AREAS_A_PERIOD).astype(np.int64)
        group = (deliveries.cumsum() - deliveries)[stretch] + area % deliveries[stretch]
        margins = self._of_groups(replace(coal, period=group), group, int(deliveries.sum()))
        first = deliveries.cumsum() - deliveries
        return np.asarray(CHOSEN * np.add.reduceat(margins, first, axis=1) / deliveries)

    def _of_groups(self, coal: Parcels, group: Ints, count: int) -> Floats:
        request, margins = self._task.request, {}
        assert request.errors is not None
        for name, risk in {limit.name: limit.risk for limit in self.limits}.items():
            deviation = blend_deviations(
                coal, request.blocks, request.settings, request.errors, name, group, count
            )
            values = [limit.value for limit in self.limits if limit.name == name]
            width = np.ptp(values) if len(values) > 1 else np.inf
            margins[name] = deviation * (SAFE_SIDE + _deviations_inside(risk, deviation, width))
        return np.array([margins[limit.name] for limit in self.limits])


class MarginGuesses:
    """Guesses the margins that a program's own answer will need, from its last two answers.

    A wider margin often rejects the least certain coal, and so calls for a narrower one. Simply
    taking each answer's margins for the next program could swing to and fro.
    """

    def __init__(self) -> None:
        self._tried: list[tuple[Floats, Floats]] = []

    def note(self, given: Floats, needed: Floats) -> None:
        self._tried = [*self._tried[-1:], (given, needed)]

    def next(self, needed: Floats) -> Floats:
        """Return the margins to plan to, by the secant method. `needed` are the last answer's."""
        if len(self._tried) < 2:
            return needed
        (first, first_needed), (given, _) = self._tried
        moved = np.where(np.abs(given - first) > 1e-9, given - first, np.inf)
        slope = ((needed - first_needed) / moved).clip(STEEPEST, 0)
        return np.asarray(given + (needed - given) / (1 - slope))


def _deviations_inside(risk: float, deviation: Floats, width: float) -> Floats:
    """Return how many deviations inside a limit a blend has this `risk` on both sides together.

    The other limit lies `width` away. Where even the middle is too risky, the two margins overlap.
    """
    across = width / np.maximum(deviation, 1e-12)
    low, high = (np.full(len(deviation), -ndtri(chance)) for chance in (risk, risk / 2))
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_safe = ndtr(-middle) + ndtr(middle - across) <= risk
        low, high = np.where(is_safe, low, middle), np.where(is_safe, middle, high)
    return high
