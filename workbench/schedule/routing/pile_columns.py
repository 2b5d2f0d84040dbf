"""Two linear models of the piles, for a program: as mixtures, and as if each kept coal sorted."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.schedule.model.problem import SHORTFALL_COST
from workbench.schedule.routing.loads import CLEAN, RAW, Loads
from workbench.schedule.routing.model import EMPTY, PileBounds, RoutingModel
from workbench.schedule.solving.program import ProgramBuilder

HALVINGS = 3  # of a sorted pile's coal by its quality, into 8 heaps
CHANGE_COST = 1e-6  # of each tonne more or less reclaimed: a share that gains nothing stays
NEAR_END = 1e-7  # of a pile: a share that is this near none or all of it is the solver's rounding


def elastic_rows(builder: ProgramBuilder, lower: Floats, upper: Floats) -> Ints:
    """Add rows that may be passed on either side, at the cost of a shortfall."""
    rows = builder.rows(len(lower), lower, upper)
    for bound, sign in ((lower, 1.0), (upper, -1.0)):
        is_bound = np.isfinite(bound)
        builder.put(rows[is_bound], builder.columns(int(is_bound.sum()), -SHORTFALL_COST), sign)
    return rows


@dataclass(frozen=True, eq=False)
class PileColumns:
    """One pile in a program. Its periods count from the program's first."""

    off: Loads  # what joins the deliveries
    lying: Loads  # what is on it at the end of each period
    opening: float  # clean tonnes

    def bounded(self, builder: ProgramBuilder, bounds: PileBounds, pile: int) -> list[Ints]:
        """Add and return the rows of what it holds, and of what it gives if that is bounded."""
        all_rows = []
        for loads, (least, most) in (
            (self.lying, bounds.held[:, pile]),
            (self.off, bounds.reclaimed[:, pile]),
        ):
            rows = np.zeros(0, dtype=np.int64)
            if least.any() or np.isfinite(most).any():
                rows = elastic_rows(builder, np.where(least > 0, least, -np.inf), most)
                builder.put(rows[loads.period], loads.column, loads.amounts[RAW])
            all_rows.append(rows)
        return all_rows

    def shares(self, values: Floats, periods: int) -> Floats:
        """Return the share of it that each period reclaims, in a solution of the program."""
        off, lying = (
            np.bincount(loads.period, loads.amounts[CLEAN] * values[loads.column], periods)
            for loads in (self.off, self.lying)
        )
        shares = off / np.maximum(np.append(self.opening, lying[:-1]), EMPTY)
        return np.where(shares < NEAR_END, 0.0, np.where(shares > 1 - NEAR_END, 1.0, shares))


def mixed_pile(
    builder: ProgramBuilder,
    model: RoutingModel,
    pile: int,
    put: Loads,
    contents: Floats,
    shares: Floats,
    reach: Floats,
) -> PileColumns:
    """Add a pile that gives these `shares` of itself, and up to `reach` clean tonnes more or less.

    With no reach it is exact. The tonnes more or less are taken to be like its present `contents`,
    [period, line], so the error is the product of two changes: of the share, and of the coal on it.
    """
    count, lines, ageing = len(shares), contents.shape[1], model.ageing(pile)
    is_empty = contents[:count, CLEAN] < EMPTY
    # Coal that is put on an empty pile comes off as it truly is, unless the program holds it back.
    shares = np.where(is_empty & (reach > 0), 1.0, shares)
    like = ageing @ _nearest_with_coal(contents[:count], is_empty, put).T
    opening = builder.columns(lines, lower=contents[0], upper=contents[0])
    held = np.vstack([opening, builder.columns(count * lines, lower=-np.inf).reshape(count, lines)])
    more, less = (builder.columns(count, -CHANGE_COST, upper=reach) for _ in range(2))

    decided, own = put.where(put.column < 0), put.where(put.column >= 0)
    added = decided.sums(decided.period, count).T.ravel()
    balance = builder.rows(count * lines, added, added).reshape(count, lines)
    builder.put(balance, held[1:], 1.0)
    builder.put(balance[own.period], own.column[:, None], -own.amounts.T)
    builder.put(balance, more[:, None], like.T)
    builder.put(balance, less[:, None], -like.T)
    for line, source in zip(*np.nonzero(ageing), strict=True):
        builder.put(balance[:, line], held[:-1, source], (shares - 1) * ageing[line, source])
    for part, sign in ((shares, 1.0), (1 - shares, -1.0)):  # it gives from none to all of itself
        rows = builder.rows(count, lower=0.0)
        builder.put(rows, held[:-1, CLEAN], part)
        builder.put(rows, more, sign)
        builder.put(rows, less, -sign)

    period, line = np.divmod(np.arange(count * lines), lines)
    by_share = Loads.reclaimed(
        ageing[:, line] * shares[period], model.worth, period, pile, held[:-1].ravel()
    )
    changes = (
        Loads.reclaimed(amounts, model.worth, np.arange(count), pile, columns)
        for amounts, columns in ((like, more), (-like, less))
    )
    off = Loads.joined(by_share, *changes)
    lying = replace(by_share, amounts=np.eye(lines)[:, line], column=held[1:].ravel())
    return PileColumns(off, lying, float(contents[0, CLEAN]))


def _nearest_with_coal(contents: Floats, is_empty: Bools, put: Loads) -> Floats:
    """Return [period, line] in a clean tonne of a pile, from the nearest period when it has any."""
    filled = np.flatnonzero(~is_empty)
    if not len(filled):
        usual = put.amounts.sum(axis=1)
        return np.tile(usual / max(usual[CLEAN], EMPTY), (len(contents), 1))
    nearest = np.rint(np.interp(np.arange(len(contents)), filled, np.arange(len(filled))))
    like = contents[filled[nearest.astype(int)]]
    return np.asarray(like / like[:, [CLEAN]])


def sorted_pile(
    builder: ProgramBuilder, model: RoutingModel, pile: int, put: Loads, periods: int
) -> PileColumns:
    """Add a pile, from the first period to be planned, as a few heaps of like coal in one yard.

    That is linear, and finds when to carry good coal and when poor. A yard with little room holds
    mostly one kind at a time, so mixing it afterwards changes little.
    """
    opening, put = model.opening_contents[pile], put.where(put.amounts[CLEAN] > 0)
    heap = (
        sort_by_grade(put.amounts[model.limit_lines] / put.amounts[CLEAN]) + 1
    )  # heap 0 is the opening coal
    like = put.sums(heap, 2**HALVINGS + 1)
    like[:, 0] = opening
    like = like / np.maximum(like[CLEAN], EMPTY)

    of_heap, period = np.divmod(np.arange(like.shape[1] * periods), periods)
    taken, left = builder.columns(len(period)), builder.columns(len(period))
    at_first = opening[CLEAN] * (of_heap == 0) * (period == 0)
    balance = builder.rows(len(period), at_first, at_first)
    builder.put(balance, taken, 1.0)
    builder.put(balance, left, 1.0)
    builder.put(balance[period > 0], left[period < periods - 1], -1.0)
    in_time = put.period < periods - 1
    slot = (heap * periods + put.period + 1)[in_time]
    builder.put(balance[slot], put.column[in_time], -put.amounts[CLEAN, in_time])

    # A delivery pays for what a load has over its heap, or the pile would improve the worst of it.
    unlike = put.amounts - like[:, heap] * put.amounts[CLEAN]
    unlike[[CLEAN, RAW]] = 0.0
    off = Loads.reclaimed(like[:, of_heap], model.worth, period, pile, taken)
    paid = Loads.reclaimed(unlike, model.worth, put.period, pile, put.column)
    lying = Loads.joined(replace(off, column=left), put)
    return PileColumns(Loads.joined(off, paid), lying, float(opening[CLEAN]))


def sort_by_grade(grades: Floats) -> Ints:
    """Return a heap for each of [limit, load] grades, by halving at the mean of the widest."""
    heap = np.zeros(grades.shape[1], dtype=np.int64)
    for level in range(HALVINGS if grades.size else 0):
        for number in np.unique(heap):
            is_own = heap == number
            widest = grades[grades[:, is_own].std(axis=1).argmax()]
            heap[is_own & (widest > widest[is_own].mean())] += 2**level
    return heap
