"""Limits with units, from mine.toml to the exported files. All data is made up."""

import openpyxl
import pytest

from workbench import api
from workbench.errors import InputError

PER_BTU = "[contract.per_million_btu]\nso2_lb = 1.2\nash_lb = 10"
IN_BTU = 'quality.cv = { unit = "Btu/lb" }'


def first_month(folder, sheet):
    rows = list(openpyxl.load_workbook(folder / "plan-workbook.xlsx")[sheet].values)
    at = next(at for at, row in enumerate(rows) if row[0] == "Month")
    return dict(zip(rows[at], rows[at + 1], strict=True))


def test_limits_per_million_btu_are_reported_and_saved(slab, tmp_path):
    study = slab("Ash %,TS %,GCV (MJ/kg)", "9,0.5,23.26", limits=PER_BTU, assay=IN_BTU)
    api.save_project(api.plan(study), tmp_path / "slab.haulback")
    study = api.open_project(tmp_path / "slab.haulback")
    periods = api.periods(study)
    assert periods["delivery_so2_lb_per_mmbtu"][0] == pytest.approx(1)
    assert periods["delivery_ash_lb_per_mmbtu"][0] == pytest.approx(9)
    api.export(study, tmp_path / "out")
    month = first_month(tmp_path / "out", "Contract")
    assert (month["Delivered SO2 (lb/MMBtu)"], month["Most SO2 (lb/MMBtu)"]) == (1, 1.2)
    assert first_month(tmp_path / "out", "By month")["Delivered ash (lb/MMBtu)"] == pytest.approx(9)


def test_such_a_limit_needs_its_columns_and_the_unit_of_heat(slab, refusal):
    (error,) = refusal(
        "ash,sulfur,cv", "9,0.5,6000", limits="[contract.per_million_btu]\nso2_lb = 1"
    )
    assert error.column == "contract.per_million_btu.so2_lb"
    assert [e.column for e in refusal("ash,cv", "9,9000", limits=PER_BTU, assay=IN_BTU)] == [
        "sulfur"
    ]
    with pytest.raises(InputError, match="no sulfur"):
        api.change_settings(slab("cv", 9000, assay=IN_BTU), {"contract.per_million_btu.so2_lb": 1})


def test_an_imperial_report_converts_a_limit_with_its_quality(slab, tmp_path):
    assay = 'quality.hg = { unit = "g/t" }\n[units]\nresults = "imperial"'
    study = api.plan(slab("hg", 0.1, limits="hg = { max = 0.2 }", assay=assay))
    api.export(study, tmp_path / "out")
    month = first_month(tmp_path / "out", "Contract")
    assert month["Delivered hg (g/ston)"] == pytest.approx(0.0907, abs=1e-3)
    assert month["Most hg (g/ston)"] == pytest.approx(0.1814, abs=1e-3)
