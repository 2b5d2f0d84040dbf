"""A first look at a table: what it seems to hold, and the meaning of each column."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Literal

import numpy as np

from workbench.errors import Problem, without_notes
from workbench.exchange.coal_columns import holds_numbers, quality_name
from workbench.exchange.holes import hole_columns
from workbench.exchange.holes.hole_columns import ENDS, INTERVAL, MEANINGS
from workbench.exchange.holes.hole_tables import by_sample
from workbench.exchange.holes.log_words import is_unnamed, names_rock
from workbench.exchange.tables.heading_words import QUALITY_OF
from workbench.exchange.tables.headings import USUAL_NAME, HeadingGuess, likeness
from workbench.exchange.tables.table import InputTable, name_key
from workbench.exchange.tables.table_file import Sheet, read_sheet
from workbench.settings.holes import IGNORE, HolesSource
from workbench.settings.quality_kinds import kind_by_name

Role = Literal[
    "holes", "wide", "collars", "intervals", "qualities", "survey", "lines", "blocks", "other"
]

PREVIEW_ROWS = 20
MOST_SEAMS = 200  # more means that the wrong column is read as the seam
_OTHER_TABLES = ("block", "raw_t", "clean_t", "bench", "row", "column", "fault", "first", "share")


@dataclass(frozen=True)
class ColumnGuess:
    """A column's guessed meaning and unit, as `HolesSource.columns` and `.units` take them."""

    heading: str
    meaning: str  # one of MEANINGS, a quality or IGNORE; `seam:meaning` if for one seam alone
    unit: str
    doubt: str  # empty where the guess is sure
    is_open: bool = False  # no guess was made, and the planner must say


@dataclass(frozen=True)
class TablePreview:
    """A table's first rows, with guesses at what it and its columns are for."""

    path: Path
    sheet: str | None  # None for text
    sheets: tuple[str, ...]
    decoding: str
    role: Role  # "holes" has a row for each hole and seam, and "intervals" lacks its collars
    columns: tuple[ColumnGuess, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few
    row_count: int
    seams: tuple[str, ...]  # as the table names them, top first
    problems: tuple[Problem, ...]

    @property
    def qualities(self) -> tuple[str, ...]:
        kinds = (column.meaning.rpartition(":")[2] for column in self.columns)
        return tuple(dict.fromkeys(kind for kind in kinds if kind not in (*MEANINGS, IGNORE)))


def preview_table(
    path: Path, sheet: str | None = None, source: HolesSource | None = None
) -> TablePreview:
    """Return a first look at a table, with the corrections in `source`, or raise InputError."""
    source = source or HolesSource(file=path.name)
    problems: list[Problem] = []
    others = (*MEANINGS, *_OTHER_TABLES, *QUALITY_OF.values(), *source.columns)
    found = read_sheet(path, ("hole",), problems, others, sheet, source.encoding, any_header=True)
    written, found = found, by_sample(found, source, problems)[0]
    columns = _columns(found, hole_columns.hole_guesses(found, source, ()), source)
    parts = hole_columns.seam_parts(hole_columns.hole_table(found, source, (), []))
    role = _role(columns)
    if role == "intervals" and found is not written:  # it had several rows for each sample
        role = "qualities"
    return TablePreview(
        path=path,
        sheet=found.name,
        sheets=found.names,
        decoding=found.decoding,
        role=role,
        columns=columns,
        rows=first_rows(found),
        row_count=len(found.body),
        seams=_seams_from_the_top(parts),
        problems=without_notes(problems),
    )


def first_rows(sheet: Sheet) -> tuple[tuple[str, ...], ...]:
    """Return the rows that a preview shows, each with one cell for every heading."""
    width = len(sheet.headings)
    return tuple((*cells, *[""] * width)[:width] for _, cells in sheet.body[:PREVIEW_ROWS])


def as_quality(heading: str) -> tuple[str, str]:
    """Return the quality that a spare column of numbers is taken for, and any doubt about it."""
    name = quality_name(heading)
    return name, "" if kind_by_name(name) else "The column was taken for a quality."


def _columns(
    sheet: Sheet, guesses: list[HeadingGuess], source: HolesSource
) -> tuple[ColumnGuess, ...]:
    units, columns = hole_columns.column_units(sheet.headings, guesses, source), []
    for at, cells in enumerate(sheet.columns()):
        heading, guess, (unit, unit_doubt) = sheet.headings[at], guesses[at], units[at]
        meaning, doubt = guess.meaning, guess.doubt or unit_doubt
        if guess.rival:
            meaning, doubt = IGNORE, guess.rival
        elif not meaning and heading and holds_numbers(cells):
            meaning, doubt = as_quality(heading)
        elif not meaning:
            meaning, doubt = IGNORE, "The column is not read."
        columns.append(ColumnGuess(heading, meaning, unit, doubt, bool(guess.rival)))
    return tuple(columns)


def _role(columns: Sequence[ColumnGuess]) -> Role:
    def has(name: str) -> bool:
        return any(likeness(column.heading, name) >= USUAL_NAME for column in columns)

    kinds = {column.meaning.rpartition(":")[2] for column in columns}
    named = any(c.meaning == "hole" and not c.doubt for c in columns)
    placed, assayed = {"x", "y"} <= kinds, bool(kinds & set(QUALITY_OF.values()))
    if has("raw_t") or has("clean_t") or (has("block") and not named and placed):
        return "blocks"
    if "hole" not in kinds and not placed:
        return "other"
    if "dip" in kinds and not (placed or assayed or kinds & {"seam", "rock", "thickness"}):
        return "survey"
    if kinds & set(INTERVAL):
        if any(":" in column.meaning for column in columns):
            return "wide"
        if placed:
            return "holes"
        return "qualities" if assayed and "seam" not in kinds else "intervals"
    if assayed or ("hole" in kinds and not placed and kinds - {*MEANINGS, IGNORE}):
        return "qualities"
    if placed:
        return "collars" if named or {"hole", "collar"} <= kinds else "lines"
    return "other"


def _seams_from_the_top(parts: Sequence[InputTable]) -> tuple[str, ...]:
    """Order the seams by which lies above which in the holes, as depths vary with the ground."""
    spelling: dict[str, str] = {}
    logs: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for table in parts:
        column = next((name for name in ENDS if name in table), "from")
        is_level = column not in ("from", "to")
        depths = table.metres(column, required=False, signed=is_level) * (-1 if is_level else 1)
        holes, seams = table.column("hole"), table.column("seam")
        for hole, seam, depth in zip(holes, seams, depths, strict=True):
            if not is_unnamed(seam) and not names_rock(seam):
                seam = spelling.setdefault(name_key(seam), seam)
                if np.isfinite(depth):
                    logs[name_key(hole)].append((depth, seam))
    above: dict[str, dict[str, int]] = {seam: defaultdict(int) for seam in spelling.values()}
    depths_of = defaultdict(list)
    for log in logs.values():
        for (_, upper), (_, lower) in pairwise(sorted(log)):
            above[lower][upper] += upper != lower
        for depth, seam in log:
            depths_of[seam].append(depth)
    left = sorted(above, key=lambda seam: fmean(depths_of[seam] or [np.inf]))
    order = []
    while 0 < len(left) <= MOST_SEAMS:
        order.append(min(left, key=lambda seam: sum(above[seam].get(other, 0) for other in left)))
        left.remove(order[-1])
    return (*order, *left)
