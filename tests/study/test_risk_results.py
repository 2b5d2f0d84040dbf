"""The risk as a planner gets it: in the files, after month end, and as places to drill."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from tests.deposit.known_pit import TrueAsh, drill_pattern, flat_mine
from tests.deposit.test_block_errors import ASH, POINTS, SIZE_M, brute_force, modelling
from tests.schedule.test_risk import BLOCK_T, planned
from workbench import api
from workbench.cli import main
from workbench.study.month_end.assayed_blends import assayed_blends
from workbench.study.results.comparison import key_figures
from workbench.study.runs.month_layout import lay_out
from workbench.study.sweeps.variables import variable_named

TABLE = """
seam = [{{ name = "A" }}]
blocks = {{ file = "blocks.csv", error_range_m = 64 }}
contract = {{ min_t = 2000, max_t = 2000, quality = {{ ash = {{ max = 12{risk} }} }} }}
plan = {{ effort = 0 }}
"""


@pytest.fixture(scope="module")
def study():
    contract = {"min_t": 5 * BLOCK_T, "max_t": 7 * BLOCK_T, "quality": {"ash": {"max": 27}}}
    sections = {"contract": contract, "model": modelling("polygons"), "plan": {"effort": 0}}
    return api.plan(api.build_model(flat_mine(POINTS, {"ash": ASH}, SIZE_M, **sections)))


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def delivery_shares(study):
    """Return months × blocks: each block's part of each delivery, in a mine with no stock."""
    digs, shares = study.digs, np.zeros((study.plan.periods, len(study.blocks)))
    shares[digs.period - 1, digs.block] = digs.direct
    return shares / shares.sum(axis=1, keepdims=True)


def test_the_files_state_the_risk_and_a_stored_project_states_the_same(study, tmp_path):
    api.export(study, tmp_path / "planned")
    api.save_project(study, tmp_path / "pit.haulback")
    api.export(api.open_project(tmp_path / "pit.haulback"), tmp_path / "stored")
    for name in ("periods.csv", "drill-next.csv", "summary.json"):
        assert (tmp_path / "planned" / name).read_bytes() == (
            tmp_path / "stored" / name
        ).read_bytes()
    shares, (weights, covariance) = delivery_shares(study), brute_force(study.blocks)
    true_ash = norm(shares @ weights @ ASH, np.sqrt(np.diag(shares @ covariance @ shares.T)))
    rows = rows_of(tmp_path / "planned/periods.csv")
    for end, expected in (("risk", true_ash.sf(27)), ("high", true_ash.ppf(0.9))):
        assert [float(row[f"delivery_ash_{end}"]) for row in rows] == pytest.approx(
            expected, abs=1e-4
        )
    worst = json.loads((tmp_path / "planned/summary.json").read_text())["worst_risk"]
    assert worst == pytest.approx(true_ash.sf(27).max(), abs=1e-4)
    assert key_figures(study).worst_risk == pytest.approx(worst, abs=1e-4)


def test_a_month_in_layout_has_the_risk_of_its_blocks(study):
    share, (weights, covariance) = (study.blocks.column == 1) / 6, brute_force(study.blocks)
    (risk,) = lay_out(study, 1, np.flatnonzero(share)).risks
    expected = norm(share @ weights @ ASH, np.sqrt(share @ covariance @ share)).sf(27)
    assert risk.chance == pytest.approx([expected], abs=1e-5)


def test_a_closed_month_is_a_fact_whose_assay_moves_and_narrows_the_next(study, tmp_path):
    dug = study.blocks.column == 1
    (tmp_path / "mined.csv").write_text(
        "\n".join(["block,share", *(study.blocks.name[dug] + ",1")])
    )
    shipped = f"[shipped]\nclean_t = {6 * BLOCK_T}\nquality = {{ ash = 28 }}"
    (tmp_path / "actuals.toml").write_text(f'period = 1\nmined = "mined.csv"\n{shipped}')
    closed = api.close_month(study, tmp_path / "actuals.toml")
    (risk,), (weights, covariance) = closed.risks, brute_force(study.blocks)
    assert (risk.likely[0], risk.deviation[0], risk.chance[0]) == (pytest.approx(28), 0, 1)
    first, second = dug / 6, delivery_shares(closed)[1]
    noise = (0.02 * first @ study.blocks.quality["ash"]) ** 2
    gain = second @ covariance @ first / (first @ covariance @ first + noise)
    assert gain > 0.1
    likely = second @ weights @ ASH + gain * (28 - first @ weights @ ASH)
    variance = second @ covariance @ (second - gain * first)
    assert (risk.likely[1], risk.deviation[1] ** 2) == pytest.approx((likely, variance), rel=1e-4)
    assert 1 not in api.where_to_drill(closed, 20)["column"]


def test_the_assays_of_a_pile_at_both_ends_of_a_month_add_to_its_noise(study, tmp_path):
    pile = {"name": "Poor", "max_t": 9 * BLOCK_T, "opening_raw_t": 2 * BLOCK_T}
    study = api.change_settings(study, {"pile": [pile | {"opening_quality": {"ash": 30}}]})
    dug = study.blocks.column == 1
    (tmp_path / "mined.csv").write_text("\n".join(["block", *study.blocks.name[dug]]))
    (tmp_path / "actuals.toml").write_text(
        f"""period = 1
        mined = "mined.csv"
        shipped = {{ clean_t = {5 * BLOCK_T}, quality = {{ ash = 27 }} }}
        pile = [{{ clean_t = {3 * BLOCK_T}, quality = {{ ash = 31 }} }}]"""
    )
    closed = api.close_month(study, tmp_path / "actuals.toml", repaired=False)
    (blend,) = assayed_blends(closed.closed, closed.flows, closed.blocks, closed.settings, "ash")
    modelled = study.blocks.quality["ash"][dug].mean()
    assert modelled + blend.surprise == pytest.approx((5 * 27 + 3 * 31 - 2 * 30) / 6)
    assert blend.noise == pytest.approx((0.02 * modelled / 6) ** 2 * (5**2 + 3**2 + 2**2))


def test_new_holes_narrow_the_months_about_as_much_as_was_promised(study):
    sites = api.where_to_drill(study, 3)
    points = np.vstack([POINTS, np.column_stack([sites["x"], sites["y"]])])
    shares = delivery_shares(study)

    def spread(holes):
        return np.sqrt(np.trace(shares @ brute_force(study.blocks, holes)[1] @ shares.T))

    narrower = [100 * (1 - spread(points[: 14 + count]) / spread(POINTS)) for count in (1, 2, 3)]
    assert sites["narrower_percent"] == pytest.approx(narrower, rel=0.1)
    centres = np.column_stack([study.blocks.geometry["x"], study.blocks.geometry["y"]])
    best = min(spread(np.vstack([POINTS, centre])) for centre in centres)
    assert spread(points[:15]) == pytest.approx(best, rel=0.005)
    drilled = flat_mine(points, {"ash": np.append(ASH, [25] * 3)}, SIZE_M)
    updated = api.update_data(study, replace(drilled, settings=study.settings))
    deviation = replace(updated, plan=study.plan).risks[0].deviation
    assert np.linalg.norm(deviation) == pytest.approx(spread(points), rel=1e-4)


def test_cross_validation_leaves_each_hole_out_and_says_when_they_are_few():
    study, misses = planned(), []
    for hole, point in enumerate(POINTS[:3]):
        others = np.arange(14) != hole
        one = flat_mine(
            POINTS[others] - point + 0.5,
            {"ash": ASH[others]},
            (1, 1),
            model=modelling(block_m=[1, 1, 10]),
        )
        misses.append(ASH[hole] - api.build_model(one).blocks.quality["ash"][0])
    (trial,) = study.errors.of("ash").trials
    assert trial.misses[np.argsort([int(name[1:]) for name in trial.names])[:3]] == pytest.approx(
        misses, abs=0.01
    )
    (trust,) = api.check_risk(study)
    assert trust["holes"] == 14
    assert "Too few holes" in trust["doubt"]


@pytest.mark.parametrize(("sill", "doubt"), [(0.4, "too narrow"), (3.6, ""), (30, "too wide")])
def test_cross_validation_finds_a_wrong_variogram(sill, doubt):
    random, size_m = np.random.default_rng(0), (640, 640)
    points = drill_pattern(random, size_m, 64)
    cores = TrueAsh.drawn(random, size_m, 250, 0.1, "spherical").cores(random, points)
    contract = {"min_t": 1, "max_t": 2, "quality": {"ash": {"max": 14}}}
    model = modelling(nugget=sill / 9, sill=sill, range_m=250)
    mine = flat_mine(points, {"ash": cores}, size_m, contract=contract, model=model)
    (trust,) = api.check_risk(api.build_model(mine))
    assert trust["ratio"] == pytest.approx(np.sqrt(3.6 / sill), rel=0.15)
    assert doubt in trust["doubt"]
    assert bool(doubt) == bool(trust["doubt"])


def write_table(folder, deviations, risk=""):
    heading = "block,row,column,bench,raw_t,clean_t,ash" + (",Ash SD" if deviations else "")
    ends = [f",{value}" for value in deviations] or ["", ""]
    rows = [f"B{row},{row},1,1,1000,1000,11{end}" for row, end in enumerate(ends, 1)]
    (folder / "blocks.csv").write_text("\n".join([heading, *rows]))
    (folder / "mine.toml").write_text(TABLE.format(risk=risk))
    return folder / "mine.toml"


def test_a_block_model_has_the_risk_of_the_deviations_that_it_brings(tmp_path):
    study = api.plan(api.build_model(api.load_mine(write_table(tmp_path, [1, 2]))))
    at_half_the_range = 1 - 1.5 * 0.5 + 0.5 * 0.5**3
    deviation = np.sqrt(1 + 4 + 2 * 2 * at_half_the_range) / 2
    assert api.periods(study)["delivery_ash_risk"] == pytest.approx([norm.sf(1 / deviation)])
    assert list(study.blocks.quality) == ["ash"]
    assert api.where_to_drill(study) == {}


def test_a_block_model_without_deviations_has_no_risk_and_cannot_be_planned_to_one(
    tmp_path, capsys
):
    study = api.plan(api.build_model(api.load_mine(write_table(tmp_path, []))))
    assert "delivery_ash_risk" not in api.periods(study)
    with pytest.raises(api.InputError):
        variable_named(study, "risk")
    assert main(["check", str(write_table(tmp_path, [], ", risk = 0.1"))]) == 2
    assert "contract.quality.ash.risk" in capsys.readouterr().err


def test_a_sweep_varies_the_risk(study):
    assert (
        variable_named(study, "risk").set_in(study.settings, 0.2).contract.quality["ash"].risk
        == 0.2
    )
