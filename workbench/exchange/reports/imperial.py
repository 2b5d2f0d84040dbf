"""Results in feet, cubic yards and short tons, converted by the units that they state."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from workbench.exchange.exports.csv_text import csv_text
from workbench.exchange.reports.table import Chart, ReportColumn, ReportTable
from workbench.exchange.tables.formula_guard import unguarded
from workbench.settings.units import CUBIC_YARD, FOOT, IMPERIAL, SHORT_TON

COPIES = {
    f"{stem}.csv": f"{stem}-imperial.csv"
    for stem in (
        "blocks",
        "periods",
        "plant",
        "dig-list",
        "weeks",
        "drill-next",
        "stripping",
        "fleet",
        "reconciliation",
        "planning-blocks",
    )
}
_BY_NAME = {unit.metric: (unit.printed, 1 / unit.size) for unit in IMPERIAL} | {
    "km": ("mi", 1000 / FOOT.size / 5280),
    "kt": ("1,000 ston", 1 / SHORT_TON.size),
}
_UNIT = re.compile(r"(?<![^\s(/])(m³|km|kt|m|t)(?![^\s)/,.;:])")
_AMOUNT = re.compile(  # such as "5 raw t", or "from 7 to 5 m³", where two numbers share a unit
    r"(?<![\w.])(?:(?<=from )(\d[\d,]*) to )?(\d[\d,]*) "
    r"((?:clean |raw |bank |loose )?)(m³|t)(?![\w/])"
)
_COORDINATES = ("x", "y", "z")


def unit_text(unit: str) -> tuple[str, float]:
    """Return a unit such as "m³/raw t" as "yd³/raw ston", with the factor for its values."""
    factor = 1.0
    for found in _UNIT.finditer(unit):
        factor *= _BY_NAME[found[0]][1] ** (-1 if "/" in unit[: found.start()] else 1)
    return _UNIT.sub(lambda found: _BY_NAME[found[0]][0], unit), factor


def sentence(text: str) -> str:
    """Return a sentence with its amounts in t and m³ converted."""

    def converted(found: re.Match[str]) -> str:
        *numbers, kind, unit = found.groups()
        printed, factor = _BY_NAME[unit]
        amounts = (f"{int(number.replace(',', '')) * factor:,.0f}" for number in numbers if number)
        return f"{' to '.join(amounts)} {kind}{printed}"

    return _AMOUNT.sub(converted, text)


def field(metric: ReportColumn) -> ReportColumn:
    """Return a column in imperial units, or itself if its unit needs no converting."""
    unit, factor = unit_text(metric.unit)
    if metric.is_text or factor == 1:
        return metric
    return replace(metric, unit=unit, values=np.asarray(metric.values, dtype=float) * factor)


def table(metric: ReportTable) -> ReportTable:
    """Return a table with its columns, its charts and its note in imperial units."""
    # The workbook finds a chart's columns by identity, so each field is converted only once.
    fields = {id(one): field(one) for one in metric.fields}

    def same(one: ReportColumn) -> ReportColumn:
        return fields.get(id(one)) or field(one)

    def chart(old: Chart) -> Chart:
        series = [replace(line, field=same(line.field)) for line in old.series]
        is_converted = series[0].field is not old.series[0].field
        unit = unit_text(old.unit)[0] if is_converted else old.unit
        return replace(old, unit=unit, x=same(old.x), series=series)

    charts = [chart(old) for old in metric.charts]
    return replace(metric, fields=list(fields.values()), charts=charts, note=sentence(metric.note))


def copies(files: Mapping[str, bytes], qualities: frozenset[str]) -> dict[str, bytes]:
    """Return imperial copies of the files that have units. The originals stay metric."""
    return {
        COPIES[name]: _csv(content.decode(), qualities).encode()
        for name, content in files.items()
        if name in COPIES
    }


def _csv(metric: str, qualities: frozenset[str]) -> str:
    """Return a CSV file's text with each column converted by the end of its name."""
    header, *rows = (list(map(unguarded, row)) for row in csv.reader(io.StringIO(metric)))
    columns = {}
    for index, name in enumerate(header):
        cells = [row[index] for row in rows]
        new_name, factor = (name, 1.0) if name in qualities else _column(name)
        columns[new_name] = cells if factor == 1 else [_cell(cell, factor) for cell in cells]
    return csv_text(columns)


def _column(name: str) -> tuple[str, float]:
    if name in _COORDINATES:
        return name + FOOT.suffix, 1 / FOOT.size
    if name == "strip_ratio":
        return "strip_ratio_yd3_per_ston", SHORT_TON.size / CUBIC_YARD.size
    for unit in IMPERIAL:
        if name.endswith(unit.metric_suffix):
            stem = name.removesuffix(unit.metric_suffix)
            return stem + unit.suffix, unit.size if stem.endswith("_per") else 1 / unit.size
    return name, 1.0


def _cell(cell: str, factor: float) -> str:
    return cell and f"{float(cell) * factor:z.3f}"
