"""A year in a made-up mine whose digging strays, and whose true ash is not the model's."""

import csv
import shutil

import numpy as np
import pytest

from tests.store.stored import content
from workbench import api
from workbench.cli import main

BIAS = 0.8  # points of ash by which the laboratory that assays the holes reads low
MINE = """
name = "Made up"
seam = [
    { name = "A", density = 1.5, boundary = "edge.csv" },
    { name = "B", density = 1.5, boundary = "edge.csv" },
]
holes = { file = "holes.csv" }
model = { azimuth = 90, block_m = [20, 20, 10] }
losses = { roof_m = 0, floor_m = 0, plant_loss = 0 }
contract = { min_t = 15000, max_t = 21000, quality = { ash = { max = 30 } } }
stockpile = { max_t = 4000 }
sequence = { max_areas = 3 }
plan = { effort = 0, start = "2027-01" }
"""
DEPTHS_M = {"A": (12, 15), "B": (23, 26)}


def true_ash(seam, x, y):
    return 28.6 + 2.2 * (seam == "B") + 1.6 * np.sin(x / 45) + (y - 50) / 60


def drill(folder, places):
    """Add holes to the table, with assays that read low."""
    with (folder / "holes.csv").open("a") as table:
        for x, y in places:
            for seam, (top, base) in DEPTHS_M.items():
                ash = true_ash(seam, x, y) - BIAS
                table.write(f"H{x}-{y},{x},{y},100,{seam},{top},{base},{ash:.2f}\n")


def rows(path):
    with path.open(encoding="utf-8") as table:
        return list(csv.DictReader(table))


def write_actuals(folder, period, stock, rng):
    """Dig the exported plan's month, less half of one block and with one of the next month's.

    `stock` is the true tonnes and ash that the month opens with. Return those that it ends with.
    """
    blocks = {row["block"]: row for row in rows(folder / "out" / "blocks.csv")}
    digs = rows(folder / "out" / "schedule.csv")
    mined = {
        dig["block"]: [float(dig["delivered"]) + float(dig["stockpiled"]), float(dig["rejected"])]
        for dig in digs
        if int(dig["period"]) == period
    }
    mined[rng.choice([name for name, (sold, _) in mined.items() if sold > 0.5])][0] /= 2
    coming = [dig for dig in digs if int(dig["period"]) == period + 1 and dig["block"] not in mined]
    early = rng.choice([dig for dig in coming if float(dig["delivered"]) > 0.5])
    mined[early["block"]] = [0.3, 0.0]
    lines = [f"{name},{sold + rejected},{rejected}" for name, (sold, rejected) in mined.items()]
    (folder / "mined.csv").write_text("\n".join(["block,share,rejected", *lines]))

    tonnes = [
        stock[0],
        *(sold * float(blocks[name]["clean_t"]) for name, (sold, _) in mined.items()),
    ]
    places = ((blocks[name]["seam"], *(float(blocks[name][of]) for of in "xy")) for name in mined)
    ash = np.average([stock[1], *(true_ash(*place) for place in places)], weights=tonnes)
    stock_t = round(rng.uniform(500, 2500))
    (folder / "actuals.toml").write_text(
        f'period = {period}\nmined = "mined.csv"\n'
        f"shipped = {{ clean_t = {(sum(tonnes) - stock_t) * rng.normal(1, 0.005):.0f}, "
        f"quality = {{ ash = {ash + rng.normal(0, 0.1):.2f} }} }}\n"
        f"stock = {{ raw_t = {stock_t}, clean_t = {stock_t}, quality = {{ ash = {ash:.2f} }} }}\n"
    )
    return stock_t, ash


def closed_rows(folder, closed):
    """Return what the exports say of the closed months."""
    names = "schedule.csv", "periods.csv", "stripping.csv", "reconciliation.csv"
    return {
        name: [row for row in rows(folder / "out" / name) if int(row["period"]) <= closed]
        for name in names
    }


def test_twelve_months_keep_their_facts_and_show_the_planted_bias(tmp_path, audit, monkeypatch):
    # The workbook would take most of the time, and has tests of its own.
    monkeypatch.setattr("workbench.exchange.exports.plan_files.report_files", lambda *_: {})
    mine, project, out = (tmp_path / name for name in ("mine.toml", "pit.haulback", "out"))
    mine.write_text(MINE)
    (tmp_path / "edge.csv").write_text("x,y\n0,0\n340,0\n340,100\n0,100")
    (tmp_path / "holes.csv").write_text("hole,x,y,collar,seam,from,to,ash\n")
    drill(tmp_path, [(x, y) for x in range(-20, 400, 55) for y in (-10, 50, 110)])

    def run(*words):
        assert main([str(word) for word in words]) == 0

    def exported():
        shutil.rmtree(out, ignore_errors=True)
        run("export", project, "--out", out)
        audit(mine, out)

    run("plan", mine, "--out", out, "--project", project)
    rng, stock, records, tables = np.random.default_rng(3), (0.0, 0.0), [], None
    for period in range(1, 13):
        if period in (4, 8):
            drill(tmp_path, [(20 * period + ahead, y) for ahead in (25, 47, 71) for y in (20, 80)])
            before = api.blocks(api.open_project(project))["ash"]
            run("update", project)
            assert api.blocks(api.open_project(project))["ash"] != before
            exported()
        stock = write_actuals(tmp_path, period, stock, rng)
        run("close", project, tmp_path / "actuals.toml")
        exported()
        closed = api.open_project(project).closed
        assert [content(month) for month in closed[:-1]] == records
        assert tables is None or closed_rows(tmp_path, period - 1) == tables
        records, tables = [content(month) for month in closed], closed_rows(tmp_path, period)

    study = api.open_project(project)
    assert all(0.6 < float(row["compliance"]) < 1 for row in tables["reconciliation.csv"])
    steady = {bias["quality"]: bias["value"] for bias in api.find_bias(study) if bias["is_steady"]}
    assert steady == {"ash": pytest.approx(BIAS, abs=0.15)}
    adjusted = api.apply_bias(study)
    assert [content(month) for month in adjusted.closed] == records
    assert not any(bias["is_steady"] for bias in api.find_bias(adjusted))
