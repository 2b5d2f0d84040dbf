"""The Excel workbook: a summary, and then one sheet a table, with native charts."""

import io
import math
import textwrap
from datetime import datetime
from typing import Any

import numpy as np
import xlsxwriter

from workbench.exchange.reports.assumptions import MADE_UP
from workbench.exchange.reports.colours import BLUE, NAVY, RED
from workbench.exchange.reports.contents import ReportContents
from workbench.exchange.reports.table import Chart, ReportColumn, ReportTable, Series, printable
from workbench.progress import SILENT, Progress

HEADING_ROW = 3
A4 = 9  # Excel's number for this paper
WIDEST = 90  # characters of a column; longer texts wrap
LINE_PT = 15
CHART_ROWS = 24
INDENTED = {"align": "left", "indent": 1}
HEADING = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
RULED = {"bottom": 1, "bottom_color": "#dde1e6"}


def workbook_bytes(contents: ReportContents, progress: Progress = SILENT) -> bytes:
    """Return the file of the workbook. The same contents give the same bytes."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        # Without a date of its own the file would hold the time of writing.
        book.set_properties({"title": printable(contents.name), "created": datetime(2000, 1, 1)})
        writer = _Writer(book, contents)
        writer.add_summary()
        writer.add_charts()
        for table in contents.tables:
            progress.check()
            writer.add_table(table)
    return file.getvalue()


class _Writer:
    """The writer of sheets. Texts go in as strings, so none becomes a formula, link or number."""

    def __init__(self, book: Any, contents: ReportContents) -> None:
        self.book, self.contents = book, contents

    def add_summary(self) -> None:
        contents = self.contents
        sheet = self._sheet("Summary", contents.name, contents.scope, [44, 44])
        sheet.set_portrait()
        row = HEADING_ROW
        for figure in contents.figures:
            _put(sheet, row, 0, figure.heading, self._style(**RULED))
            sheet.write_number(row, 1, figure.values[0], self._cell(figure, bold=True, **RULED))
            row += 1
        sentences = [(MADE_UP, RED)] if contents.made_up else []
        sentences += [(text, "black") for text in (*contents.findings, *contents.notes)]
        for sentence, colour in sentences:
            row += 1
            self._paragraph(sheet, row, sentence, [44, 44], font_color=colour)
        row += 2
        for column, heading in enumerate(("Sheet", "Holds")):
            _put(sheet, row, column, heading, self._heading("left"))
        link = self._style(font_color=BLUE, underline=1, **INDENTED)
        for at, table in enumerate(contents.tables, row + 1):
            sheet.write_url(at, 0, f"internal:'{table.sheet}'!A1", link, table.sheet)
            _put(sheet, at, 1, table.title, self._style(**INDENTED))

    def add_charts(self) -> None:
        sheet = self._sheet("Charts", "Charts", "Each is drawn from a later sheet.", [112])
        sheet.set_landscape()
        charts = [(table, chart) for table in self.contents.tables for chart in table.charts]
        rows = [HEADING_ROW + CHART_ROWS * at for at in range(len(charts) + 1)]
        for row, (table, chart) in zip(rows, charts, strict=False):
            _put(sheet, row, 0, chart.title, self._style(bold=True, font_color=NAVY, font_size=12))
            sheet.insert_chart(row + 1, 0, self._chart(table, chart))
        sheet.set_h_pagebreaks(rows[1:-1])
        sheet.print_area(0, 0, rows[-1] - 1, 0)

    def add_table(self, table: ReportTable) -> None:
        widths = [_width(field) for field in table.fields]
        sheet = self._sheet(table.sheet, table.title, table.note, widths)
        headings = zip(table.fields, widths, strict=True)
        lines = max(_lines(field.unbroken_heading, width - 1) for field, width in headings)
        sheet.set_row(HEADING_ROW, LINE_PT * lines + 4)
        for column, field in enumerate(table.fields):
            align = "left" if field.is_text else "right"
            _put(sheet, HEADING_ROW, column, field.unbroken_heading, self._heading(align))
            self._add_values(sheet, column, field, set(table.totals), widths[column] == WIDEST)
        sheet.freeze_panes(HEADING_ROW + 1, table.keys)
        sheet.repeat_rows(HEADING_ROW)
        if table.keys > 1 and not table.totals:
            sheet.autofilter(HEADING_ROW, 0, HEADING_ROW + len(table), len(widths) - 1)

    def _add_values(
        self, sheet: Any, column: int, field: ReportColumn, totals: set[int], wraps: bool
    ) -> None:
        plain = self._cell(field, text_wrap=wraps, **RULED)
        total = self._cell(field, bold=True, top=1, bg_color="#e8eef3")
        values = field.values.tolist() if isinstance(field.values, np.ndarray) else field.values
        for at, value in enumerate(values):
            row, style = HEADING_ROW + 1 + at, total if at in totals else plain
            if isinstance(value, str):
                _put(sheet, row, column, value, style)
            elif math.isfinite(value):
                sheet.write_number(row, column, round(value, 6) + 0, style)
            else:
                sheet.write_blank(row, column, None, style)

    def _sheet(self, name: str, title: str, note: str, widths: list[int]) -> Any:
        sheet = self.book.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        _put(sheet, 0, 0, title, self._style(bold=True, font_size=15, font_color=NAVY))
        sheet.set_row(0, 24)
        self._paragraph(sheet, 1, note, widths, font_color="#566270")
        sheet.set_row(2, 6)
        sheet.hide_gridlines(2)
        sheet.set_paper(A4)
        if sum(widths) > 110:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        mine = printable(self.contents.name)[:60].replace("&", "&&")
        prefix = "Made-up data: " if self.contents.made_up else ""
        sheet.set_footer(f"&L{prefix}{mine}&R&A, page &P of &N")
        return sheet

    def _paragraph(self, sheet: Any, row: int, text: str, widths: list[int], **look: Any) -> None:
        style = self._style(text_wrap=True, **look)
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", style)
        _put(sheet, row, 0, text, style)
        sheet.set_row(row, LINE_PT * _lines(text, sum(widths)) + 2)

    def _style(self, **look: Any) -> Any:
        return self.book.add_format({"valign": "top", **look})

    def _heading(self, align: str) -> Any:
        return self._style(**HEADING, align=align, indent=int(align == "left"))

    def _cell(self, field: ReportColumn, **look: Any) -> Any:
        indent = INDENTED if field.is_text else {}
        return self._style(num_format=_number_format(field), **indent, **look)

    def _chart(self, table: ReportTable, chart: Chart) -> Any:
        bars = [series for series in chart.series if series.style == "bar"]
        curve = {"type": "scatter", "subtype": "straight"} if chart.is_curve else {"type": "line"}
        lines = self.book.add_chart(curve)
        drawn = self.book.add_chart({"type": "column", "subtype": "stacked"}) if bars else lines
        for series in chart.series:
            (drawn if series in bars else lines).add_series(_series(table, chart, series))
            if series.on_right:
                lines.set_y2_axis({"name": _heading_cell(table, series.field)})
        if bars and len(bars) < len(chart.series):
            drawn.combine(lines)
        x_axis: dict[str, Any] = {"name": _heading_cell(table, chart.x), "label_position": "low"}
        if chart.is_curve:
            x_axis |= {"min": min(chart.x.values), "max": max(chart.x.values)}
            x_axis["num_format"] = _number_format(chart.x)
        else:
            x_axis["interval_unit"] = math.ceil(table.charted_rows / 7)
            x_axis["major_tick_mark"] = "none"
        drawn.set_x_axis(x_axis)
        # XlsxWriter reads a name that looks like a cell reference as one.
        unit = printable(chart.unit).replace("!", "!\u200b")
        grid = {"visible": True, "line": {"color": "#e2e6ea"}}
        y_axis = {"name": unit, "major_gridlines": grid, "line": {"none": True}}
        is_count = chart.is_count and np.max(bars[0].field.values) < 10
        y_axis["num_format"] = _number_format(chart.series[0].field)
        drawn.set_y_axis(y_axis | ({"major_unit": 1} if is_count else {}))
        drawn.set_title({"none": True})
        drawn.set_legend({"position": "bottom"})
        drawn.set_size({"width": 780, "height": 20 * (CHART_ROWS - 2)})
        return drawn


def _put(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = printable(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass it on as XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _heading_cell(table: ReportTable, field: ReportColumn) -> list[str | int]:
    return [table.sheet, HEADING_ROW, table.fields.index(field)]


def _series(table: ReportTable, chart: Chart, series: Series) -> dict[str, Any]:
    def cells(field: ReportColumn) -> list[str | int]:
        first, column = HEADING_ROW + 1 + chart.first_row, table.fields.index(field)
        return [table.sheet, first, column, HEADING_ROW + table.charted_rows, column]

    looks: dict[str, dict[str, Any]] = {
        "bar": {"fill": {"color": series.colour}, "gap": 40 if len(table) < 60 else 0},
        "line": {"line": {"color": series.colour, "width": 1.5}},
        "range": {"line": {"color": series.colour, "width": 0.75}},
        "limit": {"line": {"color": series.colour, "width": 1, "dash_type": "dash"}},
    }
    return {
        "name": _heading_cell(table, series.field),
        "categories": cells(chart.x),
        "values": cells(series.field),
        "y2_axis": series.on_right,
        **looks[series.style],
    }


def _number_format(field: ReportColumn) -> str:
    if field.is_text:
        return "@" if max(len(str(text)) for text in field.values) < 255 else "General"
    digits = "#,##0." + "0" * field.decimals if field.decimals else "#,##0"
    return digits + "%" if field.is_share else digits


def _width(field: ReportColumn) -> int:
    """Return a column's width in characters, such that its heading takes about two lines."""
    return min(max(field.least_width + 4, min(len(field.heading) // 2 + 5, 24)), WIDEST)


def _lines(text: str, width: int) -> int:
    return max(len(textwrap.wrap(text, width)), 1)
