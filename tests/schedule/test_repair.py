"""Repairs against answers that are known: by hand, and by trying every plan of whole blocks."""

from itertools import product

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.plans import flows_of
from tests.schedule.test_area_cap_faults import blocks_at, terms
from workbench.schedule.areas import label_areas, working_areas
from workbench.schedule.frames import Frames
from workbench.schedule.ledger import ledger
from workbench.schedule.moves import moves_between
from workbench.schedule.plan import Plan
from workbench.schedule.repair.plans import RepairRequest, repair_plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.verify import verify


def whole_blocks(periods, sold=1.0):
    periods, sold = np.array(periods), np.ones(len(periods)) * sold
    return Plan(
        flows_of(np.arange(len(periods)), periods, sold, 0, 1 - sold), max(periods), True, 0
    )


def repaired(blocks, settings, plan, block, period):
    frames = Frames.open(len(blocks)).between([block], period, period)
    return repair_plan(RepairRequest(ScheduleRequest(blocks, settings, frames), plan))


def face(count, **quality):
    return blocks_at([(0, row, 1, 1) for row in range(1, count + 1)], **quality)


def test_full_months_trade_a_block_for_its_like():
    """Each month takes exactly two blocks, one good and one poor."""
    blocks = face(8, ash=[20, 40] * 4)
    contract = {"min_t": 200, "max_t": 200, "quality": {"ash": {"max": 30}}}
    settings, plan = terms(None, contract=contract), whole_blocks([1, 1, 2, 2, 3, 3, 4, 4])
    after = repaired(blocks, settings, plan, 2, 3)
    moves = moves_between(plan.flows, after.flows)
    assert (moves.block.tolist(), moves.to_period.tolist()) == ([2, 4], [3, 2])
    assert ledger(blocks, settings, after).sold_t == pytest.approx(800)


def test_a_cap_of_one_area_keeps_a_pinned_block_joined_to_its_month():
    blocks, plan = face(9), whole_blocks([1, 1, 1, 2, 2, 2, 3, 3, 3])
    settings = terms(1, contract={"min_t": 100, "max_t": 600})
    after = repaired(blocks, settings, plan, 1, 2)
    assert working_areas(blocks, after).count.tolist() == [1, 1, 1]
    assert moves_between(plan.flows, after.flows).block.tolist() == [1, 2]


@pytest.mark.parametrize("seed", range(6))
def test_no_plan_of_whole_blocks_sells_as_much_with_fewer_moves(seed):
    rng = np.random.default_rng(seed)
    places = [(0, row, column, 1) for column in (1, 2, 3) for row in (1, 2)]
    blocks = blocks_at(places, ash=rng.uniform(22, 38, 6).round(1))
    limit = blocks.quality["ash"].reshape(3, 2).mean(axis=1).max() + 0.5
    settings = terms(2, contract={"min_t": 100, "max_t": 300, "quality": {"ash": {"max": limit}}})
    plan, block = whole_blocks([1, 1, 2, 2, 3, 3]), int(rng.integers(4))
    period = block // 2 + 2
    plans = (whole_blocks(of) for of in product((1, 2, 3), repeat=6) if of[block] == period)
    moved = [
        len(moves_between(plan.flows, other.flows))
        for other in plans
        if not verify(blocks, settings, other)
    ]
    after = repaired(blocks, settings, plan, block, period)
    lost = (600 - ledger(blocks, settings, after).sold_t) / 10  # in moves, at a tenth of a block
    assert len(moves_between(plan.flows, after.flows)) + lost <= min(moved, default=np.inf) + 1e-3


def test_a_move_names_where_most_of_a_block_went():
    before = flows_of(np.array([0, 1, 1, 2]), np.array([1, 1, 2, 2]), np.array([1, 0.5, 0.5, 1]))
    sold, rejected = np.array([0, 0.495, 0.505, 0.7, 0.3]), np.array([1, 0, 0, 0, 0])
    after = flows_of(np.array([0, 1, 1, 2, 2]), np.array([1, 1, 2, 2, 4]), sold, 0, rejected)
    moves = moves_between(before, after)
    assert moves.block.tolist() == [0, 2]
    assert (moves.from_period.tolist(), moves.to_period.tolist()) == ([1, 2], [1, 4])
    assert (moves.is_rejected.tolist(), moves.share.tolist()) == (
        [True, False],
        pytest.approx([1, 0.3]),
    )


@pytest.mark.parametrize("seed", range(5))
def test_areas_are_labelled_as_scipy_joins_them(seed):
    one, other = np.random.default_rng(seed).integers(200, size=(2, 40 * seed + 20))
    pairs, every = (np.append(one, other), np.append(other, one)), np.ones(200, dtype=bool)
    expected = connected_components(coo_array((np.ones(len(one)), (one, other)), (200, 200)), False)
    assert label_areas(pairs, every, every).tolist() == expected[1].tolist()
