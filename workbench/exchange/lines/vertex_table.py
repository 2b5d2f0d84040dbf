"""A table with a row for each vertex or point."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from workbench.errors import InputError, Problem, any_error, note
from workbench.exchange.lines.drawing import Drawing, Feature
from workbench.exchange.tables.headings import METRES_IN
from workbench.exchange.tables.table import InputTable, name_key
from workbench.exchange.tables.table_file import read_table
from workbench.settings.notation import Notation

LINE_COLUMNS = ("fault", "ring", "polygon", "contour", "line", "string", "segment", "part", "layer")
HEIGHT_COLUMNS = ("z", "elevation", "elev", "height", "level", "rl", "collar")


def read_vertex_table(
    path: Path,
    problems: list[Problem],
    by: Sequence[str] = (),
    value: str | None = None,
    notation: Notation | None = None,
) -> Drawing:
    """Read rows that agree in the LINE_COLUMNS and `by` columns as one feature. `value` is z."""
    found: list[Problem] = []
    height = value or "z"
    columns = ("x", "y", *filter(None, [value]))
    table = read_table(path, columns, found, (height, *by), notation=notation)
    if height not in table:
        height = next((name for name in HEIGHT_COLUMNS if name in table), height)
    headed_m = [METRES_IN.get(table.units.get(name_key(of), "")) for of in ("x", "y", height)]
    vertices = np.column_stack(
        [table.numbers(of, of != height, signed=True) for of in ("x", "y", height)]
    )
    vertices *= [metres or 1 for metres in headed_m[:2]] + [1]
    names = [name for name in dict.fromkeys(map(name_key, (*LINE_COLUMNS, *by))) if name in table]
    names = [name for name in names if name in ("fault", *by) or not _counts_rows(table, name)]
    labels = [table.texts(name, required=name in ("fault", "ring")).tolist() for name in names]
    if any_error(found):
        raise InputError(found)
    problems += found
    problems += _column_notes(table, height, names)
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(table)):
        groups.setdefault(tuple(label[row] for label in labels), []).append(row)
    features = []
    for key, rows in groups.items():
        attributes, lines = dict(zip(names, key, strict=True)), [table.lines[row] for row in rows]
        features.append(Feature("rows", vertices[rows], attributes, rows=lines))
    return Drawing(path.name, features, None, headed_m[0], headed_m[2], (), table.heading(height))


def _column_notes(table: InputTable, height: str, labels: list[str]) -> Iterator[Problem]:
    """Yield a note of what each column is read as, or that it is not."""
    meanings = dict.fromkeys(labels, "the name of the line or point")
    meanings |= {"x": "the easting", "y": "the northing", name_key(height): "the point's value"}
    for key, heading in table.headings.items():
        if key not in meanings:
            yield note("Not needed.", file=table.file, column=heading, kind="column", unused=True)
            continue
        unit = f", in {table.units[key]}" if table.units.get(key) else ""
        message = f"Read as {meanings[key]}{unit}."
        yield note(message, file=table.file, column=heading, kind="column")


def _counts_rows(table: InputTable, column: str) -> bool:
    """Return whether each row has a value of its own, as where `line` numbers the corners."""
    return len(set(table.column(column))) == len(table)
