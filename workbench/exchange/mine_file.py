"""Reading a mine: mine.toml and the data files that it names."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import numpy as np
from pydantic import ValidationError

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.hole_checks import collars_off_the_ground
from workbench.deposit.mined import MinedLine
from workbench.deposit.opening import stock_conflicts
from workbench.deposit.survey import GivenSurface, Holes, Survey
from workbench.errors import InputError, Problem
from workbench.exchange.blocks_file import read_blocks
from workbench.exchange.frames_file import read_frames
from workbench.exchange.holes.holes_file import read_holes
from workbench.exchange.lines.registry import files_read_with
from workbench.exchange.maps.map_checks import Placed, misplaced, places_of
from workbench.exchange.maps.outline_file import read_boundary, read_faults
from workbench.exchange.maps.surface_file import read_surface
from workbench.exchange.opening_file import read_mined
from workbench.exchange.settings_file import Key, SettingsFile
from workbench.exchange.tables.table import name_key
from workbench.schedule.frames import FrameLine
from workbench.settings.geometry import LENGTHS, LineSource, SurfaceSource
from workbench.settings.holes import HolesSource
from workbench.settings.mine import Settings
from workbench.study.state import Mine

Data = TypeVar("Data")
Source = TypeVar("Source", bound=LineSource)


def read_mine(path: Path) -> Mine:
    """Raises InputError with every problem of every file, if any of them is an error."""
    problems: list[Problem] = []
    file = SettingsFile.read(Path(path), problems)
    settings = file.validate(problems)
    files = _DataFiles(file, settings, problems)
    survey, blocks = files.survey(), files.blocks()
    source = survey if blocks is None else blocks
    frame_lines = files.frame_lines()
    mined_lines = files.mined_lines()
    if settings is not None and source is not None:
        qualities = list(source.quality) if isinstance(source, Blocks) else _qualities_of(source)
        problems += [file.problem(*conflict) for conflict in stock_conflicts(settings, qualities)]
    if settings is not None and settings.holes is not None and survey is not None:
        problems += collars_off_the_ground(survey, settings.holes.file)
    unique = tuple(dict.fromkeys(problems))  # two seams may share a boundary file
    if settings is None or source is None or any(p.severity == "error" for p in unique):
        raise InputError(unique)
    return Mine(settings, replace(source, mined_lines=mined_lines), unique, frame_lines)


def named_files(path: Path) -> list[Path]:
    """The data files that a mine.toml names and that exist. Empty if it cannot be read."""
    try:
        content = SettingsFile.read(path, []).content
    except InputError:
        return []
    names = [name for name in _texts(content) if Path(name).suffix]
    named = [found for name in names if (found := _locate(path.parent, name))]
    return [file for found in named for file in (found, *files_read_with(found))]


def _qualities_of(survey: Survey) -> list[str]:
    mapped = [surface.part for surface in survey.surfaces if surface.part not in LENGTHS]
    return list(dict.fromkeys([*survey.holes.quality, *mapped]))


def _no_holes() -> Holes:
    none = np.empty(0)
    return Holes(none.astype(str), none, none, none, none.astype(np.int64), none, none, {})


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)


@dataclass(frozen=True)
class _DataFiles:
    """Reads what the settings name, as far as they can be understood."""

    file: SettingsFile
    settings: Settings | None  # where they are valid
    problems: list[Problem]
    placed: list[Placed] = field(default_factory=list)  # each file of geometry read so far

    def blocks(self) -> Blocks | None:
        return self._read(
            ("blocks", "file"),
            lambda path, found: read_blocks(
                path, self._seam_names(), self._qualities(), found, self.settings
            ),
        )

    def survey(self) -> Survey | None:
        if self.file.get("blocks") is not None and self.file.get("holes") is None:
            return None
        names = self._seam_names()
        surfaces = self._surfaces()
        holes = _no_holes() if self.file.get("holes") is None else self._holes(surfaces)
        boundaries = {
            name: rings
            for index, name in enumerate(names)
            if (
                rings := self._geometry(
                    ("seam", index, "boundary"), LineSource, read_boundary, list
                )
            )
        }
        faults = self._geometry(("model", "faults"), LineSource, read_faults, dict.values)
        self.problems.extend(misplaced(self.placed, holes))
        return None if holes is None else Survey(holes, boundaries, faults or {}, surfaces=surfaces)

    def _surfaces(self) -> tuple[GivenSurface, ...]:
        entries = self.file.get("surface")
        surfaces = [
            self._geometry(("surface", n), SurfaceSource, read_surface, lambda s: [places_of(s)])
            for n in range(len(entries) if isinstance(entries, list) else 0)
        ]
        spelt = {name_key(name): name for name in self._qualities()}  # as the contract has them
        return tuple(
            replace(surface, part=spelt.get(name_key(surface.part), surface.part))
            for surface in filter(None, surfaces)
        )

    def _geometry(
        self,
        key: Key,
        kind: type[Source],
        read: Callable[[Path, Source, list[Problem]], Data],
        places: Callable[[Data], Iterable[Floats]],
    ) -> Data | None:
        """The setting is a file's name, or a table with `file`."""
        given = self.file.get(*key)
        is_table = isinstance(given, dict)
        try:
            source = kind.model_validate(given if is_table else {"file": given})
        except ValidationError:
            return None
        file_key = (*key, "file") if is_table else key
        data = self._read(file_key, lambda path, found: read(path, source, found))
        if data:
            self.placed.append((Path(source.file).name, np.vstack(list(places(data)))))
        return data

    def _holes(self, surfaces: tuple[GivenSurface, ...]) -> Holes | None:
        try:
            source = HolesSource.model_validate(self.file.get("holes"))
        except ValidationError:
            return None

        def locate(key: str) -> Path | None:
            return self._read(("holes", key), lambda path, _: path)

        names, mapped = self._seam_names(), {name_key(surface.part) for surface in surfaces}
        qualities = [name for name in self._qualities() if name_key(name) not in mapped]
        return self._read(
            ("holes", "file"),
            lambda _, found: read_holes(source, locate, names, qualities, found, self.settings),
        )

    def frame_lines(self) -> tuple[FrameLine, ...]:
        names = self._seam_names()
        lines = self._read(("plan", "frames"), lambda path, found: read_frames(path, names, found))
        return lines or ()

    def mined_lines(self) -> tuple[MinedLine, ...]:
        names = self._seam_names()
        lines = self._read(("opening", "mined"), lambda path, found: read_mined(path, names, found))
        return lines or ()

    def _seam_names(self) -> list[str]:
        seams = self.file.get("seam")
        count = len(seams) if isinstance(seams, list) else 0
        names = [self.file.get("seam", index, "name") for index in range(count)]
        return [] if None in names else [str(name) for name in names]

    def _qualities(self) -> list[str]:
        """Those without which the contract cannot be judged."""
        if self.settings is not None:
            return self.settings.needed_qualities()
        limits = self.file.get("contract", "quality")
        return list(limits) if isinstance(limits, dict) else []

    def _read(self, key: Key, read: Callable[[Path, list[Problem]], Data]) -> Data | None:
        name = self.file.get(*key)
        if not isinstance(name, str | int | float):
            return None
        path = _locate(self.file.path.parent, str(name))
        if path is None:
            remedy = f"Check the name. Paths start from the folder of {self.file.path.name}."
            self.problems.append(self.file.problem(key, f"There is no file '{name}'.", remedy))
            return None
        found: list[Problem] = []
        try:
            return read(path, found)
        except InputError as error:
            found += error.problems
            return None
        finally:
            self.problems.extend(sorted(found, key=lambda each: (each.file, each.row or 0)))


def _locate(folder: Path, name: str) -> Path | None:
    """The file, also where its name was written on Windows: backslashes, any letter case."""
    path = folder / name.replace("\\", "/")
    try:
        if path.is_file():
            return path
        alike = [p for p in path.parent.iterdir() if p.name.casefold() == path.name.casefold()]
    except (OSError, ValueError):
        return None
    return alike[0] if len(alike) == 1 else None
