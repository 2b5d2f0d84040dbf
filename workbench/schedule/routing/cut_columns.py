"""Columns that move the plant's settings, for a program whose flows are washed at the old ones."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.washability import UNWASHED
from workbench.schedule.model.routing import Routing
from workbench.schedule.routing.loads import CLEAN
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.solving.program import ProgramBuilder

# The cuts on offer, in steps from the present one. The near ones follow the bends of the curve.
OFFERS = np.array([-1.0, -0.4, -0.1, 0.1, 0.4, 1.0])
CHANGE_COST = 1e-7  # of a delivery, for a whole step: a setting that gains nothing stays


def _offers(model: RoutingModel, cuts: Floats, step: float) -> Floats:
    """Return [offer, seam, period], rising. An ideal vessel is offered the nearest edges too.

    Its yield bends at the edges of the fractions, and is straight between them.
    """
    curves, offers = model.blocks.washability, cuts + step * OFFERS[:, None, None]
    if curves is not None and curves.ep == 0:
        for seam, block in zip(*np.unique(model.blocks.seam, return_index=True), strict=True):
            away = curves.edges[block, :, None] - cuts[seam]
            below = np.where(away < -1e-9, away, -np.inf).max(axis=0)
            above = np.where(away > 1e-9, away, np.inf).min(axis=0)
            offers[[1, -2], seam] = cuts[seam] + np.array([below, above]).clip(-step, step)
    return np.sort(offers, axis=0).clip(*model.cut_range)


class CutColumns:
    """Each column is what the present feed of one seam and period would gain at another cut.

    The error is the product of two changes: of the cut, and of the feed.
    """

    def __init__(
        self,
        builder: ProgramBuilder,
        model: RoutingModel,
        routing: Routing,
        is_free: Bools,
        step: float,
    ) -> None:
        """Offer cuts up to `step` away, in density, for the [seam, period] that are free."""
        self._cuts, self._is_free = routing.cuts, is_free
        count, flows = int(is_free.sum()), routing.flows.where(routing.flows.cut != UNWASHED)
        number = np.where(is_free, is_free.cumsum().reshape(is_free.shape) - 1, -1)
        period = flows.period - model.task.request.first_period
        setting = number[model.blocks.seam[flows.block], period]
        flows, setting = flows.where(setting >= 0), setting[setting >= 0]
        self._offers = _offers(model, routing.cuts, step)[:, is_free]
        cost = np.repeat(CHANGE_COST * np.abs(OFFERS), count)
        self._columns = builder.columns(len(cost), -cost).reshape(len(OFFERS), count)
        builder.put(builder.rows(count, upper=1.0), self._columns, 1.0)

        offer, flow = np.divmod(np.arange(len(OFFERS) * len(flows)), max(len(flows), 1))
        at = offer, setting[flow]
        then = model.loads(replace(flows.where(flow), cut=self._offers[at]), self._columns[at])
        now = model.loads(flows).where(flow)
        self.loads = replace(then, amounts=then.amounts - now.amounts, gain=then.gain - now.gain)
        self._more_clean = np.zeros(self._offers.shape)
        np.add.at(self._more_clean, at, self.loads.amounts[CLEAN])

    def cuts(self, values: Floats) -> Floats:
        """Return a cut for each seam and period that yields what the program's mixture does."""
        wanted = (values[self._columns] * self._more_clean).sum(axis=0)
        cuts, middle = self._cuts[self._is_free], len(OFFERS) // 2
        offers = np.insert(self._offers, middle, cuts, axis=0)
        more_clean = np.insert(self._more_clean, middle, 0.0, axis=0)
        for at in np.flatnonzero(wanted):
            cuts[at] = np.interp(wanted[at], more_clean[:, at], offers[:, at])
        changed = self._cuts.copy()
        changed[self._is_free] = cuts
        return changed
