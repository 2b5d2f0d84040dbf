"""Stripping from the waste volumes of a made-up reserve table."""

import numpy as np
import pytest

from workbench import api
from workbench.exchange.reports.files import PAGE
from workbench.study.results.accounts import accounts
from workbench.study.steps import plan_stripping

UNEVEN_M3 = [1000, 1000, 1000, 1000, 5000, 1000, 1000, 5000, 1000, 1000]


def write_mine(folder, rows, more="", seams="A", most_t=1000):
    """One block is one period's coal, and no strip is begun before the last is finished."""
    listed = "".join(f'[[seam]]\nname = "{name}"\n' for name in seams)
    contract = f"[contract]\nmin_t = 1000\nmax_t = {most_t}\nquality.ash.max = 20\n"
    rules = "[sequence]\nmax_lead = 0\n"
    text = f'made_up = true\n{listed}[blocks]\nfile = "table.csv"\n{contract}{rules}{more}'
    (folder / "mine.toml").write_text(text)
    lines = [",".join(map(str, row)) for row in rows]
    header = "Strip,Block,Seam,Waste (bcm),ROM (t),Product (t),Ash"
    (folder / "table.csv").write_text("\n".join([header, *lines]))
    return folder / "mine.toml"


def strips(waste_m3):
    return [(n, 1, "A", m3, 1000, 1000, 10) for n, m3 in enumerate(waste_m3, 1)]


def planned(*arguments, **keys):
    study = api.build_model(api.load_mine(write_mine(*arguments, **keys)))
    return api.plan(api.change_settings(study, {"plan.effort": 0}))


def test_waste_is_due_two_periods_before_its_coal_and_is_smoothed(tmp_path):
    study = planned(tmp_path, strips(UNEVEN_M3), "[costs]\nstripping_m3 = 2")
    waste = study.waste
    assert waste.required_m3 == pytest.approx([2000, *UNEVEN_M3[2:], 0, 0])
    assert waste.dump_room_m3 == pytest.approx([0, *(1.3 * m3 for m3 in UNEVEN_M3)])
    assert waste.stripped_m3.sum() == pytest.approx(18_000)
    assert waste.stripped_m3[1:].max() < 5000
    over = waste.over_blocks
    assert np.bincount(over.block, over.bank_m3) == pytest.approx(UNEVEN_M3, abs=0.01)
    assert waste.uncovered_t[:9].min() >= 2000
    assert accounts(study).cost.sum() == pytest.approx(36_000)


def test_interburden_waits_for_the_coal_over_it_and_stays_over_rejected_coal(tmp_path):
    rows = [(1, 1, "A", 700, 1000, 1000, 10), (1, 1, "B", 300, 1000, 1000, 10)]
    rows += [(2, 1, "A", 900, 1000, 1000, 20), (2, 1, "B", 4000, 1000, 1000, 90)]
    more = '[plan]\nframes = "frames.csv"'
    (tmp_path / "frames.csv").write_text(
        "seam,column,row,first,last\nA,1,,1,1\nB,1,,2,2\nA,2,,3,3\nB,2,,3,3"
    )
    waste = planned(tmp_path, rows, more, seams="AB").waste
    assert waste.required_m3 == pytest.approx([700, 1200, 0, 0])
    assert waste.over_blocks.period[waste.over_blocks.block == 1].tolist() == [1]
    assert "4,000 m³" in waste.notes[-1]


def test_no_island_of_waste_is_left_over_rejected_coal(tmp_path):
    places = [(strip, block) for strip in range(1, 8) for block in range(1, 8)]
    rows = [(*at, "A", 100, 1000, 1000, 90 if at in ((4, 4), (7, 7)) else 20) for at in places]
    study = planned(tmp_path, rows, most_t=10_000)
    assert study.ledger.rejected_t == pytest.approx(2000)
    assert study.waste.stripped_m3.sum() == pytest.approx(4800)


def test_a_begun_block_has_no_waste_left(tmp_path):
    (tmp_path / "mined.csv").write_text("block,share\n1-1-A,1\n2-1-A,0.5\n")
    under_way = '[opening]\nmined = "mined.csv"\n[waste]\nuncovered_periods = 0'
    study = planned(tmp_path, strips([100, 200, 400, 800]), under_way)
    assert study.waste.stripped_m3.sum() == pytest.approx(1200)


def test_the_coal_slows_down_for_the_stripping_capacity(tmp_path):
    rows = strips([1000] * 16)
    assert planned(tmp_path, rows, most_t=2000).waste.stripped_m3[1:].max() > 1300
    study = planned(tmp_path, rows, "[capacity]\nwaste_m3 = 1300", most_t=2000)
    assert study.waste.stripped_m3[1:].max() <= 1300.01
    assert study.ledger.sold_t == pytest.approx(16_000)
    assert not study.warnings


@pytest.mark.parametrize("limit", ["[capacity]\nwaste_m3 = 10", "[waste]\noutside_dump_m3 = 10"])
def test_an_impossible_limit_is_explained(tmp_path, limit):
    with pytest.raises(api.NoPlanError, match=r"falls .* short|overflows"):
        planned(tmp_path, strips([1000] * 10), limit)


def test_accepted_stripping_stays_through_saving_and_planning_again(tmp_path):
    whole = planned(tmp_path, strips(UNEVEN_M3))
    study = plan_stripping(api.accept(api.solve_run(api.start_run(whole, periods=3))))
    kept = study.accepted + 1
    assert kept > 1
    api.save_project(study.without_waste_plan(), tmp_path / "a.haulback")
    opened = api.open_project(tmp_path / "a.haulback")
    waste = api.plan(api.change_settings(opened, {"contract.max_t": 2000})).waste
    assert waste.stripped_m3[:kept].tolist() == study.waste.stripped_m3[:kept].tolist()
    over = waste.over_blocks
    assert np.bincount(over.block, over.bank_m3) == pytest.approx(UNEVEN_M3, abs=0.01)


def test_the_exports_hold_the_stripping_and_read_back(tmp_path, audit):
    study, out = planned(tmp_path, strips(UNEVEN_M3)), tmp_path / "out"
    names = {path.name for path in api.export(study, out, report=True)}
    assert "stripping.csv" in names
    assert "fleet.csv" not in names
    assert "hold as much spoil" in (out / PAGE).read_text(encoding="utf-8")
    (tmp_path / "table.csv").write_bytes((out / "blocks.csv").read_bytes())
    assert api.load_mine(tmp_path / "mine.toml").source.waste_m3.tolist() == UNEVEN_M3
    audit(tmp_path / "mine.toml", out)
