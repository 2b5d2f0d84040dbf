"""Which blocks are pinned, locked, moved or in trouble, for any view that marks them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.destinations import Treatment
from workbench.schedule.frames import NEVER, NO_PILE, Frames
from workbench.schedule.moves import Moves
from workbench.service.figures import account_of
from workbench.service.session import Session
from workbench.study.runs.coal_in_reach import contradictions
from workbench.study.runs.month_layout import MonthLayout, lay_out
from workbench.study.runs.run import Run
from workbench.study.study import Study

NO_BLOCKS = np.zeros(0, dtype=np.int64)
ROUTE_TITLES = {"pile": "Pinned to a pile", "bypass": "Pinned to bypass", "wash": "Pinned to wash"}


@dataclass(frozen=True, eq=False)
class Marked:
    """Indices into Blocks for each mark, and what the legend calls those whose meaning varies."""

    selected: Ints
    pinned: Ints  # to one month
    to_reject: Ints
    locked: Ints
    moved: Ints
    trouble: Ints
    moved_title: str
    trouble_title: str
    routed: Mapping[str, Ints] = field(default_factory=dict)  # by the key in ROUTE_TITLES


def marked_blocks(study: Study, session: Session) -> Marked:
    run, is_left, moves = session.run_in_view, study.left > 0, moves_in_view(session)
    frames = run.frames if run else Frames.open(len(is_left))
    provisional = run.last_period if run and run.method == "thesis" else NEVER
    trouble, trouble_title = _trouble(study, session)
    flows = study.plan.flows if study.plan and study.locks else None
    locked = NO_BLOCKS if flows is None else np.unique(flows.block[study.locks.holds(flows)])
    is_for_sale = is_left & ~frames.reject
    return Marked(
        selected(session),
        np.flatnonzero(is_left & (frames.first == frames.last) & (frames.last < provisional)),
        np.flatnonzero(is_left & frames.reject),
        locked[is_left[locked]],
        moves.block if moves else NO_BLOCKS,
        trouble,
        "Would move" if session.offer else "Moved",
        trouble_title,
        {
            "pile": np.flatnonzero(is_left & (frames.pile != NO_PILE)),
            "bypass": np.flatnonzero(is_for_sale & (frames.treatment == Treatment.BYPASS)),
            "wash": np.flatnonzero(is_for_sale & (frames.treatment == Treatment.WASH)),
        },
    )


def selected(session: Session) -> Ints:
    return np.array(sorted(session.focus.selection), dtype=np.int64)


def moves_in_view(session: Session) -> Moves | None:
    """Return the moves of the offer that stands or else of the last edit, once it has its plan."""
    study = session.study
    if study is None or session.offer is study or session.focus.laying_out:
        return None
    if study.run is not None and not study.run.can_accept:
        return None
    account = account_of(session.offer or study)
    return account.moves if account else None


def layout_in_hand(session: Session) -> MonthLayout | None:
    """Return what the month that is being laid out gives so far, if one is."""
    study, focus = session.study, session.focus
    if study is None or focus.laying_out is None:
        return None
    return _layout(study, focus.laying_out, focus.selection)


@lru_cache(1)
def _layout(study: Study, month: int, chosen: frozenset[int]) -> MonthLayout:
    return lay_out(study, month, np.array(sorted(chosen), dtype=np.int64))


@lru_cache(1)
def standing_before(study: Study, month: int) -> Bools:
    """Return the blocks of which some is left when a month begins."""
    return study.state_after(month - 1).left > 0


def _trouble(study: Study, session: Session) -> tuple[Ints, str]:
    if (layout := layout_in_hand(session)) is not None:
        in_the_way = [block for flaw in layout.flaws for block in flaw.blocks]
        return np.array(in_the_way, dtype=np.int64), "Must be dug first"
    run = session.run_in_view if session.focus.sketch else session.run
    is_kept = run is None or (run.can_accept and session.focus.sketch is None)
    clashing = NO_BLOCKS if run is None or is_kept else _contradicting(study, run)
    if session.infeasibility is None:
        return clashing, "Due before what covers it"
    return np.union1d(_blamed(study, session), clashing), "Cause of no plan"


def _blamed(study: Study, session: Session) -> Ints:
    """Return the blocks blamed for no plan or, if none are, those that the best remedy moves."""
    infeasibility = session.infeasibility
    assert infeasibility is not None
    frames = session.run.frames if session.run else study.frames
    repaired = infeasibility.remedies[0].frames if infeasibility.remedies else None
    if infeasibility.blocks or repaired is None or frames is None:
        return np.array(infeasibility.blocks, dtype=np.int64)
    differs = (repaired.first != frames.first) | (repaired.last != frames.last)
    differs |= (repaired.pile != frames.pile) | (repaired.treatment != frames.treatment)
    return np.flatnonzero(differs & (study.left > 0))


@lru_cache(1)
def _contradicting(study: Study, run: Run) -> Ints:
    """Return the blocks whose frames break the slopes. Each change of month asks again."""
    return np.flatnonzero(contradictions(study, run))
