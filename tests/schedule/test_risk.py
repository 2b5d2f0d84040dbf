from dataclasses import replace

import numpy as np
import pytest

from tests.deposit.known_pit import flat_mine
from tests.deposit.test_block_errors import ASH, POINTS, SIZE_M, brute_force, modelling
from workbench.deposit.float_sink import FloatSink, FloatSinkFile
from workbench.destinations import Destination
from workbench.schedule.flows import Flows
from workbench.schedule.plan import Plan
from workbench.schedule.risk import chance_of_breaking
from workbench.settings.quality import QualityLimit
from workbench.study.steps import model_mine

BLOCK_T = 32 * 32 * 3 * 1.4


def planned(quality=None, limits=None, **sections):
    """Return a pit that digs a column a month, and stocks the first row of each."""
    limits = limits or {"quality": {"ash": {"max": 25.5}}}
    sections = {
        "model": modelling("polygons"),
        "contract": {"min_t": 1, "max_t": 2, **limits},
    } | sections
    study = model_mine(flat_mine(POINTS, quality or {"ash": ASH}, SIZE_M, **sections))
    blocks = study.blocks
    destination = np.where(blocks.row == 1, Destination.STOCKPILE, Destination.DIRECT)
    flows = Flows(np.arange(60), blocks.column, destination, np.ones(60))
    return replace(study, plan=Plan(flows, 11, True, 0.0))


def test_the_chance_is_the_normal_tail_beyond_the_contracts_own_limits():
    mean, deviation = np.array([10, 9, 8, 10, 10.1, np.nan]), np.array([1, 1, 1, 0, 0, 0.0])
    one_side = chance_of_breaking(mean, deviation, QualityLimit(max=10, safety_margin=1))
    assert one_side == pytest.approx([0.5, 0.158655, 0.022750, 0, 1, 0], abs=1e-6)
    both = chance_of_breaking(mean[:2], deviation[:2], QualityLimit(min=8, max=10))
    assert both == pytest.approx([0.522750, 0.317311], abs=1e-6)


def test_a_delivery_bears_the_errors_of_its_stock_and_none_of_the_opening_stock():
    opening = {"stock_raw_t": BLOCK_T, "stock_clean_t": BLOCK_T, "quality": {"ash": 20}}
    study = planned(opening=opening, stockpile={"max_t": 9000})
    blocks, (risk,) = study.blocks, study.risks
    weights, covariance = brute_force(blocks)
    shares = np.array([blocks.column + (blocks.row == 1) == month for month in range(1, 11)]) / 6
    likely = shares @ weights @ ASH + np.eye(10)[0] * 20 / 6
    assert risk.likely[:10] == pytest.approx(likely, abs=1e-5)
    assert risk.deviation[:10] ** 2 == pytest.approx(np.diag(shares @ covariance @ shares.T), 1e-5)
    assert risk.modelled == pytest.approx(study.ledger.delivery.quality["ash"])
    assert np.abs(risk.likely - risk.modelled).max() > 0.3


def test_a_limit_per_million_btu_has_the_spread_of_simulated_ratios():
    heat = 32 - 0.4 * ASH
    model = modelling()
    model["gridding"] += [
        modelling(nugget=0.8 * 0.16, sill=3 * 0.16)["gridding"][0] | {"variable": "cv"}
    ]
    assay = {"quality": {"cv": {"unit": "MJ/kg"}}}
    limits = {"per_million_btu": {"ash_lb": 27}}
    study = planned({"ash": ASH, "cv": heat}, limits, model=model, assay=assay)
    (risk,), blocks = study.risks, study.blocks
    share = (blocks.column + (blocks.row == 1) == 4) / 6
    weights, covariance = brute_force(blocks)
    spread = np.sqrt(share @ covariance @ share)
    ash = np.random.default_rng(0).normal(share @ weights @ ASH, spread, 100_000)
    pounds = 1e4 * ash / ((32 - 0.4 * ash) / 0.002326)
    assert risk.deviation[3] == pytest.approx(pounds.std(), rel=0.01)
    assert risk.chance[3] == pytest.approx((pounds > 27).mean(), abs=0.01)
    assert 0.05 < risk.chance[3] < 0.95


def test_coal_off_a_pile_bears_the_errors_of_the_blocks_that_were_put_on_it():
    study = planned(pile=[{"name": "poor", "max_t": 99_000}])
    blocks, is_piled = study.blocks, (study.blocks.row == 1) & (study.blocks.column <= 2)
    destination = np.where(is_piled, Destination.PILE, Destination.DIRECT)
    flows = Flows(np.arange(60), blocks.column, destination, np.ones(60))
    plan = Plan(flows, 10, True, 0.0, reclaimed=0.5 * np.eye(10)[[4]])
    share = ((blocks.column == 5) + is_piled / 2) / 7
    (risk,), (weights, covariance) = replace(study, plan=plan).risks, brute_force(blocks)
    assert risk.likely[4] == pytest.approx(share @ weights @ ASH)
    assert risk.deviation[4] ** 2 == pytest.approx(share @ covariance @ share, rel=1e-5)


def test_washing_scales_a_blocks_error_as_it_does_a_change_in_its_holes():
    mass, ash = np.array([0.5, 0.2, 0.1, 0.2]), np.array([5.0, 15, 40, 75])
    table = FloatSinkFile("fs.csv", (FloatSink(0, np.array([1.4, 1.5, 1.8]), mass, ash, {}),))
    contract = {"min_t": 1, "max_t": 2, "quality": {"ash": {"max": 12}}}
    sections = {"model": modelling(), "contract": contract, "plant": {"washability": "fs.csv"}}

    def one_block(more_ash, cut):
        mine = flat_mine(POINTS, {"ash": ASH + more_ash}, SIZE_M, **sections)
        flows = Flows(*np.array([[0], [1], [Destination.DIRECT]]), np.ones(1), cut=np.array([cut]))
        study = model_mine(replace(mine, float_sink=table))
        return replace(study, plan=Plan(flows, 1, False, 0.0)).risks[0]

    washed, dirtier, unwashed = one_block(0, 1.8), one_block(0.01, 1.8), one_block(0, 0.0)
    slope = (dirtier.modelled - washed.modelled) / 0.01
    assert 0 < slope < 0.5
    assert washed.deviation == pytest.approx(slope * unwashed.deviation, rel=0.01)
