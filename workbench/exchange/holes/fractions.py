"""Float-sink tables: the density fractions of each sample, put together again as raw coal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.errors import InputError, Problem, warning
from workbench.exchange.coal_columns import holds_numbers
from workbench.exchange.float_sink.spellings import (
    DENSITY,
    GRAMS,
    MASS,
    MASS_ROUNDING,
    WHOLE_SAMPLE,
)
from workbench.exchange.holes.hole_columns import MEANINGS, hole_guesses
from workbench.exchange.holes.sample_rows import columns_like, rows_by_sample, sample_columns
from workbench.exchange.qualities.detection_limits import read_results
from workbench.exchange.tables.headings import compact, parse_heading
from workbench.exchange.tables.table import InputTable
from workbench.exchange.tables.table_file import Sheet
from workbench.settings.holes import IGNORE, HolesSource

_DENSITY = f"({DENSITY})"
_CUT = re.compile(
    rf"{_DENSITY}?(floats?|sinks?|floatsink|sinkfloat|fs|fraction|cut|cutpoint|separation)"
    rf"(at)?{_DENSITY}?|(upper|lower|wash|medium){_DENSITY}|{_DENSITY}(upper|lower|from|to|range)"
)
_MASS = re.compile(
    r"(cum|cumulative)?(fraction|fractional|frac|incremental|inc|direct|floats?)?"
    rf"({MASS})(pct|percent|fraction)?(cum|cumulative)?"
)
_CUMULATIVE = re.compile(r"(?<![^\W_])cum(?:ulative|ul)?[\W_]*", re.IGNORECASE)
_WHOLE = re.compile("|".join([*WHOLE_SAMPLE, "rawcoal"]))
_WEIGHED = re.compile(rf"(?<![^\W_])({'|'.join(GRAMS)})(?![^\W_])", re.IGNORECASE)
_REMEDY = (
    "Give each fraction's own percentage of the mass and its own qualities, the sinks included, or "
    "one row of raw qualities for each sample."
)


@dataclass(frozen=True)
class _FractionColumns:
    """The columns of a float-sink table."""

    cuts: list[int]
    mass: int
    shared: list[int]  # of the whole sample
    qualities: list[int]
    is_cumulative: bool


def fraction_columns(sheet: Sheet) -> list[int]:
    """Return the columns that give the density at which a fraction floats or sinks."""
    return columns_like(sheet, _CUT)


def recombined(sheet: Sheet, source: HolesSource, problems: list[Problem]) -> Sheet:
    """Return a float-sink table with one row of raw qualities a sample, and any other as it is.

    Raises InputError, with one problem, if no sample's fractions make up its whole mass.
    """
    cuts, masses = fraction_columns(sheet), columns_like(sheet, _MASS)
    if not cuts and not masses:
        return sheet
    guesses = hole_guesses(sheet, source, ())
    meanings = [guess.meaning for guess in guesses]
    stated = set(map(compact, source.columns))
    cuts = [at for at in cuts if compact(sheet.headings[at]) not in stated]
    keys = sample_columns(sheet, guesses)
    samples = rows_by_sample(sheet, keys)
    if not cuts and "density" in meanings and "rock" not in meanings and _has_depths(meanings):
        cuts = [meanings.index("density")]
    if not cuts or not keys:
        return sheet
    cells, heading = sheet.columns(), sheet.headings[cuts[0]]
    labels = [" ".join(own) for own in zip(*(cells[at] for at in cuts), strict=True)]
    if all(len({labels[row] for row in rows}) == 1 for rows in samples):
        if meanings[cuts[0]] != "density":
            message = "These may be qualities of washed coal, but were read as those in the ground."
            place = sheet.file, sheet.header_line, heading
            problems.append(warning(message, _REMEDY, *place, kind="washed qualities"))
        return sheet
    layout = _layout(sheet, meanings, keys, cuts, masses)
    table = _numbered(sheet, source, meanings, problems)
    mass = table.numbers(str(layout.mass), required=False)
    values = [read_results(table, str(at), False)[0] for at in layout.qualities]
    body, failures = [], []
    for rows in samples:
        parts = [row for row in rows if not _WHOLE.fullmatch(compact(labels[row]))]
        whole = [row for row in rows if row not in parts]
        weights = _weights(mass[parts], sheet, layout) if parts and not whole else np.ones(1)
        if len(rows) == 1 and not labels[rows[0]].strip():
            weights = np.ones(1)
        if weights is None:
            failures.append((rows[0], float(np.nansum(mass[parts]))))
            continue
        raw = [_mean(own[whole[:1] or parts], weights) for own in values]
        body.append((sheet.body[rows[0]][0], [*(cells[at][rows[0]] for at in layout.shared), *raw]))
    _report(table, layout, sheet, failures, bool(body))
    headings = [sheet.headings[at] for at in layout.shared]
    headings += [_CUMULATIVE.sub("", sheet.headings[at]).strip() for at in layout.qualities]
    return replace(sheet, headings=headings, body=body)


def _has_depths(meanings: Sequence[str]) -> bool:
    """Return whether rows have depths, without which those of one seam may be its plies."""
    return "from" in meanings or "roof" in meanings


def _layout(
    sheet: Sheet, meanings: Sequence[str], keys: list[int], cuts: list[int], masses: list[int]
) -> _FractionColumns:
    """Return the table's columns, preferring each fraction's own figures to cumulative ones."""
    is_summed = [bool(_CUMULATIVE.search(heading)) for heading in sheet.headings]
    if not masses:
        raise _refusal(sheet, cuts, "but no column gives their masses")
    mass = min(masses, key=lambda at: (is_summed[at], "%" not in sheet.headings[at]))
    shared = [at for at, own in enumerate(meanings) if at in keys or own in ("collar", "depth")]
    numeric = [
        at
        for at, cells in enumerate(sheet.columns())
        if at not in (*shared, *cuts, *masses)
        and meanings[at] not in (*MEANINGS, IGNORE)
        and holds_numbers(cells)
    ]
    qualities = [at for at in numeric if is_summed[at] == is_summed[mass]]
    if not numeric:
        raise _refusal(sheet, cuts, "but no column gives their qualities")
    if not qualities:
        raise _refusal(sheet, cuts, "but their masses and qualities are not cumulative alike")
    return _FractionColumns(cuts, mass, shared, qualities, is_summed[mass])


def _numbered(
    sheet: Sheet, source: HolesSource, meanings: Sequence[str], problems: list[Problem]
) -> InputTable:
    """Return the sheet as a table whose columns are known by their numbers."""
    cells = {str(at): own for at, own in enumerate(sheet.columns())}
    headings = {str(at): heading for at, heading in enumerate(sheet.headings)}
    if "hole" in meanings:
        cells["hole"] = cells[str(meanings.index("hole"))]
    lines = [line for line, _ in sheet.body]
    table = InputTable(sheet.file, headings, cells, sheet.header_line, lines, problems)
    return replace(table, usual_mark=sheet.usual_mark, notation=source, stated_codes=source.missing)


def _weights(mass: Floats, sheet: Sheet, layout: _FractionColumns) -> Floats | None:
    """Return the weight of each fraction in the raw coal, or None if they are not all of it."""
    mass, heading = np.nan_to_num(mass), sheet.headings[layout.mass]
    total = mass.max() if layout.is_cumulative else mass.sum()
    is_share = parse_heading(heading).unit != "%" and abs(100 * total - 100) <= MASS_ROUNDING
    is_weighed = bool(_WEIGHED.search(heading)) and total > 0 and not layout.is_cumulative
    if (mass < 0).any() or not (abs(total - 100) <= MASS_ROUNDING or is_share or is_weighed):
        return None
    return np.where(mass == total, 1.0, 0.0) if layout.is_cumulative else mass


def _mean(values: Floats, weights: Floats) -> str:
    """Return a weighted mean as a cell, which is blank if a fraction that has mass lacks it."""
    mean = np.average(values[weights > 0], weights=weights[weights > 0])
    return "" if np.isnan(mean) else f"{mean:.9f}"


def _refusal(sheet: Sheet, cuts: Sequence[int], reason: str) -> InputError:
    message = f"The rows are density fractions of float-sink tests, {reason}."
    place = sheet.file, sheet.header_line, sheet.headings[cuts[0]]
    return InputError([Problem(message, _REMEDY, *place)])


def _report(
    table: InputTable,
    layout: _FractionColumns,
    sheet: Sheet,
    failures: Sequence[tuple[int, float]],
    has_samples: bool,
) -> None:
    """Note each column's use, and report the samples, by row and total mass, that were not used."""
    if not has_samples:
        row, total = failures[0]
        reason = (
            f"but no sample's make up its mass: those from row {table.lines[row]} give {total:g}"
        )
        raise _refusal(sheet, layout.cuts, reason)
    for row, total in failures:
        message = f"The masses of the sample's fractions add up to {total:g}, so it is not used."
        table.warn(row, str(layout.mass), message, _REMEDY, "incomplete fractions")
    for at, heading in enumerate(sheet.headings):
        is_used = at == layout.mass or at in layout.cuts
        if is_used:
            message = (
                "The rows are density fractions, which were put together by mass into the raw "
                "qualities of each sample. They do not set the plant's yield."
            )
        else:
            message = "It is not needed to put the fractions together."
        if heading and at not in (*layout.shared, *layout.qualities):
            table.note(str(at), message, unused=not is_used)
