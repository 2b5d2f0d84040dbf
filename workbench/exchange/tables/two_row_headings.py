"""Headings in two rows, of which the upper names groups of columns, as Product over Tonnes."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from workbench.exchange.tables.heading_words import QUALITY_OF
from workbench.exchange.tables.headings import (
    CUBIC_METRES_IN,
    METRES_IN,
    TONNES_IN,
    compact,
    parse_heading,
    unit_named,
)
from workbench.exchange.tables.numerals import readings
from workbench.exchange.tables.table import Row
from workbench.exchange.tables.text_rows import Fit, header_index
from workbench.settings.quality import basis_named

Groups = Sequence[range]  # the columns, from 0, under each name of the upper row

_MEASURES = {*METRES_IN, *TONNES_IN, *CUBIC_METRES_IN}
# Groups that change what the headings under them mean: the tonnes of waste are no coal.
_MATERIAL = re.compile(
    r"(product|prod|clean|washed|saleable|raw|rom|insitu|feed)(coal)?(quality|qualities)?"
    r"|waste|(over|inter|mid)burden"
)
_FILLER = re.compile(r"(?i)\s+(coal\s+)?qualit(y|ies)$|\s+coal$")


def joined_headings(upper: list[str], lower: list[str], groups: Groups, fit: Fit) -> list[str]:
    """Return one heading for each column. A group's name is kept only where it says something."""
    width = max(len(upper), len(lower))
    upper, lower = ([*cells, *[""] * (width - len(cells))] for cells in (upper, lower))
    headings = [low or top for top, low in zip(upper, lower, strict=True)]
    uses = Counter(compact(parse_heading(heading).stem) for heading in headings)
    grouped = {column for columns in groups for column in columns}
    alone = [range(at, at + 1) for at in range(width) if at not in grouped]
    for columns in (*groups, *alone):
        name, own = upper[columns.start], {at: lower[at] for at in columns if at < width}
        if name and all(own.values()):
            for at, heading in _under(name, own, uses, fit).items():
                headings[at] = heading
    return headings


def are_headings(cells: list[str], columns: range) -> bool:
    """Return whether a row has no number, and a word in each of these columns, not all units."""
    words = [cell for cell in cells[columns.start : columns.stop] if cell]
    is_named = len(words) == len(columns) and not all(map(unit_named, words))
    return is_named and not any(map(readings, cells))


def with_unmerged_groups_joined(rows: list[Row], fit: Fit) -> list[Row]:
    """Return the rows with two rows of headings made one, where only gaps show the groups.

    That is how a spreadsheet saves merged headings as text: the first columns are named in the
    upper row alone, and each group's name stands over its first column.
    """
    header = header_index(rows, fit)
    for at in range(max(header - 1, 0), min(header + 1, len(rows) - 1)):
        (_, upper), (line, lower) = rows[at], rows[at + 1]
        starts = [column for column, cell in enumerate(upper) if cell]
        if not starts or any(lower[: starts[0] + 1]) or not fit([upper[starts[0]]]):
            continue
        ends = [*starts[1:], max(len(lower), len(upper))]
        groups = [range(start, end) for start, end in zip(starts, ends, strict=True)]
        groups = [of for of in groups if len(of) > 1 and are_headings(lower, of)]
        if groups:
            return [*rows[:at], (line, joined_headings(upper, lower, groups, fit)), *rows[at + 2 :]]
    return rows


def _under(name: str, own: Mapping[int, str], uses: Mapping[str, int], fit: Fit) -> dict[int, str]:
    """Return the headings of one group. `uses` counts the columns that have each heading."""
    group = parse_heading(name)
    unit, stem = unit_named(name) or group.unit, "" if unit_named(name) else group.stem
    basis = name if basis_named(name) else group.basis
    is_repeated = any(uses.get(compact(parse_heading(text).stem), 0) > 1 for text in own.values())
    is_quality = compact(stem) in QUALITY_OF
    headings = {}
    for at, text in own.items():
        heading = text
        if unit_named(text) or (is_quality and basis_named(text)):
            heading = f"{name} ({text})"
        elif is_quality and _MATERIAL.fullmatch(compact(text)):
            heading = f"{text} {name}"
        elif stem and not basis_named(name):
            heading = _joined(stem, text, is_repeated, fit)
        if basis and not parse_heading(heading).basis and compact(text) != compact(name):
            heading += f" ({basis})"
        if (unit in _MEASURES or is_quality) and unit and not parse_heading(heading).unit:
            heading += f" ({unit})"
        headings[at] = heading
    return headings


def _joined(name: str, text: str, is_repeated: bool, fit: Fit) -> str:
    """Return a heading with the name of its group if the two mean more than it does alone."""
    if compact(name) in compact(text):
        return text
    if _MATERIAL.fullmatch(compact(name)):
        return f"{_FILLER.sub('', name)} {text}"
    known = [both for both in (f"{name} {text}", f"{text} {name}") if fit([both])]
    if known:
        return known[0]
    return f"{name} {text}" if is_repeated else text
