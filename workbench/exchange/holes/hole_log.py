"""The rows of interval and quality tables as depths down each hole, in metres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from workbench.arrays import Bools, Floats, Ints, Texts
from workbench.deposit.geology.hole_paths import HolePaths
from workbench.exchange.coal_columns import UNKNOWN_SEAM, read_qualities, seam_index
from workbench.exchange.holes.collars import Where
from workbench.exchange.holes.hole_columns import MEANINGS
from workbench.exchange.holes.hole_notes import note_column
from workbench.exchange.holes.lithology import materials, report_lithologies
from workbench.exchange.holes.log_words import is_unnamed, names_rock
from workbench.exchange.qualities.plausibility import read_density
from workbench.exchange.tables.table import DECIMALS, MISSPELT, InputTable, name_key, nearest
from workbench.problem_groups import listing
from workbench.settings.holes import IGNORE, HolesSource
from workbench.settings.mine import Settings

NO_SEAM, LEFT_OUT = -1, -3
ROUNDING_M = 0.02  # by which a stated thickness may differ from its depths
LEVEL_ROUNDING_M = 0.1  # by which an elevation may differ from its collar less its depth
DENSITIES = (0.8, 5.0)  # t/m³: no coal is lighter, and no rock in a seam heavier


@dataclass(frozen=True, eq=False)
class HoleLog:
    """Intervals and samples, one value a row. Without a collar, elevations are depths below 0."""

    where: list[Where]
    hole: Ints
    seam: Ints  # or NO_SEAM, UNKNOWN_SEAM, LEFT_OUT
    material: Texts  # of each row, as `Material` names it
    rock_share: Floats  # of a ply that is interbedded with rock, from 0 to 1
    is_elevation: Bools
    from_m: Floats
    to_m: Floats
    thickness_m: Floats
    parting_m: Floats
    density: Floats
    quality: Mapping[str, Floats]

    def refuse(self, at: int, column: str, message: str, remedy: str) -> None:
        """Record an error in the table that row `at` of the log came from."""
        table, row = self.where[at]
        table.report(row, _as_given(column, table), message, remedy)

    def warn(self, at: int, column: str, message: str, remedy: str, kind: str) -> None:
        """Record a warning in the table that row `at` of the log came from."""
        table, row = self.where[at]
        table.warn(row, _as_given(column, table), message, remedy, kind)

    def warn_once(self, rows: Bools, column: str, message: str, remedy: str, kind: str) -> None:
        """Record one warning for all of `rows`, at the first. `message` has no full stop."""
        if count := int(rows.sum()):
            more = f" ({count:,} rows in all)" if count > 1 else ""
            self.warn(int(rows.argmax()), column, f"{message}{more}.", remedy, kind)

    def span(self, at: int) -> str:
        """Return a row's ends for a message, as depths or elevations like those in its table."""
        sign = -1 if self.is_elevation[at] else 1
        return f"{sign * self.from_m[at]:g} to {sign * self.to_m[at]:g}"

    @property
    def is_rock(self) -> Bools:
        """The rows that hold no coal, being rock or a void."""
        return np.asarray((self.material == "rock") | (self.material == "void"))

    @property
    def is_assayed(self) -> Bools:
        """The rows that give any quality."""
        is_assayed = np.zeros(len(self.hole), dtype=bool)
        for values in self.quality.values():
            is_assayed |= ~np.isnan(values)
        return is_assayed


_ARRAYS = [each.name for each in fields(HoleLog) if each.name not in ("where", "quality")]


def _as_given(column: str, table: InputTable) -> str:
    """Return the column, or the one that the table has in its place."""
    other = {"from": ("roof",), "to": ("floor", "thickness")}.get(column, ())
    return next((name for name in (column, *other) if name in table), column)


def joined(logs: Sequence[HoleLog]) -> HoleLog:
    """Return the logs as one, with NaN for the qualities that some of them lack."""
    names = dict.fromkeys(name for log in logs for name in log.quality)
    return HoleLog(
        where=[where for log in logs for where in log.where],
        quality={
            name: np.concatenate(
                [log.quality.get(name, np.full(len(log.hole), np.nan)) for log in logs]
            )
            for name in names
        },
        **{name: np.concatenate([getattr(log, name) for log in logs]) for name in _ARRAYS},
    )


def part_of_log(log: HoleLog, chosen: Bools) -> HoleLog:
    """Return the chosen rows of a log."""
    return HoleLog(
        where=[log.where[at] for at in np.flatnonzero(chosen)],
        quality={name: values[chosen] for name, values in log.quality.items()},
        **{name: getattr(log, name)[chosen] for name in _ARRAYS},
    )


def read_log(
    table: InputTable,
    hole: Ints,
    collar_m: Floats,
    paths: HolePaths,
    source: HolesSource,
    seam_names: Sequence[str],
    qualities: Sequence[str],
    settings: Settings | None = None,
) -> HoleLog:
    """Return a table's rows as a log. `hole` and `collar_m` have one value a row."""
    from_m, to_m, thickness_m = _depths(table, collar_m, hole, paths)
    density, parting_m = read_density(table), table.metres("parting", required=False)
    impossible = (density < DENSITIES[0]) | (density > DENSITIES[1])
    message = "{:g} is not a density of coal or rock."
    table.refuse(impossible, "density", message, "Give it in t/m³, or leave it blank.", density)
    impossible = (parting_m < 0) | (parting_m > thickness_m + 1e-9)
    message = "A parting of {:g} does not fit in its interval."
    remedy = "Give the thickness of the rock within the interval."
    table.refuse(impossible, "parting", message, remedy, parting_m)
    needed = [name for name in qualities if name_key(name) != "density"]
    quality = read_qualities(table, MEANINGS, needed, complete=False, settings=settings)
    if "density" in table:
        quality |= {name: density for name in qualities if name_key(name) == "density"}
    material = materials(table, source)
    seam = _seams(table, source, seam_names, material)
    report_lithologies(table, material, seam)
    is_called_rock = np.array([names_rock(name) for name in table.column("seam")], dtype=bool)
    material[is_called_rock & (seam < 0)] = "rock"
    return HoleLog(
        where=[(table, row) for row in range(len(table))],
        hole=hole,
        seam=seam,
        material=material,
        rock_share=np.zeros(len(table)),
        is_elevation=np.isnan(collar_m) & ("roof" in table or "floor" in table),
        from_m=from_m,
        to_m=to_m,
        thickness_m=thickness_m,
        parting_m=parting_m,
        density=density,
        quality=quality,
    )


def _depths(
    table: InputTable, collar_m: Floats, hole: Ints, paths: HolePaths
) -> tuple[Floats, Floats, Floats]:
    """Return from, to and thickness in metres along each hole, where any two give the third."""
    roof_m, floor_m = (
        np.round(np.nan_to_num(collar_m) - table.metres(level, False, signed=True), DECIMALS)
        for level in ("roof", "floor")
    )
    hole = np.where(np.isnan(collar_m), -1, hole)  # without a collar, no path can be followed
    if "from" in table or "to" in table:
        from_m = _depth(table, "from", "roof", collar_m, paths.along_m(hole, roof_m))
        to_m = _depth(table, "to", "floor", collar_m, paths.along_m(hole, floor_m))
        return _completed(table, from_m, to_m)
    # Beside elevations a thickness is vertical too.
    roof_m, floor_m, thickness_m = _completed(table, roof_m, floor_m)
    from_m, to_m = paths.along_m(hole, roof_m), paths.along_m(hole, floor_m)
    return from_m, to_m, np.where(np.isnan(from_m), thickness_m, to_m - from_m)


def _completed(table: InputTable, from_m: Floats, to_m: Floats) -> tuple[Floats, Floats, Floats]:
    """Return from, to and thickness, with the table's thickness in place of a missing end."""
    stated_m = table.metres("thickness", required=False)
    table.refuse(stated_m < 0, "thickness", "The thickness is negative.", "Correct it.")
    stated_m[stated_m < 0] = np.nan
    differs = (np.abs(to_m - from_m - stated_m) > ROUNDING_M) & (to_m >= from_m)
    message = "The thickness is {:g}, but its ends give {:g}."
    remedy = "The ends are used; correct one."
    for row in np.flatnonzero(differs).tolist():
        text = message.format(stated_m[row], to_m[row] - from_m[row])
        table.warn(row, "thickness", text, remedy, "thickness against ends")
    to_m = np.where(np.isnan(to_m), np.round(from_m + stated_m, DECIMALS), to_m)
    from_m = np.where(np.isnan(from_m), np.round(to_m - stated_m, DECIMALS), from_m)
    return from_m, to_m, np.where(np.isnan(from_m), stated_m, to_m - from_m)


def _depth(table: InputTable, depth: str, level: str, collar_m: Floats, below_m: Floats) -> Floats:
    """Return a column of depths, or else `below_m`, which follows from the elevations."""
    depth_m = table.metres(depth, required=False)
    differs = (np.abs(below_m - depth_m) > LEVEL_ROUNDING_M) & ~np.isnan(collar_m)
    for row in np.flatnonzero(differs).tolist():
        message = f"This is {below_m[row]:g} below the collar, but the depth is {depth_m[row]:g}."
        remedy = "The depth is used; correct one."
        table.warn(row, level, message, remedy, "elevation against depth")
    return np.where(np.isnan(depth_m) | (np.isnan(collar_m) & (level in table)), below_m, depth_m)


def _note_seam(table: InputTable, cell: str, seam: int, seam_names: Sequence[str]) -> None:
    if seam == LEFT_OUT:
        note_column(table, "seam", f"The seam '{cell}' is left out.", unused=True, kind="code")
    elif seam >= 0 and cell != seam_names[seam]:
        note_column(table, "seam", f"'{cell}' was read as seam {seam_names[seam]}.", kind="code")
    elif seam == NO_SEAM and cell:
        note_column(table, "seam", f"'{cell}' was read as no seam.", kind="code")


def _seams(
    table: InputTable, source: HolesSource, seam_names: Sequence[str], material: Texts
) -> Ints:
    stated = {name_key(name): seam for name, seam in source.seams.items()}
    rows_of: dict[str, list[int]] = {}
    for row, cell in enumerate(table.column("seam")):
        rows_of.setdefault(cell, []).append(row)
    seam = np.full(len(table), NO_SEAM, dtype=np.int64)
    is_lithology = table.column("seam") is table.column("rock")
    for cell, rows in rows_of.items():
        name = stated.get(name_key(cell), cell)
        index = seam_index(name, seam_names) if name else NO_SEAM
        if index == UNKNOWN_SEAM and name[0] in "sS" and name[1:].isdigit():
            index = seam_index(name[1:], seam_names)
        more = f" ({len(rows):,} rows have it)" if len(rows) > 1 else ""
        if index != UNKNOWN_SEAM or not seam_names:
            seam[rows] = index
        elif name == IGNORE:
            seam[rows] = LEFT_OUT
        elif is_unnamed(name) or names_rock(name) or (is_lithology and material[rows[0]] == "rock"):
            seam[rows] = NO_SEAM
        elif source.ignore_other_seams:
            seam[rows] = LEFT_OUT
            message = f"The seam '{name}' is not listed, and was left out{more}."
            table.warn(rows[0], "seam", message, "Add a [[seam]] to model it.", "unlisted seam")
        else:
            seam[rows] = UNKNOWN_SEAM
            close = nearest(name, seam_names, MISSPELT)
            hint = f"the nearest is '{close}'" if close else f"mine.toml has {listing(seam_names)}"
            remedy = (
                f"Correct it ({hint}), add a [[seam]], give its seam under [holes.seams], or set "
                "ignore_other_seams = true under [holes]."
            )
            table.report(rows[0], "seam", f"The seam '{name}' is not known{more}.", remedy)
        _note_seam(table, cell, int(seam[rows[0]]), seam_names)
    return seam
