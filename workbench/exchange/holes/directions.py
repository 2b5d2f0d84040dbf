"""The dips and azimuths of holes, from their collars and from a table of survey stations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.geology.hole_paths import LEAST_DIP, HolePaths
from workbench.exchange.holes.collars import Collars, Where, row_named
from workbench.exchange.holes.hole_notes import note_column, note_holes
from workbench.exchange.tables.headings import compact, parse_heading
from workbench.exchange.tables.table import InputTable
from workbench.settings.holes import HolesSource

STATION_DEPTHS = ("depth", "from", "to")  # the first of these that a survey has is its depth
NEARLY_VERTICAL = 5  # degrees off the vertical, which change a depth by under 0.4 %
FLATTEST_USUAL = 30  # degrees: holes for coal are steeper, and seams are flatter
HALF_WAY = 45  # degrees: an inclination under this is likelier to be from the vertical
EITHER_SENSE = (15, 75)  # degrees: angles between these could be measured either way
SHARPEST_TURN = 1.0  # degrees a metre: drill rods do not bend so much
_SAY_WHICH = 'Give dip_from = "horizontal" or "vertical" under [holes].'


@dataclass(frozen=True)
class Station:
    """A hole's direction at one depth, in degrees below the horizontal and clockwise from north."""

    dip: float
    azimuth: float
    where: Where


Stations = dict[tuple[int, float], Station]  # by hole and depth in metres


def read_paths(
    tables: Mapping[str, InputTable],
    hole_of: Mapping[str, Ints],
    survey: InputTable | None,
    collars: Collars,
    source: HolesSource,
) -> HolePaths:
    """Return the paths of the inclined holes. A station of the survey overrules a collar's dip."""
    stations: Stations = {}
    for key in reversed(list(tables)):
        stations |= _at_collars(tables[key], hole_of[key], source)
    if survey is not None:
        _follow_unit_of_log(survey, tables["file"], source)
        stations |= _surveyed(survey, collars, source)
        known = {hole for hole, _ in stations}
        others = [name for hole, name in enumerate(collars.names) if hole not in known]
        note_holes(survey, others, "With no station and no dip, taken as vertical.")
    stations = _with_bearings(dict(sorted(stations.items())))
    hole, depth_m = np.array(list(stations), dtype=np.float64).reshape(-1, 2).T
    dip, azimuth = np.array([(s.dip, s.azimuth) for s in stations.values()]).reshape(-1, 2).T
    paths = HolePaths.of(hole.astype(np.int64), depth_m, dip, azimuth)
    _warn_of_kinks(paths, stations)
    message = "Inclined: each seam is placed where the hole cuts it, with its vertical thickness."
    inclined = [collars.names[at] for at in np.unique(paths.hole)]
    note_holes(survey or next(iter(tables.values())), inclined, message)
    return paths


def _at_collars(table: InputTable, hole: Ints, source: HolesSource) -> Stations:
    """Return a station at the collar of each hole that a table gives one dip."""
    if "dip" not in table:
        note_column(table, "azimuth", "An azimuth says nothing without a dip.", unused=True)
        return {}
    dip = table.numbers("dip", required=False)
    rows = np.flatnonzero(np.isfinite(dip) & (hole >= 0)).tolist()
    first = {int(hole[row]): row for row in reversed(rows)}
    if differing := [row for row in rows if dip[row] != dip[first[hole[row]]]]:
        message = "The dip changes down the hole, so it may be that of the beds, and was not read."
        _leave_dips(table, differing[0], message, "Give a hole's path as survey under [holes].")
        return {}
    if source.dip_from is None and _says_dip(table) and 0 < _usual(dip) < FLATTEST_USUAL:
        message = f"Dips of about {_usual(dip):g}° may be those of the beds, and were not read."
        _leave_dips(table, None, f"{message} The holes were taken as vertical.", _SAY_WHICH)
        return {}
    dip, azimuth = _below_horizontal(table, dip, source), _azimuths(table)
    return {
        (own, 0.0): Station(dip[row], azimuth[row], (table, row))
        for own, row in first.items()
        if np.isfinite(dip[row])
    }


def _leave_dips(table: InputTable, row: int | None, message: str, remedy: str) -> None:
    table.warn(row, "dip", message, remedy, "dips not read")
    for column in ("dip", "azimuth"):
        note_column(table, column, message, unused=True)


def _follow_unit_of_log(survey: InputTable, log: InputTable, source: HolesSource) -> None:
    """Give the stations' depths the unit of the log's, if nothing names their own."""
    column = next((name for name in STATION_DEPTHS if name in survey), None)
    unit = log.units.get("from") or log.units.get("to") or "m"
    if column is None or source.length_unit or unit == survey.units[column]:
        return
    heading = survey.headings[column]
    if not parse_heading(heading).unit and compact(heading) not in map(compact, source.units):
        survey.units[column] = unit
        message = f"The column names no unit, and was read in {unit}, as the intervals are."
        remedy = "Give its unit under [holes.units]."
        survey.warn(None, column, message, remedy, "no unit of length")


def _surveyed(table: InputTable, collars: Collars, source: HolesSource) -> Stations:
    """Return the stations of a survey table. With no depths, each is at its hole's collar."""
    table.require(["hole", "dip"])
    names, hole = table.texts("hole"), collars.find(table.column("hole"))
    message, remedy = "No other table has this hole, so its survey is not used.", "Check its name."
    strangers = dict(zip(names[hole < 0][::-1], np.flatnonzero(hole < 0)[::-1], strict=True))
    for row in sorted(row for name, row in strangers.items() if name):
        table.warn(int(row), "hole", message, remedy, "survey of unknown hole")
    note_holes(table, sorted(filter(None, strangers)), "No other table has it.", unused=True)
    column = next((name for name in STATION_DEPTHS if name in table), None)
    depth_m = table.metres(column) if column else np.zeros(len(table))
    table.refuse(depth_m < 0, column or "", "The depth is negative.", "Measure it down the hole.")
    note_column(table, column or "depth", "Read as the depth of a station along its hole, in {}.")
    for spare in table.other_columns(["hole", column or "", "dip", "azimuth"]):
        note_column(table, spare, "A survey needs only depth, dip and azimuth.", unused=True)
    given = table.numbers("dip", required=False)
    for row in np.flatnonzero(np.isnan(given) & ("dip" in table)).tolist():
        message = "The station has no dip, and is not used."
        table.warn(row, "dip", message, "Fill it in.", "station without dip")
    dip, azimuth = _below_horizontal(table, given, source), _azimuths(table)
    stations: Stations = {}
    for row in np.flatnonzero((hole >= 0) & (depth_m >= 0) & np.isfinite(dip)).tolist():
        own = Station(dip[row], azimuth[row], (table, row))
        first = stations.setdefault((int(hole[row]), float(depth_m[row])), own)
        if first.dip != own.dip or abs(first.azimuth - own.azimuth) > 0:
            message = f"The hole has another direction here in {row_named(first.where, table)}."
            table.report(row, column or "hole", message, "Give each station its own depth.")
    return stations


def _says_dip(table: InputTable) -> bool:
    """Return whether the heading says dip, which unlike inclination has one sense."""
    return "dip" in compact(table.headings.get("dip", ""))


def _usual(dip: Floats) -> float:
    """Return the median size of the angles but 0, which may stand for a vertical hole; or 0."""
    sizes = np.abs(dip[np.isfinite(dip) & (dip != 0)])
    return float(np.median(sizes)) if len(sizes) else 0.0


def _below_horizontal(table: InputTable, given: Floats, source: HolesSource) -> Floats:
    """Return a column's angles as degrees below the horizontal, and say how they were measured.

    Holes go down, so a sign says nothing. 0 and 180 are vertical, however the rest are measured.
    """
    size, usual = np.abs(given), _usual(given)
    is_signed = bool((given < 0).any())
    is_dip = is_signed or _says_dip(table)
    flattest = FLATTEST_USUAL if is_dip else HALF_WAY
    origin = source.dip_from or ("vertical" if usual < flattest else "horizontal")
    is_from_zenith = usual > 90 + NEARLY_VERTICAL and not source.dip_from
    if is_from_zenith:
        dip, sense = size - 90, "from straight up: 180 is straight down"
    elif origin == "vertical":
        dip, sense = np.abs(90 - size), "from the vertical: 0 is straight down"
    else:
        dip, sense = np.where(size > 90, 180 - size, size), "from the horizontal: 90 is vertical"
    dip[np.isin(size, (0, 180))] = 90
    note_column(table, "dip", f"Read as the hole's angle in degrees {sense}.")
    is_plain = (is_dip and origin != "vertical") or not EITHER_SENSE[0] < usual < EITHER_SENSE[1]
    if not (source.dip_from or is_plain or (size == 90).any()):
        message = f"Angles such as {usual:g}° were taken as measured {sense}."
        table.warn(None, "dip", message, _SAY_WHICH, "sense of dips")
    wrong = (dip < LEAST_DIP) | (size > 180)
    message = "At {:g}°, measured " + sense + ", the hole does not go down through the seams."
    table.refuse(wrong, "dip", message, f"Correct it. {_SAY_WHICH}", given)
    return np.where(wrong, np.nan, dip)


def _azimuths(table: InputTable) -> Floats:
    azimuth = table.numbers("azimuth", required=False)
    message, remedy = "{:g} is not an azimuth.", "Give degrees clockwise from north, up to 360."
    table.refuse(np.abs(azimuth) > 360, "azimuth", message, remedy, azimuth)
    note_column(table, "azimuth", "Read as the hole's bearing, in degrees from the map's north.")
    return azimuth % 360


def _with_bearings(stations: Stations) -> Stations:
    """Return the stations less those of nearly vertical holes with no azimuth. Warn of the rest."""
    aimed = {hole for (hole, _), own in stations.items() if np.isfinite(own.azimuth)}
    leaning = {
        hole: own
        for (hole, _), own in reversed(stations.items())
        if hole not in aimed and own.dip < 90 - NEARLY_VERTICAL
    }
    for own in reversed(leaning.values()):
        table, row = own.where
        message = (
            f"The hole dips {own.dip:g}° but has no azimuth. Its depths and thicknesses were made "
            "vertical, but its seams are placed under its collar."
        )
        table.warn(row, "dip", message, "Give its azimuth.", "no azimuth")
    return {key: own for key, own in stations.items() if key[0] in aimed or key[0] in leaning}


def _warn_of_kinks(paths: HolePaths, stations: Stations) -> None:
    cosine = (paths.direction[1:] * paths.direction[:-1]).sum(axis=1)
    turn, gone_m = np.degrees(np.arccos(cosine.clip(-1, 1))), np.diff(paths.depth_m)
    is_sharp = (np.diff(paths.hole) == 0) & (turn > NEARLY_VERTICAL + SHARPEST_TURN * gone_m)
    for at in np.flatnonzero(is_sharp).tolist():
        table, row = stations[int(paths.hole[at + 1]), float(paths.depth_m[at + 1])].where
        message = f"The hole turns by {turn[at]:.0f}° in {gone_m[at]:g} m, which no hole does."
        remedy = "Check this station and the one above; both are used."
        table.warn(row, "dip", message, remedy, "kink in hole")
