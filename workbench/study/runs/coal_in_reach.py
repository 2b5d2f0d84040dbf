"""What a range of columns holds, and what a run's frames put within reach. No solver is used."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.schedule.flows import saleable_coal
from workbench.schedule.frames import NEVER
from workbench.schedule.ledger import EMPTY_T, CoalTotals, add_up
from workbench.schedule.rulebook import blend_limits, rules_in_force, scope_of
from workbench.schedule.sequence import positions
from workbench.schedule.waiting import latest_periods, usable_periods
from workbench.settings.section import by_period
from workbench.study.runs.run import ColumnRanges, Run
from workbench.study.study import Study

RUN_PERIODS = 6  # that a run is proposed with, as in the thesis
LONGEST_SUPPLY = 1200  # periods: the most that are counted


def in_columns(study: Study, columns: ColumnRanges) -> Bools:
    """Return the blocks of these columns that are not finished."""
    first, last = np.array(columns)[study.blocks.seam].T
    column = study.blocks.column
    return np.asarray((study.left > 0) & (column >= first) & (column <= last))


def in_run(study: Study, run: Run) -> Bools:
    """Return the blocks of the run's columns or, where it may take any, those dug or due in it."""
    is_left, frames = study.left > 0, run.frames
    if (frames.first[is_left] >= NEVER).any() or run.method == "thesis":
        return is_left & (frames.first <= run.last_period)
    if study.plan is None or not (study.plan.whole_life or study.plan.periods >= run.last_period):
        is_dug = in_columns(study, next_columns(study, run.periods))
    else:
        is_dug = study.plan.dig_periods(len(is_left))[0] <= run.last_period
    return is_left & (is_dug | (frames.last <= run.last_period))


def columns_of(study: Study, chosen: Bools) -> ColumnRanges:
    """Return the smallest ranges of columns that hold the chosen blocks."""
    blocks = study.blocks
    held = (blocks.column[chosen & (blocks.seam == seam)] for seam in range(len(blocks.seam_names)))
    return tuple((int(of.min()), int(of.max())) if len(of) else (1, 0) for of in held)


def next_columns(study: Study, periods: int = RUN_PERIODS) -> ColumnRanges:
    """Return the columns of the nearest faces whose coal blends into `periods` full deliveries."""
    position = positions(study.blocks, study.settings.sequence)
    needed_t = by_period(study.settings.contract.max_t, study.accepted + periods)[-periods:].sum()
    chosen = study.left > 0
    for face in np.unique(position[study.left > 0]):
        chosen = (study.left > 0) & (position <= face)
        if saleable_t(study, chosen) >= needed_t:
            break
    return columns_of(study, chosen)


def in_specification(study: Study) -> Bools:
    """Return the blocks that keep every quality limit by themselves."""
    return np.asarray((_excess_t(study) <= 0).all(axis=0))


def saleable_t(study: Study, chosen: Bools) -> float:
    """Return the most clean tonnes of the chosen blocks that blend to each limit by itself."""
    clean_t = (study.likely_product.clean_t * study.left)[chosen]
    most_t = clean_t.sum()
    for excess in (_excess_t(study) * study.left)[:, chosen]:
        best_first = np.argsort(excess / np.maximum(clean_t, EMPTY_T))
        running = np.append(0, excess[best_first].cumsum())
        tonnes = np.append(0, clean_t[best_first].cumsum())
        turn = running.argmin()
        most_t = min(most_t, np.interp(0, running[turn:], tonnes[turn:]))
    return float(most_t)


def _excess_t(study: Study) -> Floats:
    """Return [limit, block]: the excess of each whole block."""
    blocks = study.likely_product
    limits = blend_limits(rules_in_force(study.settings, scope_of(blocks, study.settings)))
    return np.reshape([limit.excess_t(blocks) for limit in limits], (-1, len(blocks)))


def coal_left(study: Study, chosen: Bools, heap: Ints | None = None) -> CoalTotals:
    """Return what is left of the chosen blocks, as one total or by the `heap` of each, from 0."""
    heap = np.zeros(len(chosen), dtype=np.int64) if heap is None else heap
    count = int(heap.max(initial=0)) + 1
    return add_up(
        saleable_coal(study.likely_product, study.left),
        study.settings,
        np.where(chosen, heap, -1),
        count,
    )


@dataclass(frozen=True, eq=False)
class Supply:
    """The coal of some blocks, against the contract."""

    coal: CoalTotals  # one heap
    in_specification: CoalTotals
    saleable_t: float  # by the best blend
    periods: int  # that it can supply at the middle of the contract's band; the last may be short


def supply(study: Study, chosen: Bools) -> Supply:
    """Return what is left of the chosen blocks, and how many deliveries it can fill."""
    contract, sold_t = study.settings.contract, saleable_t(study, chosen)
    count = study.accepted + LONGEST_SUPPLY
    usual_t = (by_period(contract.min_t, count) + by_period(contract.max_t, count)) / 2
    periods = int(np.searchsorted(usual_t[study.accepted :].cumsum(), sold_t, side="right")) + 1
    good = coal_left(study, chosen & in_specification(study))
    return Supply(coal_left(study, chosen), good, sold_t, periods if sold_t else 0)


def usable_frames(study: Study, run: Run) -> tuple[Ints, Ints]:
    """Return each block's first and last period, as the slopes and the lead narrow its frame."""
    frames = replace(run.frames, first=run.frames.first.clip(run.first_period), last=_due(run))
    return usable_periods(study.blocks, study.settings.sequence, frames, study.left > 0)


def _due(run: Run) -> Ints:
    """Return each block's last period. By the thesis's method, none is due in the run's last."""
    last = run.frames.last
    return np.where(last < run.last_period, last, NEVER) if run.method == "thesis" else last


def contradictions(study: Study, run: Run) -> Bools:
    """Return the blocks that are due before one that they wait for may begin, and those too."""
    first, last = usable_frames(study, run)
    too_early = _due(run) < first
    return (study.left > 0) & (too_early | (run.frames.first > last))


def reach(study: Study, run: Run) -> tuple[Supply, ...]:
    """Return the coal that each period of the run may sell. Periods share some of it."""
    first, last = usable_frames(study, run)
    for_sale = in_run(study, run) & ~run.frames.reject
    periods = range(run.first_period, run.last_period + 1)
    return tuple(supply(study, for_sale & (first <= t) & (t <= last)) for t in periods)


def waits_for(study: Study, block: int) -> Ints:
    """Return the unfinished blocks that must be finished before this one is begun."""
    due = np.where(np.arange(len(study.blocks)) == block, 0, 1)
    ahead = latest_periods(study.blocks, study.settings.sequence, due) < due
    return np.flatnonzero(ahead & (study.left > 0))
