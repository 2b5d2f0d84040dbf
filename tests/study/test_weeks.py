"""The month in weeks, on made-up faces whose best weeks are known, and on random ones."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.plans import flows_of
from workbench.deposit.blocks import Blocks
from workbench.schedule.areas import working_areas
from workbench.schedule.flows import parcels_of
from workbench.schedule.ledger import add_up, ledger
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.study.results.loader_routes import assign_loaders
from workbench.study.results.week_limits import advice, breaches, shipping_lots
from workbench.study.results.weeks import Weeks

FIRST = range(1, 2)


def blocks_at(places, raw_t=1000.0):
    """Each place is a seam, a row, a column, a bench and an ash."""
    *place, ash = np.array(places).T
    tonnes, names = raw_t * np.ones(len(ash)), np.arange(len(ash)).astype(str)
    return Blocks(tuple("abcde"), names, *np.int64(place), tonnes, tonnes, {"ash": ash * 1.0})


def weeks_of(blocks, period=1, direct=1.0, stockpiled=0.0, rejected=0.0, loaders=None, **sections):
    content = {
        "name": "Made up",
        "seam": [{"name": name} for name in blocks.seam_names],
        "blocks": {"file": "blocks.csv"},
        "contract": {"min_t": 0, "max_t": 1e9, "quality": {"ash": {"max": 99}}},
    }
    settings = Settings.model_validate(content | sections)
    capped = settings.sequence.model_copy(update={"max_areas": loaders})
    settings = settings.model_copy(update={"sequence": capped})
    flows = flows_of(np.arange(len(blocks)), period, direct, stockpiled, rejected)
    plan = Plan(flows, flows.last_period(), True, 0.0)
    return Weeks(
        blocks, settings, plan, ledger(blocks, settings, plan), working_areas(blocks, plan)
    )


def face(rows, ashes, column=1, bench=1, seam=0):
    ashes = np.broadcast_to(ashes, len(rows))
    return [(seam, row, column, bench, ash) for row, ash in zip(rows, ashes, strict=True)]


def test_a_clean_and_a_dirty_area_are_dug_side_by_side():
    weeks = weeks_of(blocks_at(face(range(1, 7), 30) + face((9, 10), 42)))
    feed, listed = weeks.totals(FIRST).feed, weeks.dig_list(FIRST)
    assert feed.raw_t == pytest.approx([2000] * 4)
    assert feed.quality["ash"] == pytest.approx([33] * 4)
    assert listed.share[listed.area == 2].sum(axis=0) == pytest.approx([0.5] * 4)
    assert listed.loader.tolist() == listed.area.tolist()


def test_two_faces_whose_ash_rises_alike_are_begun_from_opposite_ends():
    ashes = (30, 32, 34, 36)
    weeks = weeks_of(blocks_at(face((1, 2, 3, 4), ashes) + face((6, 7, 8, 9), ashes)))
    assert weeks.totals(FIRST).feed.quality["ash"] == pytest.approx([33] * 4)


def test_the_lead_keeps_clean_coal_back_until_the_rear_face_is_dug():
    blocks = blocks_at(face((1, 2), 40) + face((5, 6), 30, column=4))
    held, free = (weeks_of(blocks, sequence={"max_lead": lead}).totals(FIRST) for lead in (2, 3))
    assert held.feed.quality["ash"] == pytest.approx([40, 40, 30, 30], abs=0.8)
    assert held.feed.raw_t == pytest.approx([1000] * 4, rel=0.051)
    assert free.feed.quality["ash"] == pytest.approx([35] * 4)


def test_a_loader_first_uncovers_the_coal_that_another_needs_for_the_blend():
    # The dirty coal lies under the middle of a clean face, which is thus dug first.
    upper, lower = face(range(1, 10), 30), face([5], 42, seam=1)
    weeks = weeks_of(blocks_at(upper + lower, np.array([1000] * 9 + [3000])))
    assert weeks.totals(FIRST).feed.quality["ash"] == pytest.approx([33] * 4, abs=0.15)


def test_the_inherited_stock_is_fed_when_the_pit_gives_dirty_coal():
    # One row, so the order is fixed: 34, 34, 34, then 38. A stock of 30 makes that 34 too.
    places = [(0, 1, column, 1, ash) for column, ash in enumerate((30, 34, 34, 34, 38), 1)]
    blocks = blocks_at(places, np.array([500, 1000, 1000, 1000, 500]))
    is_stock = np.arange(5) == 0
    totals = weeks_of(blocks, 2 - is_stock, ~is_stock, is_stock).totals(range(1, 3))
    assert totals.from_stock_raw_t == pytest.approx([0] * 7 + [500])
    assert totals.feed.quality["ash"][4:] == pytest.approx([34] * 4)
    assert totals.stockpiled_raw_t == pytest.approx([125] * 4 + [0] * 4)
    assert np.isnan(totals.feed.quality["ash"][:4]).all()


def test_a_last_month_of_stock_alone_is_fed_evenly():
    weeks = weeks_of(blocks_at(face((1, 2), 30)), direct=0.5, stockpiled=0.5)
    assert len(weeks.dig_list([2])) == 0
    assert weeks.totals(range(2, 3)).feed.raw_t == pytest.approx([250] * 4)


def test_a_loader_follows_its_face_and_comes_back_along_the_next():
    blocks = blocks_at(face((1, 2, 3), 30) + face((1, 2, 3), 30, column=2))
    at = weeks_of(blocks).dig_list(FIRST).digs.block
    assert blocks.column[at].tolist() == [1, 1, 1, 2, 2, 2]
    assert blocks.row[at].tolist() in ([1, 2, 3, 3, 2, 1], [3, 2, 1, 1, 2, 3])


def test_a_loader_keeps_its_place_when_the_areas_are_numbered_anew():
    places = face((1, 2), 30) + face((8, 9), 30) + face((8, 9), 30, 2) + face((20, 21), 30, 2)
    listed = weeks_of(blocks_at(places), np.repeat([1, 2], 4)).dig_list([2])
    assert set(zip(listed.area, listed.loader, strict=True)) == {(1, 2), (2, 1)}


def test_a_further_area_goes_to_the_loader_with_the_fewest_tonnes():
    blocks = blocks_at(face((1, 2, 3, 5, 6, 8), 30))
    digs, area = flows_of(np.arange(6), 1, 1.0).digs(), np.array([1, 1, 1, 2, 2, 3])
    assert assign_loaders(blocks, digs, area, np.array([2])).tolist() == [1, 1, 1, 2, 2, 2]


def test_a_lone_loader_finishes_one_area_before_it_moves():
    places = [(0, row, column, 1, 30 + row) for row in (1, 2, 8, 9) for column in (1, 2, 3)]
    listed = weeks_of(blocks_at(places), loaders=1).dig_list(FIRST)
    assert set(listed.loader) == {1}
    assert np.count_nonzero(np.diff(listed.area)) == 1


def test_a_lone_loader_leaves_an_area_only_where_the_lead_demands_it():
    # The long area cannot reach column 4 before the short one has finished column 1.
    places = [(0, 1, column, 1, 30) for column in range(1, 7)] + face([5], 30) + face([5], 30, 2)
    listed = weeks_of(blocks_at(places), loaders=1).dig_list(FIRST)
    assert listed.area.tolist() == [2, 2, 1, 1, 1, 1, 1, 1]


def test_rejected_coal_outside_the_areas_has_no_loader_and_goes_before_what_it_covers():
    blocks = blocks_at(face([1], 30, seam=1) + face([1], 50))
    listed = weeks_of(blocks, direct=np.array([1, 0]), rejected=np.array([0, 1])).dig_list(FIRST)
    assert (listed.digs.block.tolist(), listed.loader.tolist()) == ([1, 0], [0, 1])
    assert listed.last_week.tolist() == [1, 4]


def test_a_dry_basis_weighs_the_blend_of_a_week():
    blocks = blocks_at(face([1], 30) + face([3], 40))
    blocks = replace(blocks, quality={**blocks.quality, "moisture": np.array([50.0, 0.0])})
    contract = {"min_t": 0, "max_t": 1e9, "quality": {"ash": {"max": 99, "basis": "dry"}}}
    ash = weeks_of(blocks, contract=contract).totals(FIRST).feed.quality["ash"]
    assert ash == pytest.approx([(0.5 * 30 + 40) / 1.5] * 4)


def random_weeks(seed):
    dice = np.random.default_rng(seed)
    places = np.unique(dice.integers(1, (4, 8, 6, 4), (dice.integers(1, 70), 4)), axis=0)
    count = len(places)
    places = np.column_stack([dice.permutation(places), dice.uniform(20, 45, count)])
    blocks = blocks_at(places, dice.choice([3.0, 800.0, 5000.0], count))
    shares = dice.choice([0, 0, 0.1, 0.33], (3, count))
    shares[dice.choice(3, count, p=[0.7, 0.15, 0.15]), np.arange(count)] = 0.33
    rules = {"setback": seed % 3, "max_lead": seed // 3 % 4, "side_walls": seed % 5 > 0}
    return weeks_of(
        blocks, dice.integers(1, 3, count), *shares, (None, 1, 3, None)[seed % 4], sequence=rules
    )


def holds_up(blocks, rules, one, other):
    """The slopes and the lead, as the manual states them."""
    position = blocks.column - rules.setback * blocks.bench
    rise, behind = blocks.bench[one] - blocks.bench[other], position[other] - position[one]
    reach = rules.setback * rise if rules.side_walls else 0
    covers = rise >= 0 and behind >= 0 and abs(blocks.row[one] - blocks.row[other]) <= reach
    is_under = rise == behind == 0 and blocks.seam[one] > blocks.seam[other]
    return (covers and not is_under) or behind > rules.max_lead


@pytest.mark.parametrize("most_searched", [1000, 0])
def test_random_months_keep_the_slopes_and_their_tonnes(most_searched, monkeypatch):
    monkeypatch.setattr("workbench.study.results.weeks.MOST_SEARCHED", most_searched)
    for seed in range(80):
        weeks = random_weeks(seed)
        for period in weeks.periods:
            listed, own = weeks.dig_list([period]), weeks.plan.digs.period == period
            block, first, last = listed.digs.block, listed.first_week, listed.last_week
            assert sorted(block) == weeks.plan.digs.block[own].tolist()
            assert listed.order.tolist() == list(range(1, own.sum() + 1))
            assert (listed.share >= 0).all()
            assert listed.share.sum(axis=1) == pytest.approx(1)
            for early, late in combinations(range(len(block)), 2):
                rules = weeks.blocks, weeks.settings.sequence
                assert not holds_up(*rules, block[late], block[early]), seed
                is_same_loader = listed.loader[early] == listed.loader[late] > 0
                if is_same_loader or holds_up(*rules, block[early], block[late]):
                    assert last[early] <= first[late], seed
            feed, month = weeks.totals(range(period, period + 1)).feed, weeks.ledger.delivery
            assert feed.raw_t == pytest.approx([month.raw_t[period - 1] / 4] * 4, rel=0.055), seed
            assert np.nansum(feed.clean_t * feed.quality["ash"]) == pytest.approx(
                np.nan_to_num(month.clean_t * month.quality["ash"])[period - 1]
            )


def test_a_month_is_the_same_whichever_others_are_asked_for():
    alone, after = random_weeks(7).dig_list([2]), random_weeks(7).dig_list([1, 2])
    after = after.where(after.digs.period == 2)
    assert alone.digs.block.tolist() == after.digs.block.tolist()
    assert alone.share.tobytes() == after.share.tobytes()


def hops_of(blocks, listed):
    at = listed.digs.block
    return np.count_nonzero(abs(np.diff(blocks.row[at])) + abs(np.diff(blocks.column[at])) > 1)


def test_a_loader_takes_a_ragged_area_without_a_hop():
    # Only the route that begins in row 3 can end in row 4.
    places = face((1, 2, 3), 30) + face((1, 2), 30, 2) + face((3, 4), 30, 2) + face([4], 30, 3)
    blocks = blocks_at(places)
    assert hops_of(blocks, weeks_of(blocks).dig_list(FIRST)) == 0


def test_a_loader_finishes_one_arm_of_an_area_before_the_other():
    arms = [(0, row, column, 1, 30) for row in (1, 3) for column in (2, 3)]
    blocks = blocks_at(face((1, 2, 3), 30) + arms)
    assert hops_of(blocks, weeks_of(blocks).dig_list(FIRST)) == 1


def test_no_loader_is_called_out_for_a_week_of_a_few_tonnes():
    # The second area's tiny block lies at the rear. The lead holds its other block until week 3.
    places = face(range(1, 7), 30) + face([9], 30, 3) + face([9], 30, 4)
    blocks = blocks_at(places, np.array([1000] * 6 + [20, 2000]))
    listed = weeks_of(blocks, sequence={"max_lead": 2}).dig_list(FIRST)
    dug_t = (blocks.raw_t[listed.digs.block, None] * listed.share)[listed.area == 2].sum(axis=0)
    assert dug_t[dug_t > 0].min() > 100


def weekly_feed(ashes, limit):
    """One row is dug in a fixed order, a block a week."""
    blocks = blocks_at([(0, 1, column, 1, ash) for column, ash in enumerate(ashes, 1)])
    weeks = weeks_of(blocks, contract={"min_t": 0, "max_t": 1e9, "quality": {"ash": limit}})
    coal = parcels_of(blocks, weeks.plan.flows)
    return add_up(coal, weeks.settings, np.arange(4), 4), weeks.settings


@pytest.mark.parametrize(
    ("ashes", "limit", "broken", "lots"),
    [
        ((36, 36.004, 35, 30), {"max": 36, "safety_margin": 2}, [], [[1], [2], [3], [4]]),
        ((38, 34, 30, 36), {"max": 36}, [[1]], [[1, 2], [3], [4]]),
        ((39, 39, 34, 32), {"max": 36}, [[1, 2]], [[1, 2, 3, 4]]),
        ((37, 35, 29, 32), {"min": 30, "max": 36}, [[1], [3]], [[1, 2], [3, 4]]),
        ((39, 39, 36, 36), {"max": 36}, [[1, 2]], None),
    ],
)
def test_weeks_outside_a_limit_are_shipped_with_the_fewest_others(ashes, limit, broken, lots):
    feed, settings = weekly_feed(ashes, limit)
    found = [(np.flatnonzero(of.is_broken) + 1).tolist() for of in breaches(feed, settings)]
    parted = shipping_lots(feed, settings)
    assert (found, parted and list(map(list, parted))) == (broken, lots)
    assert bool(advice(feed, settings)) == bool(broken)
