"""Where each hole is, from every table that says so."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.errors import InputError, Problem
from workbench.exchange.holes.hole_columns import PLACE
from workbench.exchange.tables.table import InputTable, name_key

MAX_HOLES = 50_000
SAME_POINT_M = 0.01  # tables may round one collar differently

Where = tuple[InputTable, int]  # a row of a table


def row_named(where: Where, beside: InputTable) -> str:
    """Return words such as "row 7", with the file's name if it is not that of `beside`."""
    table, row = where
    name = f"row {table.lines[row]}"
    return name if table.file == beside.file else f"{name} of {table.file}"


def natural_key(name: str) -> tuple[str, ...]:
    """Return a key that sorts H2 before H10, and is the same for H-007 and h7."""
    parts = re.findall(r"\d+|[^\W\d_]+", name.casefold())
    return tuple(part.lstrip("0").zfill(20) if part.isdigit() else part for part in parts)


@dataclass
class Collars:
    """The holes met so far in any table, with their places in metres."""

    names: list[str] = field(default_factory=list)
    rows: list[Where] = field(default_factory=list)  # the first of each hole
    places: list[list[float]] = field(default_factory=list)  # x, y and collar
    _by_key: dict[str, int] = field(default_factory=dict)
    _given_in: dict[tuple[int, int], Where] = field(default_factory=dict)
    _length_m: dict[int, float] = field(default_factory=dict)

    def add(self, table: InputTable) -> Ints:
        """Add a table's holes, and return each row's index among all holes, or -1 for no name."""
        names = table.texts("hole").tolist()
        alike = self._by_natural_key()
        index_of, keys = {"": -1}, set(map(name_key, set(names)))
        if len(keys) > MAX_HOLES:
            message = f"There are more than {MAX_HOLES:,} holes."
            raise InputError.of(message, "Keep those in and round the pit.", table.file)
        for row, name in enumerate(names):
            if name not in index_of:
                others = alike.get(natural_key(name), []) if alike else []
                others = [at for at in others if name_key(self.names[at]) not in keys]
                index_of[name] = self._index(name, (table, row), others)
        holes = np.array([index_of[name] for name in names], dtype=np.int64)
        for axis, column in enumerate(PLACE):
            self._locate(table, holes, axis, column)
        length_m = table.metres("depth", required=False)
        for row in np.flatnonzero((holes >= 0) & (length_m > 0)).tolist():
            self._length_m.setdefault(int(holes[row]), length_m[row])
        return holes

    def find(self, names: Sequence[str]) -> Ints:
        """Return the index of each hole, whatever its zeros and punctuation, or -1 if it is new."""
        alike = self._by_natural_key()
        index_of = {}
        for name in set(names):
            others = alike.get(natural_key(name), [])
            index_of[name] = self._by_key.get(name_key(name), others[0] if len(others) == 1 else -1)
        return np.array([index_of[name] for name in names], dtype=np.int64)

    def lengths_m(self) -> Floats:
        """Return the length of each hole in metres, or NaN where no table gives it."""
        return np.array([self._length_m.get(at, np.nan) for at in range(len(self.names))])

    def place(self) -> Floats:
        """Return the places as [hole, (x, y, collar)] in metres, with NaN where unknown."""
        return np.array(self.places, dtype=np.float64).reshape(-1, 3)

    def check(self, tables: Sequence[InputTable], need_collars: Collection[int]) -> None:
        """Report holes that lack a coordinate. Call this once every table is added."""
        in_error = {(p.file, p.row) for p in tables[0].problems if p.severity == "error"}
        given = [column for column in PLACE if any(column in table for table in tables)]
        for hole, ((table, row), place) in enumerate(zip(self.rows, self.places, strict=True)):
            lacking = [column for column in given if math.isnan(place[PLACE.index(column)])]
            if not lacking or (table.file, table.lines[row]) in in_error:
                continue
            if lacking == ["collar"]:
                if hole in need_collars:
                    message = "The collar is unknown, so depths in this hole place no seam."
                    table.warn(row, "collar", message, "Give its elevation.", "no collar")
            elif lacking[0] in table:
                table.report(row, lacking[0], "The value is missing.", "Fill it in.")
            else:
                remedy = f"Add it to {tables[0].file}, or correct its name."
                table.report(row, "hole", "The hole has no collar.", remedy)

    def located(self, problem: Problem) -> tuple[float, float] | None:
        """Return the (x, y) of the hole that a problem names, if that is known."""
        if (index := self._by_key.get(name_key(problem.hole))) is None:
            return None
        x, y, _ = self.places[index]
        return (x, y) if np.isfinite(x + y) else None

    def _by_natural_key(self) -> dict[tuple[str, ...], list[int]]:
        alike: dict[tuple[str, ...], list[int]] = {}
        for index, name in enumerate(self.names):
            alike.setdefault(natural_key(name), []).append(index)
        return alike

    def _index(self, name: str, where: Where, alike: Sequence[int]) -> int:
        """Return a hole's index, adding it if new. `alike` differ only in zeros and punctuation."""
        key, (table, row) = name_key(name), where
        if key not in self._by_key and len(alike) == 1:
            self._by_key[key] = alike[0]
            message = f"The hole was taken for {self.names[alike[0]]}."
            table.warn(
                row, "hole", message, "Spell it alike in every table.", "hole spelt otherwise"
            )
        elif key not in self._by_key:
            self._by_key[key] = len(self.names)
            self.names.append(name)
            self.rows.append(where)
            self.places.append([np.nan] * 3)
        return self._by_key[key]

    def _locate(self, table: InputTable, holes: Ints, axis: int, column: str) -> None:
        values = table.metres(column, required=False, signed=True)
        for row in np.flatnonzero((holes >= 0) & ~np.isnan(values)).tolist():
            hole, value = int(holes[row]), float(values[row])
            if (hole, axis) not in self._given_in:
                self._given_in[hole, axis], self.places[hole][axis] = (table, row), value
            elif abs(value - (first := self.places[hole][axis])) > SAME_POINT_M:
                message = (
                    f"The hole has two collars: {value:.10g} here, "
                    f"and {first:.10g} in {row_named(self._given_in[hole, axis], table)}."
                )
                table.report(row, column, message, "Correct one, or rename one of the holes.")
