"""What looks wrong in drill holes that could still be modelled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.survey import Holes, Mesh, Raster, ScatteredPoints, Survey
from workbench.errors import Problem, warning

TWIN_M, TWIN_SPACINGS = 5.0, 20  # twins are closer than 5 m and a twentieth of the usual spacing
OFF_GROUND_M = 5.0  # more than a survey's or a map's error in a collar
STEEPEST_GROUND = 0.3  # rise per metre by which the ground may slope between mapped points
NEIGHBOURS = 8  # with which a hole is compared: about one ring round it
FEWEST_TO_COMPARE = 7  # fewer holes show no usual range
# An outlier is beyond its neighbours by this many times their range, and this share of the median.
OUTLIER_RANGES, OUTLIER_SHARE = 2.5, 0.2
FAR_M, FAR_MEDIANS = 1000.0, 10  # a far hole is beyond both 1 km and ten times the median distance
WIDEST_DEGREES = 2  # of latitude or longitude: no pit's holes span more
UTM_EASTINGS, UTM_NORTHINGS = (1e5, 9e5), (1.1e6, 1e7)  # lower northings could be eastings
THICK_SEAM_M = 60.0  # only a few brown coals are usually thicker


@dataclass(frozen=True)
class HoleWarning:
    """A warning about one entry of the holes, to which the reader adds the file and the row."""

    entry: int  # of the holes
    column: str
    message: str
    remedy: str
    kind: str


def hole_warnings(holes: Holes, seam_names: Sequence[str]) -> list[HoleWarning]:
    """Return warnings of strange coordinates, twin holes and outlying values."""
    collars = _first_of_each(holes)
    if not len(collars):
        return []
    points = holes.collar_points
    found = [*_strange_coordinates(points, collars), *_twins(holes, points, collars)]
    off = list(_outliers(points, holes.collar_m, collars, OFF_GROUND_M))
    for entry, others in off:
        message = f"The collar, at {holes.collar_m[entry]:g} m, is far off the ground: {others}."
        remedy = "Check its elevation and its position."
        found.append(HoleWarning(entry, "collar", message, remedy, "collar off the ground"))
    roof_m = np.where(np.isin(holes.name, holes.name[[at for at, _ in off]]), np.nan, holes.top_m)
    variables = [("from", "roof elevation", roof_m), ("to", "thickness", holes.thickness_m)]
    variables += [(name, name, values) for name, values in holes.quality.items()]
    for seam, name in enumerate(seam_names):
        own = np.flatnonzero(holes.found(seam))
        found += _too_thick(holes, own, name)
        for column, label, values in variables:
            least = OFF_GROUND_M if column == "from" else None
            for entry, others in _outliers(holes.points, values, own, least):
                message = f"The {label} of seam {name}, {values[entry]:g}, is an outlier: {others}."
                remedy = "Check it; it is used as it is."
                found.append(HoleWarning(entry, column, message, remedy, "outlier"))
    return found


def _too_thick(holes: Holes, entries: Ints, seam: str) -> list[HoleWarning]:
    """Return a warning if most of a seam's entries are as thick as a wrong unit makes them."""
    known = entries[~np.isnan(holes.thickness_m[entries])]
    if not len(known) or (usual_m := np.median(holes.thickness_m[known])) <= THICK_SEAM_M:
        return []
    message = f"Seam {seam} is about {usual_m:,.0f} m thick in its holes, which few seams are."
    remedy = "If the lengths are centimetres or inches, write (cm) or (in) in their headings."
    return [HoleWarning(int(known[0]), "to", message, remedy, "very thick seam")]


def collars_off_the_ground(survey: Survey, file: str) -> list[Problem]:
    """Return warnings of holes that disagree with the given ground, or with the boundaries."""
    holes, collars = survey.holes, _first_of_each(survey.holes)
    points = holes.collar_points[collars]
    problems = _swapped_against_boundaries(survey, points, file)
    grounds = [surface.data for surface in survey.surfaces if surface.part == "ground"]
    if not len(collars):
        return problems
    for ground in grounds:
        low_m, high_m = _ground_near(ground, points)
        collar_m = holes.collar_m[collars]
        above_m = np.nan_to_num(collar_m - np.clip(collar_m, low_m, high_m))
        for entry, gap_m in zip(collars, above_m, strict=True):
            if abs(gap_m) > OFF_GROUND_M:
                gap = f"{abs(gap_m):.1f} m {'above' if gap_m > 0 else 'below'}"
                message = f"The collar is far off the ground: {gap} the given surface."
                remedy = "Check its elevation and its position, and the unit of the surface."
                hole, x, y = str(holes.name[entry]), float(holes.x[entry]), float(holes.y[entry])
                kind = "collar off the ground"
                problems.append(
                    warning(message, remedy, file, None, "collar", hole, x=x, y=y, kind=kind)
                )
    return problems


def _first_of_each(holes: Holes) -> Ints:
    """Return the first entry of each hole that has coordinates."""
    first = np.sort(np.unique(holes.name, return_index=True)[1])
    return first[np.isfinite(holes.x + holes.y)[first]]


def _ground_near(ground: Raster | Mesh | ScatteredPoints, points: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and highest ground given round each point; NaN beyond the surface."""
    from scipy.spatial import KDTree

    from workbench.deposit.gridding.meshes import read_mesh

    if isinstance(ground, Mesh):
        level_m = read_mesh(ground, points)
        return level_m, level_m
    if isinstance(ground, Raster):
        x, y = points[:, :1], points[:, 1:]  # each is matched with the four nodes round it
        columns = (np.searchsorted(ground.x, x) - [0, 0, 1, 1]).clip(0, len(ground.x) - 1)
        rows = (np.searchsorted(ground.y, y) - [0, 1, 0, 1]).clip(0, len(ground.y) - 1)
        near, slack_m = ground.values[rows, columns], 0.0
    else:
        tree = KDTree(np.column_stack([ground.x, ground.y]))
        away_m, nearest = tree.query(points, [*range(1, min(len(ground.x), NEIGHBOURS) + 1)])
        near, slack_m = ground.values[nearest], STEEPEST_GROUND * away_m[:, 0]
    corners = np.array([[ground.x.min(), ground.y.min()], [ground.x.max(), ground.y.max()]])
    near = np.where(_within(points, corners)[:, None], near, np.nan)
    return near.min(axis=1) - slack_m, near.max(axis=1) + slack_m


def _within(points: Floats, others: Floats) -> Bools:
    """Return whether each point is in the rectangle round the others."""
    within = (points >= others.min(axis=0)) & (points <= others.max(axis=0))
    return np.asarray(within.all(axis=1))


def _swapped_against_boundaries(survey: Survey, points: Floats, file: str) -> list[Problem]:
    rings = [ring for own in survey.boundaries.values() for ring in own if len(ring)]
    if not rings or _within(points, corners := np.vstack(rings)).any():
        return []
    if not _within(points[:, ::-1], corners).any():
        return []
    message = "No hole is within the boundaries, but some would be with x and y swapped."
    remedy = "x is the easting and y the northing, in every file."
    return [warning(message, remedy, file, column="x", kind="swapped axes")]


def _strange_coordinates(points: Floats, collars: Ints) -> Iterator[HoleWarning]:
    own, first = points[collars], int(collars[0])
    middle = np.median(own, axis=0)
    size = np.sort(np.abs(own), axis=1)
    in_degrees = (size[:, 0] <= 90) & (size[:, 1] <= 180)
    to_metres = "Give them in metres or feet on a map grid, such as UTM."
    swap = "x is the easting and y the northing."
    is_like_northing = UTM_NORTHINGS[0] < middle[0] < UTM_NORTHINGS[1]
    is_like_easting = UTM_EASTINGS[0] < middle[1] < UTM_EASTINGS[1]
    if in_degrees.all() and 0 < np.ptp(own, axis=0).max() < WIDEST_DEGREES and (own % 1).any():
        yield HoleWarning(first, "x", "The coordinates look like degrees.", to_metres, "degrees")
    elif is_like_northing and is_like_easting:
        yield HoleWarning(
            first, "x", "x and y look swapped: x is like a UTM northing.", swap, "swapped axes"
        )
    away_m = np.hypot(*(own - middle).T)
    reach_m = FAR_MEDIANS * np.median(away_m)
    for at in np.flatnonzero((away_m > max(reach_m, FAR_M)) & (len(own) > 3)):
        message = f"The hole is {away_m[at] / 1000:,.1f} km from the others"
        remedy = "Check x and y."
        if np.hypot(*(own[at, ::-1] - middle)) <= reach_m:
            message, remedy = f"{message}: its x and y look swapped", swap
        elif in_degrees[at] and own[at].any():
            message, remedy = f"{message}: its coordinates look like degrees", to_metres
        yield HoleWarning(int(collars[at]), "x", f"{message}.", remedy, "distant hole")


def _twins(holes: Holes, points: Floats, collars: Ints) -> Iterator[HoleWarning]:
    from scipy.spatial import KDTree

    own = points[collars]
    places, first, place = np.unique(own, axis=0, return_index=True, return_inverse=True)
    away_m, nearest = KDTree(places).query(places, 2)
    extent_m = np.ptp(np.percentile(own, [5, 95], axis=0), axis=0).max()
    is_inclined = np.isin(holes.name, holes.name[(holes.points != points).any(axis=1)])
    limit_m = min(TWIN_M, extent_m / np.sqrt(len(own)) / TWIN_SPACINGS)
    for at, spot in enumerate(place.ravel().tolist()):
        other, gap_m = first[spot], 0.0
        if other == at and away_m[spot, 1] <= limit_m:
            other, gap_m = first[nearest[spot, 1]], away_m[spot, 1]
        # Holes that fan out from one site are no twins.
        if other < at and not is_inclined[collars[[at, other]]].any():
            message = f"The hole is a twin of {holes.name[collars[other]]}, {gap_m:.2g} m away."
            remedy = "Both are used. Check the coordinates, or keep the better one."
            yield HoleWarning(int(collars[at]), "x", message, remedy, "twin holes")


def _outliers(
    points: Floats, values: Floats, entries: Ints, least: float | None
) -> Iterator[tuple[int, str]]:
    """Yield each entry far outside its neighbours' range, with that range in words.

    A trend or a fault stays within the range. `least` is the smallest difference that counts.

    The highest and lowest neighbour are set aside, so that one outlier does not hide another.
    """
    from scipy.spatial import KDTree

    entries = entries[np.isfinite(values + points.sum(axis=1))[entries]]
    if len(entries) < FEWEST_TO_COMPARE:
        return
    own, spots = values[entries], points[entries]
    if 2 * len(np.unique(spots, axis=0)) < len(spots):
        return
    away_m, nearest = KDTree(spots).query(spots, min(NEIGHBOURS + 1, len(own)))
    low, high = np.sort(own[nearest[:, 1:]], axis=1)[:, [1, -2]].T
    reach_m = away_m[:, -1]
    apart = np.sqrt(np.maximum(reach_m / np.median(reach_m), 1)) if np.median(reach_m) else 1.0
    allowed = OUTLIER_RANGES * np.maximum(high - low, np.median(high - low) * apart)
    allowed = np.maximum(allowed, least or OUTLIER_SHARE * abs(np.median(own)))
    for at in np.flatnonzero(np.maximum(own - high, low - own) > allowed):
        usual = f"{low[at]:g}" if low[at] == high[at] else f"{low[at]:g} to {high[at]:g}"
        yield int(entries[at]), f"most holes nearby have {usual}"
