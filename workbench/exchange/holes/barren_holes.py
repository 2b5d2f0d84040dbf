"""Holes that were drilled through the level of a seam and do not list it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.geology.hole_paths import HolePaths, local_planes
from workbench.deposit.geology.outline import enclosed_area
from workbench.exchange.holes.collars import Collars
from workbench.exchange.holes.hole_entries import Entries, with_absences
from workbench.exchange.holes.hole_log import HoleLog
from workbench.exchange.holes.hole_notes import note_holes
from workbench.settings.holes import HolesSource
from workbench.settings.mine import Settings

Boundaries = Mapping[str, Sequence[Floats]]  # the rings of each seam that has any, by its name

# A seam may lie off the plane through its nearest holes by the sum of these.
LEAST_DOUBT_M, DOUBT_PER_M, DOUBT_PER_MISFIT = 1.0, 0.02, 2.0
UNLOGGED_M = 0.1  # of gaps in a log, in which no seam worth mining can hide
ON_THE_EDGE_M = 1.0  # outside a seam's boundary or its holes' hull, within which a hole is on it
# A boundary is often drawn from the holes that lack the seam, and no more closely than this.
DRAWN_WITHIN_M = 10.0
AIMINGS = 4  # times that an inclined hole is followed to the level at its last place
_KEEP_UNKNOWN = (
    'If the seam is faulted out or was missed, set missing_seams = "unknown" under [holes].'
)


@dataclass(frozen=True, eq=False)
class _Level:
    """Where a seam should be in each hole, as depths along it. NaN where nothing shows that."""

    roof_m: Floats
    floor_m: Floats
    doubt_m: Floats
    offset_m: Floats  # holes × (east, north) from the collar


def settle_barren_holes(
    entries: Entries,
    log: HoleLog,
    collars: Collars,
    paths: HolePaths,
    source: HolesSource,
    seam_names: Sequence[str],
    settings: Settings | None,
    boundaries: Boundaries,
) -> Entries:
    """Return the entries with a thickness of 0 wherever a hole shows that a seam is not there.

    That takes a log of rock all through the seam's level, unless `source` says otherwise. Any other
    hole that passed the level gets a warning, if it lies where the seam is modelled.
    """
    count, absences = len(collars.names), []
    reached_m = collars.lengths_m()
    np.fmax.at(reached_m, log.hole[log.hole >= 0], log.to_m[log.hole >= 0])
    for seam, name in enumerate(seam_names):
        own = entries.holes.seam == seam
        is_stone = _is_all_stone(log, seam, count)
        is_stone[entries.hole[own & np.isfinite(entries.holes.thickness_m)]] = False
        unlisted = ~np.isin(np.arange(count), entries.hole[own]) & ~is_stone
        level = _level(
            entries, seam, collars.place(), paths, (unlisted & (reached_m > 0)) | is_stone
        )
        passed = unlisted & (reached_m >= level.floor_m) & (level.floor_m > 0)
        passed &= not _may_be_repeated(name, settings)
        points, rings = collars.place()[:, :2] + level.offset_m, boundaries.get(name, ())
        if passed.any():
            passed &= _is_within_reach(entries, seam, points, settings, rings)
        is_absent = is_stone | (passed & _is_rock_throughout(log, level))
        if source.missing_seams is not None:
            is_absent = (is_stone | passed) & (source.missing_seams == "absent")
        else:
            in_doubt = passed & ~is_absent
            if rings and in_doubt.any():
                inner = enclosed_area(rings).buffer(-DRAWN_WITHIN_M)
                in_doubt &= shapely.contains_xy(inner, *points.T)
            _warn(collars, log, name, level, is_absent, in_doubt)
        unknown = [collars.names[at] for at in np.flatnonzero(~is_absent & (unlisted | is_stone))]
        note_holes(log.where[0][0], unknown, f"Seam {name} is not listed, and is unknown there.")
        absences += [(int(hole), seam, level.offset_m[hole]) for hole in np.flatnonzero(is_absent)]
    return with_absences(entries, absences)


def _is_all_stone(log: HoleLog, seam: int, count: int) -> Bools:
    """Return for each hole whether it names the seam, but only on intervals of rock."""
    own = (log.seam == seam) & (log.hole >= 0) & (log.thickness_m > 0) & (log.material != "")
    stone = np.bincount(log.hole[own & (log.material == "rock")], minlength=count)
    return np.asarray((stone > 0) & (stone == np.bincount(log.hole[own], minlength=count)))


def _may_be_repeated(name: str, settings: Settings | None) -> bool:
    """Return whether a seam is in parts, of which a hole need cut only one."""
    seams = settings.seam if settings else ()
    return any(seam.part_of and name in (seam.name, seam.part_of) for seam in seams)


def _level(entries: Entries, seam: int, place: Floats, paths: HolePaths, asked: Bools) -> _Level:
    """Return the seam's level in the `asked` holes, from the plane through its nearest roofs."""
    holes, offset_m = entries.holes, np.zeros((len(place), 2))
    roof_m, floor_m, doubt_m = np.full((3, len(place)), np.nan)
    known = holes.found(seam) & np.isfinite(holes.top_m + holes.x + holes.y)
    hole: Ints = np.flatnonzero(asked & np.isfinite(place.sum(axis=1)))
    if known.any() and len(hole):
        for _ in range(AIMINGS if paths.is_inclined(hole).any() else 1):
            points = place[hole, :2] + offset_m[hole]
            planes = local_planes(holes.points[known], holes.top_m[known], points)
            down_m = place[hole, 2] - planes.level_m
            roof_m[hole] = paths.along_m(hole, down_m)
            offset_m[hole] = paths.offsets_m(hole, roof_m[hole])[:, :2]
        usual_m = np.median(np.nan_to_num(holes.thickness_m[known]))
        floor_m[hole] = paths.along_m(hole, down_m + usual_m)
        doubt_m[hole] = (
            LEAST_DOUBT_M + DOUBT_PER_M * planes.away_m + DOUBT_PER_MISFIT * planes.misfit_m
        )
    return _Level(roof_m, floor_m, doubt_m, offset_m)


def _is_within_reach(
    entries: Entries, seam: int, points: Floats, settings: Settings | None, rings: Sequence[Floats]
) -> Bools:
    """Return whether coal may be modelled at each point.

    That is inside the seam's boundary or, if it has none, by a map or within its holes.
    """
    own = settings.seam[seam].name if settings and seam < len(settings.seam) else None
    if rings:
        area = enclosed_area(rings)
    elif settings and own and any(surface.seam == own for surface in settings.surface):
        return np.ones(len(points), dtype=bool)
    else:
        found = entries.holes.points[entries.holes.found(seam)]
        area = shapely.MultiPoint(found[np.isfinite(found).all(axis=1)]).convex_hull
    return np.asarray(shapely.contains_xy(area.buffer(ON_THE_EDGE_M), *points.T))


def _is_rock_throughout(log: HoleLog, level: _Level) -> Bools:
    """Return for each hole whether it logs rock at every depth where the seam could be."""
    top_m, base_m = np.maximum(level.roof_m - level.doubt_m, 0), level.floor_m + level.doubt_m
    rows = np.flatnonzero((log.material == "rock") & (log.hole >= 0) & (log.to_m > log.from_m))
    hole = log.hole[rows]
    within_m = np.minimum(log.to_m[rows], base_m[hole]) - np.maximum(log.from_m[rows], top_m[hole])
    rock_m = np.bincount(hole, np.nan_to_num(within_m).clip(min=0), len(top_m))
    return np.asarray(rock_m >= base_m - top_m - UNLOGGED_M)


def _warn(
    collars: Collars, log: HoleLog, seam: str, level: _Level, absent: Bools, in_doubt: Bools
) -> None:
    holes, rows = np.unique(log.hole, return_index=True)
    first = dict(zip(holes.tolist(), rows.tolist(), strict=True))
    for hole in np.flatnonzero(absent | in_doubt).tolist():
        table, row = log.where[first[hole]] if hole in first else collars.rows[hole]
        depth = f", about {level.roof_m[hole]:.0f} m down" if level.roof_m[hole] > 0 else ""
        if absent[hole]:
            message = (
                f"The hole logs only rock at the level of seam {seam}, so the seam was "
                "taken to be absent there."
            )
            remedy = f"Check the log{depth}. {_KEEP_UNKNOWN}"
            table.warn(row, "hole", message, remedy, "barren hole")
        else:
            message = (
                f"The hole passed the level of seam {seam} without listing it. That was "
                "taken as unknown, so coal is modelled there from the other holes."
            )
            remedy = (
                f"Name the seam if the hole cut it{depth}. If not, give it a thickness of 0, or "
                'set missing_seams = "absent" under [holes].'
            )
            table.warn(row, "hole", message, remedy, "seam not listed in hole")
