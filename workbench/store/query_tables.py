"""The tables that repeat the current scenario for queries from other programs."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.arrays import Floats, Texts
from workbench.deposit.blocks import Blocks
from workbench.deposit.survey import Survey
from workbench.schedule.flows import SHARE_TOLERANCE, Flows
from workbench.schedule.plan import Plan
from workbench.study.results.piled_coal import flows_to_piles, share_left_on_piles
from workbench.study.study import Study

_STATUS = "block TEXT, status TEXT, sold REAL, rejected REAL, remaining REAL, on_pile REAL"
COLUMNS = {
    "holes": "hole TEXT, x REAL, y REAL, collar_m REAL, seam TEXT, top_m REAL, thickness_m REAL,"
    " qualities TEXT",
    "blocks": 'block TEXT, seam TEXT, "row" INTEGER, "column" INTEGER, bench INTEGER, raw_t REAL,'
    " clean_t REAL, qualities TEXT",
    "block_status": _STATUS,
    "block_forecast": _STATUS,
    "block_history": "block TEXT, period INTEGER, delivered REAL, stockpiled REAL, rejected REAL,"
    " accepted INTEGER, closed INTEGER, piled REAL",
    "blocks_piled": "block TEXT, period INTEGER, pile TEXT, share REAL",
    "piles": "pile TEXT, period INTEGER, piled_raw_t REAL, reclaimed_raw_t REAL, raw_t REAL,"
    " clean_t REAL, qualities TEXT, accepted INTEGER, closed INTEGER",
    "blocks_mined": "block TEXT, share REAL, raw_t REAL, clean_t REAL",
    "stockpile": "period INTEGER, raw_t REAL, clean_t REAL, qualities TEXT, accepted INTEGER,"
    " closed INTEGER",
}


def rows_by_table(study: Study) -> dict[str, Iterable[tuple[Any, ...]]]:
    """Return the rows of each table in `COLUMNS`."""
    blocks, digs = study.blocks, study.digs
    seams = np.array([*blocks.seam_names, ""])  # index -1: a hole that gives its collar alone
    place = blocks.name, seams[blocks.seam], blocks.row, blocks.column, blocks.bench
    shares = digs.direct, digs.stockpiled, digs.rejected
    accepted, closed = digs.period <= study.accepted, digs.period <= len(study.closed)
    copies = {
        "blocks": _rows(*place, blocks.raw_t, blocks.clean_t, _json(blocks.quality, len(blocks))),
        "block_status": _status(blocks, study.plan and study.plan.through(study.accepted)),
        "block_forecast": _status(blocks, study.plan),
        "block_history": _rows(
            blocks.name[digs.block], digs.period, *shares, accepted, closed, digs.piled
        ),
        "blocks_piled": _blocks_piled(study),
        "piles": _piles(study),
        "blocks_mined": [],
        "stockpile": [],
        "holes": [],
    }
    if mined := study.model.mined:
        gone = mined.blocks
        copies["blocks_mined"] = _rows(gone.name, mined.share, gone.raw_t, gone.clean_t)
    if study.ledger is not None:
        stock = study.ledger.stockpiled
        period = np.arange(len(stock.raw_t)) + 1
        lots = stock.raw_t, stock.clean_t, _json(stock.quality, len(period))
        copies["stockpile"] = _rows(
            period, *lots, period <= study.accepted, period <= len(study.closed)
        )
    if isinstance(study.mine.source, Survey):
        holes = study.mine.source.holes
        collar = holes.name, holes.x, holes.y, holes.collar_m
        interval = seams[holes.seam], holes.top_m, holes.thickness_m
        copies["holes"] = _rows(*collar, *interval, _json(holes.quality, len(holes.name)))
    return copies


def _blocks_piled(study: Study) -> Iterable[tuple[Any, ...]]:
    put = flows_to_piles(study.flows)
    names = np.array([pile.name for pile in study.settings.pile], dtype=np.str_)
    return _rows(study.blocks.name[put.block], put.period, names[put.pile], put.share)


def _piles(study: Study) -> Iterator[tuple[Any, ...]]:
    if study.ledger is None:
        return
    for pile, totals in zip(study.settings.pile, study.ledger.piles, strict=True):
        held, period = totals.held, np.arange(len(totals.held.raw_t)) + 1
        tonnes = totals.put.raw_t, totals.reclaimed.raw_t, held.raw_t, held.clean_t
        standing = period <= study.accepted, period <= len(study.closed)
        name = np.full(len(period), pile.name)
        yield from _rows(name, period, *tonnes, _json(held.quality, len(period)), *standing)


def _status(blocks: Blocks, plan: Plan | None) -> Iterable[tuple[Any, ...]]:
    digs = plan.digs if plan else Flows.none().digs()
    on_pile = share_left_on_piles(plan, len(blocks))
    sold, rejected = (np.bincount(digs.block, s, len(blocks)) for s in (digs.sold, digs.rejected))
    remaining, sold = np.round(1.0 - sold - rejected, 6).clip(0), (sold - on_pile).clip(0)
    status = np.select(
        [
            remaining > 1 - SHARE_TOLERANCE,
            remaining > 0,
            on_pile > SHARE_TOLERANCE,
            rejected < SHARE_TOLERANCE,
            sold < SHARE_TOLERANCE,
        ],
        ["in place", "partly dug", "on a pile", "sold", "rejected"],
        "partly sold",
    )
    return _rows(blocks.name, status, sold, rejected, remaining, on_pile)


def _rows(*columns: NDArray[Any]) -> Iterable[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


def _json(quality: Mapping[str, Floats], count: int) -> Texts:
    """Qualities are named by the planner, so they are JSON keys and never SQL names."""
    known = (
        {q: float(v[i]) for q, v in quality.items() if np.isfinite(v[i])} for i in range(count)
    )
    return np.array([json.dumps(each, ensure_ascii=False) for each in known], dtype=np.str_)
