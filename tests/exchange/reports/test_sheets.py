"""The month sheets: what is written on them, and that all of it can be read."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.plans import flows_of
from tests.study.test_weeks import blocks_at, face, weeks_of
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.exchange.reports.placement import Placement
from workbench.exchange.reports.sheets import paper
from workbench.exchange.reports.sheets.document import month_pages
from workbench.exchange.reports.sheets.map_frame import MapFrame
from workbench.exchange.reports.sheets.maps import waste_title
from workbench.exchange.reports.sheets.month_waste import stretches
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.study.study import Mine, Study


def ready_model(seams, rows, benches=1, qualities=1, name="{}"):
    """A made-up month without coordinates, in which every other row is an area by itself."""
    places = np.indices((seams, rows, 1, benches)).reshape(4, -1)
    seam, row, column, bench = places * [[1], [2], [1], [1]] + [[0], [1], [1], [1]]
    tonnes, names = np.full(len(seam), 1000.0), tuple(name.format(n) for n in range(seams))
    quality = {name.format(f"q{n}"): 20.0 + row % 7 + n for n in range(qualities)}
    labels = np.array([name.format(n) for n in range(len(seam))])
    blocks = Blocks(names, labels, seam, row, column, bench, tonnes, tonnes, quality)
    content = {
        "name": name.format("Made up"),
        "seam": [{"name": of} for of in names],
        "blocks": {"file": "blocks.csv"},
        "contract": {"min_t": 0, "max_t": 1e9, "quality": {of: {"max": 99} for of in quality}},
    }
    plan = Plan(flows_of(np.arange(len(seam)), 1, 0.8, 0.1, 0.1), 2, True, 0.0)
    return Study(Mine(Settings.model_validate(content), blocks), Model(blocks), plan)


def box_of(line):
    long, high = paper.width_mm(line.text, line.size, line.bold), 0.73 * line.size * 25.4 / 72
    if line.upward:
        return shapely.box(line.x - high, line.y, line.x, line.y + long)
    return shapely.box(line.x, line.y, line.x + long, line.y + high)


def assert_readable(pages):
    for page in pages:
        boxes = np.array([box_of(line) for line in page.texts])
        assert shapely.box(8, 8, 202, 289).contains(boxes).all()
        one, other = shapely.STRtree(boxes).query(boxes, "intersects")
        pairs = zip(one, other, strict=True)
        assert [(page.texts[a].text, page.texts[b].text) for a, b in pairs if a < b] == []
        assert min(line.size for line in page.texts) >= 6


def written(pages):
    return [line.text for page in pages for line in page.texts]


def row_of(page, start, table="Areas"):
    """Return the texts of the first row under a table's title that begins with `start`."""
    title = next(line for line in page.texts if line.text == table and line.bold)
    below = [line for line in page.texts if line.y < title.y and line.x >= title.x]
    y = max(line.y for line in below if line.text == start and line.x < title.x + 3)
    return [line.text for line in sorted(below, key=lambda of: of.x) if abs(line.y - y) < 0.01]


def rows_of(path, period):
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return [row for row in rows if row["period"] == str(period)]


def imperial(study):
    units = study.settings.units.model_copy(update={"results": "imperial"})
    settings = study.settings.model_copy(update={"units": units})
    return replace(study, mine=replace(study.mine, settings=settings))


@pytest.mark.parametrize("source", ["hole", "block"])
def test_each_month_is_one_readable_page_that_agrees_with_the_dig_list(source, request):
    folder, study = (request.getfixturevalue(f"{source}_{of}") for of in ("files", "study"))
    pdf = (folder / "month-sheets.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == study.plan.periods
    for period in range(1, study.plan.periods + 1):
        (page,) = month_pages(study, period)
        assert_readable([page])
        marks = [text for text in written([page]) if re.fullmatch(r"[\d,]+ [EN]|N", text)]
        letters = "".join("↑" if text == "N" else text[-1] for text in marks)
        assert re.fullmatch("(E+N+↑)+", letters)  # each map has both coordinates, and its arrow
        digs = rows_of(folder / "dig-list.csv", period)
        for area in {dig["area"] for dig in digs} - {""}:
            own = [dig for dig in digs if dig["area"] == area]
            plant_t = sum(float(dig["delivered_raw_t"]) for dig in own)
            start = [f"{float(own[0][of]):,.0f}" for of in "xy"]
            cells = row_of(page, area)
            assert (cells[1], cells[5:7]) == (own[0]["loader"], start)
            assert plant_t == 0 or f"{plant_t:,.0f}" in cells
        feed_t = [float(week["feed_raw_t"]) for week in rows_of(folder / "weeks.csv", period)]
        printed = [float(of.replace(",", "")) for of in row_of(page, "Plant feed", "Weeks")[1:]]
        assert printed == pytest.approx([*feed_t, sum(feed_t)], abs=0.51)


def test_all_that_is_stripped_is_tipped(hole_study, hole_files):
    (page,), (month,) = month_pages(hole_study, 1), rows_of(hole_files / "stripping.csv", 1)
    bank_m3 = float(month["stripped_m3"])
    assert bank_m3 > 0
    totals = row_of(page, "All", "Waste to strip")[1], row_of(page, "All", "Where to tip it")[1]
    assert totals == (f"{bank_m3:,.0f}", f"{1.3 * bank_m3:,.0f}")


def test_the_waste_is_all_tipped_outside_only_without_a_tip_in_the_pit():
    assert waste_title(500_000, 0) == "Waste, 100 % tipped outside"
    assert waste_title(500_000, 2_000) == "Waste, >99 % tipped outside"
    assert waste_title(100, 300) == "Waste, 25 % tipped outside"
    assert waste_title(0, 300) == waste_title(0, 0) == "Waste"


def test_an_imperial_sheet_has_feet_and_short_tons(hole_study, hole_files):
    pages = month_pages(imperial(hole_study), 1)
    assert_readable(pages)
    assert not [text for text in written(pages) if re.search(r"(^| )(m|t|m³)$", text)]
    feed_t = sum(float(week["feed_raw_t"]) for week in rows_of(hole_files / "weeks.csv", 1))
    assert row_of(pages[0], "Plant feed", "Weeks")[-1] == f"{feed_t / 0.90718474:,.0f}"
    eastings = [int(of[:-2].replace(",", "")) for of in written(pages) if of.endswith("0 E")]
    assert eastings
    assert np.abs(np.array(eastings) * 0.3048 - 500_050).max() < 400


@pytest.mark.parametrize("azimuth", [0, 30, 90, 200])
@pytest.mark.parametrize("rows_to_the_left", [1, -1])
def test_a_map_is_to_scale_and_its_coordinates_stand_where_they_are(azimuth, rows_to_the_left):
    east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    across = 20 * rows_to_the_left * np.array([-north, east])
    place = Placement(np.array([[30 * east, 30 * north], across, [5000, 9000]]))
    page, work = paper.Paper(), np.array([[0.0, 0], [12, 20]])
    frame = MapFrame(page, place, work, np.array([10, 10]), np.array([120, 120]))
    frame.draw_coordinates(False)
    frame.draw_border("Seam", False)
    (ratio,) = (int(of[2:].replace(",", "")) for of in written([page]) if of.startswith("1:"))
    assert np.ptp(frame.at(work), axis=0) * ratio / 1000 == pytest.approx([360, 400])
    assert np.linalg.det(frame.matrix) * rows_to_the_left > 0  # so it is no mirror image
    named = [line for line in page.texts if re.fullmatch(r"[\d,]+ [EN]", line.text)]
    assert {line.text[-1] for line in named} == {"E", "N"}
    for line in named:
        middle = np.minimum(shapely.get_coordinates(box_of(line).centroid)[0], frame.high)
        ground = place(np.linalg.solve(frame.matrix.T, middle - frame.shift))
        value = int(line.text[:-2].replace(",", ""))
        assert ground["EN".index(line.text[-1])] == pytest.approx(value, abs=0.01)
    letter = shapely.get_coordinates(
        box_of(next(of for of in page.texts if of.text == "N")).centroid
    )
    arrow = letter[0] - (frame.high[0], frame.low[1] - 8.5)
    assert arrow / np.hypot(*arrow) == pytest.approx([north, east], abs=0.01)


def test_a_model_without_coordinates_says_that_it_is_not_to_scale():
    study = ready_model(2, 2)
    (page,) = month_pages(study, 1)
    assert_readable([page])
    _, loader, _, *cells = row_of(page, "4")
    assert [loader, *cells] == ["4", "1", "1", "1", "3", "800", "100", "100", "23.00"]
    assert "Not to scale" in written([page])
    assert not {"N", "Waste", "Start east"} & set(written([page]))
    (stock_alone,) = month_pages(study, 2)
    assert row_of(stock_alone, "Plant feed", "Weeks")[1:] == ["100"] * 4 + ["400"]


@pytest.mark.parametrize(
    ("seams", "rows", "benches", "qualities"), [(14, 1, 1, 1), (1, 70, 1, 1), (1, 2, 3, 12)]
)
def test_a_crowded_month_loses_nothing(seams, rows, benches, qualities):
    pages = month_pages(ready_model(seams, rows, benches, qualities), 1)
    assert_readable(pages)
    texts = written(pages)
    assert sum(text.startswith("Area ") for text in texts) == seams * rows
    assert {f"q{number}" for number in range(qualities)} <= set(texts)
    titles = {re.sub(", row.*", "", text) for text in texts if text.startswith("Seam ")}
    assert len(titles) == seams * benches


@pytest.mark.parametrize("name", ["$x${}$", "Пласт-{}", "Wide " * 60 + "{}", "\U00013000{}"])
def test_names_stay_text_and_keep_to_their_place(name):
    pages = month_pages(ready_model(3, 2, qualities=2, name=name), 1)
    assert_readable(pages)
    titles = {text for text in written(pages) if text.startswith("Seam ")}
    assert len(titles) == 3
    if len(name) < 20:
        assert f"Seam {name.format(2)}".replace("\U00013000", "[13000]") in titles


def test_rows_are_parted_at_their_widest_gaps():
    rows = np.array([20, 1, 2, 4, 8, 9])
    assert stretches(rows, 2, 2).tolist() == [1, 0, 0, 0, 0, 0]
    assert stretches(rows, 9, 2).tolist() == [2, 0, 0, 0, 1, 1]
    assert not stretches(rows, 1, 2).any()


def one_month(places, direct=1.0, rejected=0.0):
    """A made-up month of 1,000 t blocks, each a seam, a row, a column, a bench and an ash."""
    blocks = blocks_at(places)
    contract = {"min_t": 0, "max_t": 1e9, "quality": {"ash": {"max": 36}}}
    weeks = weeks_of(blocks, direct=direct, rejected=rejected, contract=contract)
    return Study(Mine(weeks.settings, blocks), Model(blocks), weeks.plan)


@pytest.mark.parametrize(("ash", "alarms"), [(39, True), (36.05, False)])
def test_a_week_over_the_limit_is_marked_with_its_remedy(ash, alarms):
    (page,) = month_pages(one_month([(0, 1, 1, 1, ash), *face([1], 30, 2)]), 1)
    assert_readable([page])
    marked = [line for line in page.texts if line.text.startswith("!")]
    assert [line.bold for line in marked] == [alarms] * 2
    assert marked[0].text == f"! {ash:.2f}"
    assert "Weeks 1 and 2 are over the ash limit of 36 %" in " ".join(written([page]))
    assert "Blend the product of weeks 1–3" in " ".join(written([page]))


def test_the_sheet_says_what_becomes_of_rejected_coal():
    over_coal, on_the_floor = face([1], 50), face([5], 50, 2, seam=1)
    is_sold = np.array([0, 1, 0])
    study = one_month(over_coal + face([1], 30, seam=1) + on_the_floor, is_sold, 1 - is_sold)
    listed = study.weeks.dig_list([1])
    moved, _, left = listed.order[listed.digs.block.argsort()]
    text = " ".join(written(month_pages(study, 1)))
    assert f"Leave the rejected coal of dig {left} in the floor (1,000 raw t)." in text
    assert f"moves the rejected coal of dig {moved} with the waste (1,000 raw t)." in text
    assert "No coal loader goes to digs" in text
