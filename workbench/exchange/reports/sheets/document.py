"""The month sheets as one PDF file. A month has one page, unless it cannot be read on one."""

import io
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages

from workbench.exchange.reports.assumptions import MADE_UP
from workbench.exchange.reports.colours import NAVY, RED
from workbench.exchange.reports.drawing import report_style
from workbench.exchange.reports.placement import placement
from workbench.exchange.reports.sheets import map_layout, maps, tables
from workbench.exchange.reports.sheets.map_frame import MapFrame
from workbench.exchange.reports.sheets.month_waste import month_waste
from workbench.exchange.reports.sheets.paper import (
    HEIGHT_MM,
    SMALL_PT,
    WIDTH_MM,
    Paper,
    shortened,
    width_mm,
    wrapped,
)
from workbench.exchange.reports.sheets.printed_table import ROW_MM, PrintedTable
from workbench.exchange.reports.sheets.remarks import remarks_table
from workbench.exchange.reports.table import printable
from workbench.progress import SILENT, Progress
from workbench.study.results.dig_list import DigList
from workbench.study.study import Study

EDGE_MM = 10.0  # which office printers leave blank
ACROSS_MM = WIDTH_MM - 2 * EDGE_MM
TOP_MM, BOTTOM_MM = HEIGHT_MM - EDGE_MM - 10, EDGE_MM + 9  # between the title and the notes
GAP_MM, KEY_MM = 2.0, 5.0
MAP_ROWS = 3  # the most on the first page
MOST_PARTS = 3  # of a seam that get a map each, where its blocks would else be too small
# The height of the maps: what the list of digs may always bring it down to, and the least.
FAIR_MAPS_MM, LEAST_MAPS_MM = 96.0, 75.0
MOST_LISTED = 80  # digs; more could never fit beside the maps
GEOMETRY_NOTES = {
    "x": "Start is the centre of an area's first block.",
    "top_m": "Roof is the mean level of the top of the coal.",
}
NOTES = (
    "An area's qualities are of its clean coal, wherever it is sent for sale. A week is a quarter "
    "of the month. Each loader takes its own digs in turn."
)
LISTED = "A dig waits for those under After. Share is of the whole block, from its rear."
UNLISTED = "Every dig is in dig-list.csv."
TIPPING = "Tip on an area only when its coal is out."

Band = Sequence[PrintedTable]  # tables that stand side by side


def sheets_bytes(study: Study, months: range, progress: Progress = SILENT) -> bytes:
    """Return the PDF file of these months' sheets. It holds no date."""
    file = io.BytesIO()
    facts = {"Title": printable(study.settings.name), "Creator": "Haulback", "CreationDate": None}
    with report_style(), PdfPages(file, metadata=facts) as pdf:
        for count, period in enumerate(months):
            name = study.settings.plan.period_name(period)
            progress.report(count / len(months), f"Drawing the sheet of month {name}")
            for paper in month_pages(study, period):
                pdf.savefig(paper.figure)
    return file.getvalue()


def month_pages(study: Study, period: int) -> list[Paper]:
    """Return the sheet of one month: its maps, with the room that its tables leave, and these."""
    assert study.weeks is not None
    listed = study.weeks.dig_list([period])
    waste = month_waste(study, period)
    coal = [tables.area_table(study, listed, ACROSS_MM)] if len(listed) else []
    coal.append(tables.weeks_table(study, study.weeks, period))
    if study.washing and listed.digs.sold.any():
        coal.append(tables.plant_table(study, period))
    bands: list[Band] = [[part] for table in coal for part in table.within(ACROSS_MM)]
    if len(remarks := remarks_table(study, listed, period, ACROSS_MM)):
        bands.append([remarks])
    last: list[Band] = [tables.waste_tables(study, waste)] if waste else []
    choices = [list(maps.seam_maps(study, listed, period, n + 1)) for n in range(MOST_PARTS)]
    abreast = map_layout.capacity(ACROSS_MM, waste is not None)
    seams, most = choices[0], abreast * MAP_ROWS
    least_mm = map_layout.LOWEST_MM * min(math.ceil(len(seams) / abreast), MAP_ROWS) + 1
    room_mm = TOP_MM - BOTTOM_MM - KEY_MM - sum(map(_height_mm, bands + last))
    beside = maps.waste_map(study.blocks, listed, waste) if waste else None
    first = [choice[:most] for choice in choices if choice is seams or len(choice) <= most]
    digs, least_mm = _digs_band(study, listed), max(least_mm, LEAST_MAPS_MM)
    left_mm = room_mm - _height_mm(digs) if digs else 0
    is_listed = left_mm >= least_mm and _is_enough(study, first, beside, left_mm)
    if is_listed:
        bands, room_mm = [*bands, digs], left_mm

    pages, top = [Paper()], TOP_MM
    if seams or waste:
        top = _draw_maps(pages[0], study, first, beside, max(room_mm, least_mm))
    for band in bands + last:
        top = _draw_band(pages, band, top)
    for start in range(most, len(seams), most):
        pages.append(Paper())
        further = [seams[start : start + most]]
        _draw_maps(pages[-1], study, further, None, TOP_MM - BOTTOM_MM - KEY_MM)
    terms = [note for key, note in GEOMETRY_NOTES.items() if key in study.blocks.geometry]
    notes = " ".join([*terms, NOTES, LISTED if is_listed else UNLISTED, TIPPING if waste else ""])
    for number, paper in enumerate(pages, 1):
        part = f"page {number} of {len(pages)}" if len(pages) > 1 else ""
        _draw_title_and_notes(paper, study, period, part, notes)
    return pages


def _is_enough(
    study: Study, choices: list[list[maps.MonthMap]], waste: maps.MonthMap | None, height_mm: float
) -> bool:
    """Return whether the maps can do with this height: it is fair, or their digs are numbered."""
    place = placement(study.model)
    layout = map_layout.lay_out(place, choices, waste, np.array([ACROSS_MM, height_mm]))
    return height_mm >= FAIR_MAPS_MM or map_layout.is_numbered(place, layout, waste)


def _digs_band(study: Study, listed: DigList) -> Band:
    """Return the month's digs, in two halves where they fit abreast; none if they are too many."""
    if not 0 < len(listed) <= MOST_LISTED:
        return []
    table, half = tables.digs_table(study, listed), math.ceil(len(listed) / 2)
    if len(listed) == 1 or 2 * sum(table.widths_mm) + 2 * GAP_MM > ACROSS_MM:
        return [table]
    return [table.rows(0, half, table.title), table.rows(half, len(table), "")]


def _height_mm(band: Band) -> float:
    return max(table.height_mm for table in band) + GAP_MM


def _draw_band(pages: list[Paper], band: Band, top: float) -> float:
    """Draw tables from `top` down, on to new pages if they must, and return where they end."""
    across_mm = (ACROSS_MM + 2 * GAP_MM) / len(band) - 2 * GAP_MM
    start, rows = 0, max(map(len, band))
    while start < rows:
        fitting = math.floor((top - BOTTOM_MM - max(of.head_mm for of in band)) / ROW_MM + 1e-6)
        # A table that a page can hold is not broken.
        if fitting < (rows if _height_mm(band) < TOP_MM - BOTTOM_MM else min(rows - start, 3)):
            pages.append(Paper())
            top = TOP_MM
            continue
        titles = (f"{of.title}, continued" if start else of.title for of in band)
        parts = [
            of.rows(start, start + fitting, title) for of, title in zip(band, titles, strict=True)
        ]
        for place, part in enumerate(parts):
            part.draw(pages[-1], EDGE_MM + place * (across_mm + 2 * GAP_MM), top, across_mm)
        start, top = start + fitting, top - _height_mm(parts)
    return top


def _draw_maps(
    paper: Paper,
    study: Study,
    choices: list[list[maps.MonthMap]],
    waste: maps.MonthMap | None,
    height_mm: float,
) -> float:
    """Draw one choice of maps and their key at the top of a page, and return where they end."""
    place, in_feet = placement(study.model), study.settings.units.is_imperial
    corner = np.array([EDGE_MM, TOP_MM - height_mm])
    for box in map_layout.lay_out(place, choices, waste, np.array([ACROSS_MM, height_mm])):
        frame = MapFrame(paper, place, box.shown.work, corner + box.corner, box.size_mm)
        box.shown.ground(frame)
        frame.draw_coordinates(in_feet)
        box.shown.marks(frame)
        frame.draw_border(box.shown.title, in_feet)
    maps.draw_key(
        paper, EDGE_MM, corner[1] - KEY_MM / 2 + 0.5, waste is not None, bool(study.settings.pile)
    )
    return float(corner[1] - KEY_MM)


def _draw_title_and_notes(paper: Paper, study: Study, period: int, part: str, notes: str) -> None:
    settings, right, y = study.settings, WIDTH_MM - EDGE_MM, HEIGHT_MM - EDGE_MM - 3
    title = ", ".join(filter(None, [f"Month {period}", settings.plan.month(period)]))
    paper.text(EDGE_MM, y, title, size=16, bold=True, colour=NAVY)
    room_mm = ACROSS_MM - width_mm(title, 16, bold=True) - 8
    paper.text(right, y + 1.5, shortened(settings.name, room_mm, 9, True), "right", 9, bold=True)
    standing = "Accepted" if period <= study.accepted else "Forecast, not yet accepted"
    units = "in feet" if settings.units.is_imperial else "in metres"
    facts = [standing, f"coordinates {units}" if placement(study.model).is_true else "", part]
    paper.text(right, y - 2.4, " · ".join(filter(None, facts)), "right")
    paper.lines([((EDGE_MM, TOP_MM + 1.5), (right, TOP_MM + 1.5))], NAVY, 1.0)
    for number, line in enumerate(wrapped(notes, ACROSS_MM, SMALL_PT)):
        paper.text(EDGE_MM, BOTTOM_MM - 2.6 * (number + 0.9), line, size=SMALL_PT)
    if settings.made_up:
        paper.text(EDGE_MM, EDGE_MM + 1.2, MADE_UP, size=SMALL_PT, bold=True, colour=RED)
