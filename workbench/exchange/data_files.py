"""The data files that a mine.toml names, each handed to its reader."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.float_sink import FloatSinkFile
from workbench.deposit.survey import GivenSurface, Holes, Survey
from workbench.errors import InputError, Problem
from workbench.exchange.blocks.blocks_file import read_blocks
from workbench.exchange.float_sink.float_sink_file import read_float_sink
from workbench.exchange.holes.holes_file import read_collars, read_holes
from workbench.exchange.maps.map_checks import Placed, misplaced, places_of
from workbench.exchange.maps.outline_file import read_boundary, read_faults
from workbench.exchange.maps.surface_file import read_surface, read_survey
from workbench.exchange.mine_toml.imperial_keys import Key
from workbench.exchange.mine_toml.settings_file import SettingsFile
from workbench.exchange.paths import find_file
from workbench.exchange.tables.table import name_key
from workbench.exchange.tables.table_file import NoRowsError
from workbench.settings.blocks import BlocksSource
from workbench.settings.geometry import LineSource, SurfaceSource, SurveySource
from workbench.settings.holes import HolesSource
from workbench.settings.mine import Settings

Data = TypeVar("Data")
Source = TypeVar("Source", bound=LineSource)
Section = TypeVar("Section", bound=BaseModel)
RowReader = Callable[[Path, list[str], list[Problem]], tuple[Data, ...]]
Rings = tuple[Floats, ...]

MISSING_FILE = "missing file"  # the kind of the problem that a named file is not there
MAY_BE_EMPTY = (("model", "faults"), ("plan", "frames"), ("opening", "mined"))


@dataclass(frozen=True)
class DataFiles:
    """The reader of the files that the settings name. It adds what is amiss to `problems`."""

    file: SettingsFile
    settings: Settings | None  # where they are valid
    problems: list[Problem]
    placed: list[Placed] = field(default_factory=list)  # each file of geometry read so far

    def blocks(self) -> Blocks | None:
        """Return the block model, or None if none is named or it cannot be read."""
        known = self.seam_names(), self._qualities()
        source = _valid(BlocksSource, self.file.get("blocks"))
        return self._read(
            ("blocks", "file"),
            lambda path, found: read_blocks(path, *known, found, self.settings, source),
        )

    def survey(self) -> Survey | None:
        """Return the holes, surfaces and lines; None for a block model or unreadable holes."""
        if self.file.get("blocks") is not None and self.file.get("holes") is None:
            return None
        lines = replace(self, problems=[])  # the holes need the boundaries, but are reported first
        surfaces, boundaries = self._surfaces(), lines._rings("boundary")
        holes = _no_holes() if self.file.get("holes") is None else self._holes(boundaries)
        self.problems.extend(lines.problems)
        survey = self._with_lines(holes or _no_holes(), surfaces, boundaries)
        return None if holes is None else survey

    def survey_to_map(self) -> Survey | None:
        """Return whatever can be read, down to the collars alone. It is not fit for modelling."""
        survey = self.survey()
        if survey is not None or self.file.get("holes") is None:
            return survey
        holes = None
        if source := _valid(HolesSource, self.file.get("holes")):
            key = "holes", "collars" if source.collars else "file"
            holes = self._read(key, lambda path, _: read_collars(path, source))
        return self._with_lines(holes or _no_holes(), self._surfaces(), self._rings("boundary"))

    def _rings(self, key: str) -> dict[str, Rings]:
        """Return the rings in the file that each seam names under `key`, by the seam's name."""
        return {
            name: rings
            for at, name in enumerate(self.seam_names())
            if (rings := self._geometry(("seam", at, key), LineSource, read_boundary, list))
        }

    def _with_lines(
        self, holes: Holes, surfaces: tuple[GivenSurface, ...], boundaries: dict[str, Rings]
    ) -> Survey:
        mined = self._rings("mined")
        faults = self._geometry(("model", "faults"), LineSource, read_faults, dict.values)
        opening = self._geometry(
            ("opening", "surface"), SurveySource, read_survey, lambda of: [places_of(of)]
        )
        self.problems.extend(misplaced(self.placed, holes))
        return Survey(
            holes,
            boundaries,
            faults or {},
            surfaces=surfaces,
            mined_outlines=mined,
            opening_surface=opening,
        )

    def _surfaces(self) -> tuple[GivenSurface, ...]:
        spelt = {name_key(name): name for name in self._qualities()}  # as the contract has them

        def read(path: Path, source: SurfaceSource, found: list[Problem]) -> GivenSurface:
            surface = read_surface(path, source, found, self.settings)
            return replace(surface, part=spelt.get(name_key(surface.part), surface.part))

        surfaces = [
            self._geometry(("surface", n), SurfaceSource, read, lambda s: [places_of(s)])
            for n in self._entries("surface")
        ]
        return tuple(filter(None, surfaces))

    def _geometry(
        self,
        key: Key,
        kind: type[Source],
        read: Callable[[Path, Source, list[Problem]], Data],
        places: Callable[[Data], Iterable[Floats]],
    ) -> Data | None:
        """Return what `read` makes of the file at `key`: a file's name, or a table with `file`."""
        given = self.file.get(*key)
        is_table = isinstance(given, dict)
        if (source := _valid(kind, given if is_table else {"file": given})) is None:
            return None
        file_key = (*key, "file") if is_table else key
        data = self._read(file_key, lambda path, found: read(path, source, found))
        if data:
            self.placed.append((Path(source.file).name, np.vstack(list(places(data)))))
        return data

    def _holes(self, boundaries: dict[str, Rings]) -> Holes | None:
        if (source := _valid(HolesSource, self.file.get("holes"))) is None:
            return None

        def locate(*key: str | int) -> Path | None:
            return self._read(("holes", *key), lambda path, _: path)

        names = self.seam_names()
        mapped = {
            name_key(str(self.file.get("surface", n, "part"))) for n in self._entries("surface")
        }
        qualities = [name for name in self._qualities() if name_key(name) not in mapped]
        return self._read(
            ("holes", "file"),
            lambda _, found: read_holes(
                source, locate, names, qualities, found, self.settings, boundaries
            ),
        )

    def rows(self, key: Key, read: RowReader[Data]) -> tuple[Data, ...]:
        """Return the time frames or mined blocks in the file that `key` names, if there is one."""
        return self._read(key, lambda path, found: read(path, self.seam_names(), found)) or ()

    def float_sink(self, source: Survey | Blocks | None) -> FloatSinkFile | None:
        """Return the float-sink tests of this coal, or None if none are named or can be read."""
        if (settings := self.settings) is None:
            return None
        return self._read(
            ("plant", "washability"),
            lambda path, found: read_float_sink(path, settings, source, found),
        )

    def seam_names(self) -> list[str]:
        names = [self.file.get("seam", index, "name") for index in self._entries("seam")]
        return [] if None in names else [str(name) for name in names]

    def _entries(self, section: str) -> range:
        entries = self.file.get(section)
        return range(len(entries) if isinstance(entries, list) else 0)

    def _qualities(self) -> list[str]:
        """Return the names of the qualities without which the contract cannot be judged."""
        if self.settings is not None:
            return self.settings.needed_qualities()
        limits = self.file.get("contract", "quality")
        return list(limits) if isinstance(limits, dict) else []

    def _read(self, key: Key, read: Callable[[Path, list[Problem]], Data]) -> Data | None:
        """Return what `read` makes of the file that `key` names, or None. Problems are noted."""
        name = self.file.get(*key)
        if not isinstance(name, str | int | float):
            return None
        path = find_file(self.file.path.parent, str(name))
        if path is None:
            remedy = f"Check the name. Paths start from the folder of {self.file.path.name}."
            problem = self.file.problem(key, f"There is no file '{name}'.", remedy)
            self.problems.append(replace(problem, kind=MISSING_FILE))
            return None
        found: list[Problem] = []
        try:
            return read(path, found)
        except InputError as error:
            if isinstance(error, NoRowsError) and key[:2] in MAY_BE_EMPTY:
                remedy = "Add its data, or remove its key from mine.toml."
                found += [
                    replace(of, remedy=remedy, severity="warning", kind="empty table")
                    for of in error.problems
                ]
            else:
                found += (*error.problems, *error.notes)
            return None
        finally:
            self.problems.extend(sorted(found, key=lambda each: (each.file, each.row or 0)))


def _valid(kind: type[Section], content: object) -> Section | None:
    """Return the settings of one section, or None. `SettingsFile.validate` reports the errors."""
    try:
        return kind.model_validate(content)
    except ValidationError:
        return None


def _no_holes() -> Holes:
    none = np.empty(0)
    return Holes(none.astype(str), none, none, none, none.astype(np.int64), none, none, {})
