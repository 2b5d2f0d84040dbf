"""Surfer grids: text, binary 6 and binary 7. Rows run from the south."""

import struct
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import Raster
from workbench.errors import Problem
from workbench.exchange.grids.nodes import (
    check_size,
    node_values,
    plain_numerals,
    raster,
    rows_as_text,
)
from workbench.exchange.maps.map_file import reading_as, refusal
from workbench.exchange.tables.text_file import read_text

_BLANK = "1.70141e+38"
_HEADER_6 = struct.Struct("<4s2h6d")
_SECTION_7 = struct.Struct("<4sI")
_GRID_7 = struct.Struct("<2i8d")


def read_surfer_text(path: Path, problems: list[Problem]) -> Raster:
    with reading_as("a Surfer text grid", path):
        text = read_text(path, problems)
        *header, body = text.split(maxsplit=9)
        columns, rows, *edges = plain_numerals(" ".join(header[1:7])).split()
        check_size(path, int(columns), int(rows))
        first_line = text.count("\n", 0, len(text) - len(body)) + 1
        values = node_values(path, body, int(columns), int(rows), first_line)
        return _between(path, values, *map(float, edges))


def read_surfer_6(path: Path, problems: list[Problem]) -> Raster:
    with reading_as("a Surfer 6 grid", path):
        data = path.read_bytes()
        _, columns, rows, *edges = _HEADER_6.unpack_from(data)
        check_size(path, columns, rows)
        values = np.frombuffer(data, "<f4", columns * rows, _HEADER_6.size)
        return _between(path, values.astype(float).reshape(rows, columns), *edges[:4])


def read_surfer_7(path: Path, problems: list[Problem]) -> Raster:
    with reading_as("a Surfer 7 grid", path):
        data = path.read_bytes()
        starts = _sections(data)
        rows, columns, x, y, dx, dy, _, _, turn, blank = _GRID_7.unpack_from(data, starts[b"GRID"])
        check_size(path, columns, rows)
        if turn:
            raise refusal(path, "The grid is rotated.", "Save it square to north, or as XYZ.")
        values = np.frombuffer(data, "<f8", columns * rows, starts[b"DATA"]).reshape(rows, columns)
        if b"FLTI" in starts:
            message, remedy = "The faults in the grid were not read.", "Give them as model.faults."
            problems.append(Problem(message, remedy, path.name, severity="warning"))
        return raster(path, (x, y), (dx, dy), np.where(values == blank, np.nan, values))


def surfer_text(grid: Raster) -> str:
    known = grid.values[~np.isnan(grid.values)]
    ranges = [grid.x, grid.y, known if known.size else np.zeros(1)]
    header = [f"{values.min():.15g} {values.max():.15g}" for values in ranges]
    size = f"{len(grid.x)} {len(grid.y)}"
    return "\n".join(["DSAA", size, *header, *rows_as_text(grid.values, _BLANK), ""])


def _sections(data: bytes) -> dict[bytes, int]:
    """Where the content of the first section with each tag begins."""
    starts: dict[bytes, int] = {}
    at = 0
    while at + _SECTION_7.size <= len(data):
        tag, size = _SECTION_7.unpack_from(data, at)
        starts.setdefault(tag, at + _SECTION_7.size)
        at += _SECTION_7.size + size
    return starts


def _between(path: Path, values: Floats, *edges: float) -> Raster:
    (west, east, south, north), (rows, columns) = edges, values.shape
    step = (east - west) / (columns - 1), (north - south) / (rows - 1)
    return raster(path, (west, south), step, values)
