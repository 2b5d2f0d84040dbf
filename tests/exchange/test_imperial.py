import csv
import io
from types import SimpleNamespace

import ezdxf
import openpyxl
import pytest

from workbench.errors import InputError
from workbench.exchange.exports.plan_files import export_study
from workbench.exchange.mine_file import read_mine
from workbench.exchange.reports.assumptions import remarks_table
from workbench.exchange.reports.imperial import field, sentence
from workbench.exchange.reports.table import ReportColumn
from workbench.study.steps import model_mine, plan_study

MINE = """
[[seam]]
name = "A"
density = 1.5
[holes]
file = "holes.csv"
[model]
block_ft = [100, 100, 30]
[contract]
min_ston = [10000, 20000]
max_ston = 30000
[price]
per_ston = 90.718474
[costs]
stripping_yd3 = 0.764554858
[units]
results = "imperial"
"""
HOLES = "hole,x,y,collar,seam,from,to\n" + "".join(
    f"H{x}{y},{x},{y},100,A,10,12\n" for x in (0, 304.8) for y in (0, 91.44)
)


def read(folder, text=MINE):
    (folder / "mine.toml").write_text(text)
    (folder / "holes.csv").write_text(HOLES)
    return read_mine(folder / "mine.toml")


def test_imperial_keys_become_metric_and_rates_go_the_other_way(tmp_path):
    settings = read(tmp_path).settings
    assert settings.model.block_m == (30.48, 30.48, 9.144)
    assert settings.contract.min_t == (9071.8474, 18143.6948)
    assert settings.price.per_t == pytest.approx(100)
    assert settings.costs.stripping_m3 == pytest.approx(1)


def test_a_key_in_both_units_is_an_error(tmp_path):
    with pytest.raises(InputError, match="same as 'max_t'"):
        read(tmp_path, MINE.replace("max_ston", "max_t = 1e5\nmax_ston"))


@pytest.mark.parametrize(
    ("name", "unit", "printed", "factor"),
    [
        ("Strip ratio", "m³/raw t", "Strip ratio (yd³/raw ston)", 1.18655),
        ("Seam t (m) mined", "raw t", "Seam t (m) mined (raw ston)", 1.10231),
        ("Margin", "EUR/clean t", "Margin (EUR/clean ston)", 0.907185),
        ("cv", "MJ/kg", "cv (MJ/kg)", 1),
        ("Most ash (t)", "", "Most ash (t)", 1),
    ],
)
def test_headings(name, unit, printed, factor):
    column = field(ReportColumn(name, [1.0], unit=unit))
    assert (column.heading, column.values[0]) == (printed, pytest.approx(factor, rel=1e-5))


def test_sentences():
    assert sentence("It falls from 7,646 to 765 m³.") == "It falls from 10,001 to 1,001 yd³."
    assert sentence("Of 907,185 clean t, 2 tips.") == "Of 1,000,000 clean ston, 2 tips."


def test_results_come_in_feet_and_short_tons_beside_the_metric_files(tmp_path):
    study, out = plan_study(model_mine(read(tmp_path))), tmp_path / "out"
    export_study(study, out, report=True)
    metric, copy = (
        next(csv.DictReader(io.StringIO((out / name).read_text())))
        for name in ("blocks.csv", "blocks-imperial.csv")
    )
    assert float(metric["thickness_m"]) == 2
    assert float(copy["thickness_ft"]) == pytest.approx(6.562)
    assert float(copy["raw_ston"]) == pytest.approx(float(metric["raw_t"]) / 0.90718474, abs=1e-3)
    rows = list(openpyxl.load_workbook(out / "plan-workbook.xlsx")["Reserves"].values)
    header = next(row for row in rows if "Clean (ston)" in row)
    total = next(row for row in rows if row[0] == "All seams")[header.index("Clean (ston)")]
    assert total == pytest.approx(study.blocks.clean_t.sum() / 0.90718474, abs=1)
    _, _, _, header, first, *_ = openpyxl.load_workbook(out / "plan-workbook.xlsx")[
        "Contract"
    ].values
    most_ston = first[header.index("Most delivery (clean\u00a0ston)")]
    assert most_ston == pytest.approx(study.settings.contract.max_t / 0.90718474)
    page = (out / "plan-report.html").read_text(encoding="utf-8")
    assert "Elevation (ft)" in page and "Easting (ft)" in page
    coal = ezdxf.readfile(out / "plan-lines.dxf").modelspace().query('*[layer ? ".*COAL.*"]')
    assert max(point[0] for line in coal for point in line) == pytest.approx(1000)


def test_the_check_of_sense_is_in_the_units_of_the_report(tmp_path):
    (tmp_path / "reserves.csv").write_text("Strip,Block,ROM (t),Waste (bcm)\n1,1,20000,1000000")
    text = MINE.replace('[holes]\nfile = "holes.csv"', '[blocks]\nfile = "reserves.csv"')
    plan = SimpleNamespace(solvers={}, notes=(), method="recovery")
    kinds, remarks = remarks_table(model_mine(read(tmp_path, text)), plan).fields
    # 50 m³/t × 1.30795 yd³/m³ × 0.907185 t/ston
    doubt = "Strip ratio: About 59 bank yd³ for each raw ston: 1,300,000 yd³ of waste."
    assert (kinds.values[0], remarks.values[0]) == ("Look again", doubt)
