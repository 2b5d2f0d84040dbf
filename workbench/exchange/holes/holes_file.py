"""Reading drill holes from one table, or from tables of collars, intervals and qualities."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Ints
from workbench.deposit.checks.hole_checks import hole_warnings
from workbench.deposit.survey import Holes
from workbench.errors import Problem
from workbench.exchange.coal_columns import Names, seam_index
from workbench.exchange.holes import log_checks
from workbench.exchange.holes.barren_holes import Boundaries, settle_barren_holes
from workbench.exchange.holes.collars import Collars
from workbench.exchange.holes.directions import read_paths
from workbench.exchange.holes.hole_columns import (
    ENDS,
    MEANINGS,
    PLACE,
    SETTLE,
    hole_table,
    seam_parts,
)
from workbench.exchange.holes.hole_entries import Densities, Entries, merge_entries
from workbench.exchange.holes.hole_log import NO_SEAM, HoleLog, joined, part_of_log, read_log
from workbench.exchange.holes.hole_notes import note_column, note_meanings, note_uses
from workbench.exchange.holes.hole_tables import MORE, HoleTables, Locate, Tables
from workbench.exchange.holes.interbeds import fill_in_depths, merge_interbeds
from workbench.exchange.holes.intercepts import true_intercepts
from workbench.exchange.holes.lithology import materials
from workbench.exchange.holes.log_words import names_roof_or_floor
from workbench.exchange.tables.numerals import is_unknown
from workbench.exchange.tables.table import MISSPELT, InputTable, name_key, nearest
from workbench.exchange.tables.table_file import read_sheet
from workbench.settings.deposit import Losses
from workbench.settings.holes import HolesSource
from workbench.settings.mine import Settings

Parts = dict[str, list[InputTable]]  # as Tables, with a part for each seam that has its own columns

STAND_IN_DENSITY = 1.5  # only to go on checking where the settings have errors


def read_holes(
    source: HolesSource,
    locate: Locate,
    seam_names: Names,
    qualities: Names,
    problems: list[Problem],
    settings: Settings | None = None,
    boundaries: Boundaries | None = None,
) -> Holes | None:
    """Return the holes, which are of use only if no error was added to `problems`.

    `locate` gives the file that a key of `source` names, and reports one that is not there.
    `settings` give the densities, and say what may stand in for a column. `boundaries` say
    in which holes a seam's absence matters.
    """
    found: list[Problem] = []
    collars, reader = Collars(), HoleTables(source, locate, qualities, found)
    try:
        tables = reader.read()
        if tables is None:
            return None
        return _holes(tables, collars, source, seam_names, qualities, settings, boundaries or {})
    finally:
        for problem in dict.fromkeys(map(reader.at_its_line, found)):
            place = collars.located(problem)
            problems.append(replace(problem, x=place[0], y=place[1]) if place else problem)


def read_collars(path: Path, source: HolesSource) -> Holes:
    """Return the places in a table of collars, for a map of holes whose logs cannot be read."""
    name = source.collars_sheet if source.collars or source.collars_sheet else source.sheet
    others = (*MEANINGS, *source.columns)
    sheet = read_sheet(path, ("hole", *PLACE), [], others, name, source.encoding)
    collars = Collars()
    collars.add(hole_table(sheet, source, (), []))
    x, y, collar_m = collars.place().T
    none = np.full(len(x), np.nan)
    return Holes(np.array(collars.names, str), x, y, collar_m, np.full(len(x), -1), none, none, {})


def _holes(
    tables: Tables,
    collars: Collars,
    source: HolesSource,
    seam_names: Names,
    qualities: Names,
    settings: Settings | None,
    boundaries: Boundaries,
) -> Holes | None:
    survey = tables.pop("survey", None)
    if len(tables) == 1 and "hole" not in tables["file"]:
        _name_by_rows(tables["file"])
    hole_of = {key: collars.add(table) for key, table in tables.items()}
    paths = read_paths(tables, hole_of, survey, collars, source)
    parts = {key: seam_parts(table) for key, table in tables.items() if key != "collars"}
    for key, table in tables.items():
        for part in parts.get(key, [table]):
            note_meanings(part, key == "collars")
    if survey is not None:
        note_column(survey, "hole", "Read as the hole's name.")
    further = [key for key in parts if key.startswith(MORE)]
    _complete_seams(parts, source, seam_names)
    _complete_rows(parts, source, seam_names)
    is_complete = _has_columns(tables, parts, qualities, settings)
    collars.check(list(tables.values()), _holes_with_depths(parts, hole_of))
    collar_m = np.r_[collars.place()[:, 2], np.nan]
    spelt = [*qualities, *(_named_qualities(settings) if settings else ())]
    logs = {}
    for key, own in parts.items():
        hole = hole_of[key]
        read = [
            read_log(part, hole, collar_m[hole], paths, source, seam_names, qualities, settings)
            for part in own
        ]
        logs[key] = joined(list(map(merge_interbeds, own, read)))
    for key in further:
        logs["file"], logs[key] = _with_new_intervals(logs["file"], logs[key])
    main = logs["file"]
    for own_log in logs.values():
        log_checks.check_intervals(own_log)
        log_checks.check_overlaps(own_log)
    if not is_complete or not collars.names:
        return None
    is_full_log = (
        "collars" in tables
        or any("rock" in tables[key] for key in ("file", *further))
        or bool(main.is_rock.any())
    )
    log_checks.report_rows_left_out(main, is_full_log)
    log = joined([_respelt(each, spelt) for each in logs.values()])
    order = [*qualities, *sorted(log.quality, key=name_key)]  # whatever the order of the columns
    log = replace(log, quality={name: log.quality[name] for name in order if name in log.quality})
    logged = np.arange(len(log.hole)) < len(main.hole)
    densities, assay = _densities(settings, seam_names), settings.assay if settings else None
    entries = merge_entries(log, logged, collars, seam_names, densities, assay)
    entries = true_intercepts(entries, paths, log)
    entries = settle_barren_holes(
        entries, main, collars, paths, source, seam_names, settings, boundaries
    )
    note_uses(tables["file"], entries.holes, seam_names)
    _report_doubts(entries, log, collars, seam_names)
    return entries.holes


def _complete_rows(parts: Parts, source: HolesSource, seam_names: Names) -> None:
    """Fill in the depths that logs leave out, and settle the labels of samples beside a seam."""
    for key, own in parts.items():
        if key != "qualities":
            fill_in_depths(own[0])
        if key != "file":
            for part in own:
                _unname_roofs_and_floors(part, source, seam_names)


def _holes_with_depths(parts: Parts, hole_of: dict[str, Ints]) -> set[int]:
    """Return the holes that need a collar, since their depths place a seam."""
    return {
        int(hole)
        for key, own in parts.items()
        if key != "qualities"
        for part in own
        for hole, cell in zip(hole_of[key], part.column("from"), strict=True)
        if not is_unknown(cell)
    }


def _with_new_intervals(main: HoleLog, further: HoleLog) -> tuple[HoleLog, HoleLog]:
    """Return the log with a further table's new intervals, and the rest of that table as samples.

    A row is a sample if the log already has the depths of its hole and seam.
    """
    has_extent = np.isfinite(main.from_m) | np.isfinite(main.thickness_m)
    logged = set(zip(main.hole[has_extent].tolist(), main.seam[has_extent].tolist(), strict=True))
    logged |= {(hole, NO_SEAM) for hole, _ in logged}
    places = zip(further.hole.tolist(), further.seam.tolist(), strict=True)
    is_sample = np.array([place in logged for place in places], dtype=bool)
    for at in np.flatnonzero(is_sample & ~further.is_assayed & (further.seam >= 0)).tolist():
        message = "An earlier table has this hole and seam, so these depths are not used."
        further.warn(at, "hole", message, "Correct that table, or rename the hole.", "logged twice")
    return joined([main, part_of_log(further, ~is_sample)]), part_of_log(further, is_sample)


def _name_by_rows(table: InputTable) -> None:
    """Name holes that have no names after their first rows. Rows at one place are one hole."""
    places = zip(table.column("x"), table.column("y"), strict=True)
    first: dict[tuple[str, str], int] = {}
    misspelt = nearest("hole", table.other_columns(MEANINGS), MISSPELT)
    if "x" in table and "y" in table and not misspelt:
        message = "No column names the holes, so each is named after its first row."
        table.warn(None, "hole", message, f"{SETTLE}, if there is one.", "no hole names")
        table.cells["hole"] = [
            f"row {first.setdefault(place, line)}"
            for place, line in zip(places, table.lines, strict=True)
        ]


def _complete_seams(parts: Parts, source: HolesSource, seam_names: Names) -> None:
    """Add a missing column of seams, where the lithology names them or there is only one."""
    keys = set(map(name_key, seam_names))
    for key, (table, *_) in parts.items():
        if "seam" in table:
            continue
        if keys & set(map(name_key, set(table.column("rock")))):
            table.cells["seam"] = table.cells["rock"]
            table.headings["seam"] = table.headings["rock"]
        elif len(seam_names) == 1:
            coal = (materials(table, source) == "coal") | ("rock" not in table)
            if not any(coal):
                continue
            table.cells["seam"] = [seam_names[0] if each else "" for each in coal]
            if key == "file":
                message = f"No column names the seam, so all coal was taken for {seam_names[0]}."
                table.warn(None, "seam", message, f"{SETTLE}, if there is one.", "no seam names")


def _unname_roofs_and_floors(samples: InputTable, source: HolesSource, seam_names: Names) -> None:
    """Empty the seam of each sample that is labelled as a roof or a floor. Its depths place it."""
    if "seam" not in samples or not any(column in samples for column in ENDS):
        return
    stated = set(map(name_key, source.seams))
    labels = [
        cell
        for cell in dict.fromkeys(samples.column("seam"))
        if names_roof_or_floor(cell)
        and seam_index(cell, seam_names) < 0
        and name_key(cell) not in stated
    ]
    for label in labels:
        note_column(samples, "seam", f"'{label}' was read as no seam.", kind="code")
    if labels:
        samples.cells["seam"] = ["" if cell in labels else cell for cell in samples.column("seam")]


def _has_columns(tables: Tables, parts: Parts, qualities: Names, settings: Settings | None) -> bool:
    """Return whether the tables have all that the settings do not replace, and report the rest."""
    first, logs = next(iter(tables.values())), [part for own in parts.values() for part in own]
    missing = [(table, "hole") for table in tables.values() if "hole" not in table]
    needed = _needed(settings)
    placed = [column for column in PLACE if column in ("x", "y", *needed)]
    missing += [(first, c) for c in placed if not any(c in table for table in tables.values())]
    for table in parts["file"]:
        has = {"from": "from" in table or "roof" in table, "to": "to" in table or "floor" in table}
        if "thickness" in table:
            has = {"from": any(has.values()), "to": True}
        own = [end for end in has if end in needed and not has[end]]
        missing += [(table, column) for column in ("seam", *own) if column not in table]
    for table in (part for key, own in parts.items() if key != "file" for part in own):
        if not any(column in table for column in ("seam", *ENDS)):
            missing.append((table, "seam"))
    unassayed = [(logs[-1], name) for name in qualities if not any(name in log for log in logs)]
    for table, column in missing + unassayed:
        close = nearest(column, table.other_columns([*MEANINGS, *qualities]), MISSPELT)
        other = f"'{close}'" if close else "a column"
        remedy = f"Add it, or give {other} this meaning under [holes.columns]."
        if column in PLACE and "collars" not in tables:
            remedy += " Or name a table of collars with collars or collars_sheet under [holes]."
        table.report(None, column, f"The column '{column}' is missing.", remedy)
    if "collars" in tables and (
        spare := first.other_columns(["hole", *PLACE, "depth", "dip", "azimuth"])
    ):
        message = f"These columns of the collars were not read: {', '.join(spare)}."
        remedy = "Qualities belong with intervals or samples."
        first.warn(None, "", message, remedy, "column not read")
    return not missing


def _needed(settings: Settings | None) -> set[str]:
    """Return which of collar, from and to have no constant or surface in their place."""
    needed = {"collar", "from", "to"}
    if settings is None:
        return needed
    mapped = {name_key(surface.part) for surface in settings.surface}
    if mapped - {"ground"} or any(seam.thickness_m for seam in settings.seam):
        needed.remove("to")
    depths = [(seam.depth_m, seam.interburden_m) for seam in settings.seam]
    if mapped & {"roof", "floor"} or set(depths) != {(None, None)}:
        needed -= {"from", "collar"}
    if "ground" in mapped:
        needed.discard("collar")
    return needed


def _named_qualities(settings: Settings) -> list[str]:
    parts = [surface.part for surface in settings.surface]
    stated = [*settings.assay.quality, *settings.opening.quality]
    return [*settings.needed_qualities(), *stated, *parts]


def _respelt(log: HoleLog, names: Names) -> HoleLog:
    spelling = {name_key(name): name for name in reversed(names)}
    return replace(log, quality={spelling.get(name_key(q), q): v for q, v in log.quality.items()})


def _densities(settings: Settings | None, seam_names: Names) -> Densities:
    if settings is None:
        return Densities([STAND_IN_DENSITY] * len(seam_names), Losses().parting_density)
    given = {seam.name: seam.density for seam in settings.seam}
    coal = [given.get(name) or STAND_IN_DENSITY for name in seam_names]
    return Densities(coal, settings.losses.parting_density)


def _report_doubts(entries: Entries, log: HoleLog, collars: Collars, seam_names: Names) -> None:
    for doubt in hole_warnings(entries.holes, seam_names):
        if doubt.column in PLACE:
            table, row = collars.rows[entries.hole[doubt.entry]]
            table.warn(row, doubt.column, doubt.message, doubt.remedy, doubt.kind)
        else:
            rows = entries.sample_row if doubt.column in log.quality else entries.row
            log.warn(int(rows[doubt.entry]), doubt.column, doubt.message, doubt.remedy, doubt.kind)
