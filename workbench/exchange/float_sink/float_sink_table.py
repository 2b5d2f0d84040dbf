"""One sheet of float-sink tests as samples, whether it is fractional or cumulative."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.float_sink import FloatSink, combined
from workbench.deposit.survey import Holes
from workbench.errors import Problem
from workbench.exchange.coal_columns import UNKNOWN_SEAM
from workbench.exchange.float_sink import sample_places
from workbench.exchange.float_sink.density_labels import DensityRange, range_between, range_named
from workbench.exchange.float_sink.float_sink_columns import (
    OF_THE_FRACTION,
    OF_THE_SAMPLE,
    FloatSinkColumn,
)
from workbench.exchange.float_sink.sample_fractions import (
    FloatSinkRows,
    SampleReader,
    uncumulated,
)
from workbench.exchange.float_sink.spellings import MASS_ROUNDING
from workbench.exchange.qualities.detection_limits import read_results
from workbench.exchange.tables.headings import HeadingGuess
from workbench.exchange.tables.table import InputTable, name_key
from workbench.exchange.tables.table_file import Sheet, named_table
from workbench.settings.mine import Settings

IN_WORDS = {"from": "upper depth", "to": "lower depth", "sample": "name"}
IN_WORDS |= {"size": "size of particles", "size_share": "share in that size"}
MOST_FRACTIONAL_SUM = 101.0  # %: rising masses that add up to more are taken for cumulative ones
UNUSED = "unused {}"  # the key of a column with no meaning, whose heading may be that of another


@dataclass(frozen=True, eq=False)
class Sample:
    """One sample's test, with the row on which it begins."""

    test: FloatSink | None  # None where it has errors
    seam: int
    thickness_m: float  # NaN if unknown
    table: InputTable
    row: int


def read_samples(
    sheet: Sheet,
    columns: Sequence[FloatSinkColumn],
    settings: Settings,
    holes: Holes | None,
    problems: list[Problem],
) -> list[Sample]:
    """Return a sheet's samples, or none if its cells cannot be read. Adds to `problems`."""
    guesses = [HeadingGuess(of.meaning or UNUSED.format(at)) for at, of in enumerate(columns)]
    start, table = len(problems), named_table(sheet, guesses, problems)
    table = sample_places.with_names_repeated(table, sheet.name or "", settings, holes)
    seam, source = sample_places.seams_of_rows(table, settings, holes), _rows(table, columns)
    thickness_m = table.metres("thickness", required=False)
    by_depth_m = table.metres("to", required=False) - table.metres("from", required=False)
    thickness_m = np.where(np.isnan(thickness_m), np.abs(by_depth_m), thickness_m)
    x, y = (table.metres(key, required=False, signed=True) for key in "xy")
    size_share = table.numbers("size_share", required=False)
    if any(problem.severity == "error" for problem in problems[start:]):
        return []
    groups = _groups(table, seam)
    sizes = [rows for by_size in groups for rows in by_size]
    cumulative = _cumulative(source, columns, sizes)
    _note_columns(table, columns, cumulative)
    samples = []
    for by_size in groups:
        row = int(by_size[0][0])
        readers = [_reader(source, rows, cumulative) for rows in by_size]
        test = _whole_sample(readers, int(seam[row]), size_share, _is_weighed(columns))
        if test is not None:
            place = (float(x[row]), float(y[row])) if np.isfinite(x[row] + y[row]) else (None, None)
            test = _with_ash_put_back(test, columns)
            test = replace(test, hole=table.column("hole")[row], x=place[0], y=place[1])
        samples.append(Sample(test, int(seam[row]), float(thickness_m[row]), table, row))
    return samples


def _is_weighed(columns: Sequence[FloatSinkColumn]) -> bool:
    """Return whether the masses are in grams or the like, and so need not add up to 100."""
    return any(column.meaning == "mass" and column.is_weighed for column in columns)


def _rows(table: InputTable, columns: Sequence[FloatSinkColumn]) -> FloatSinkRows:
    """Return the table's figures, with masses and ash in % even where they are shares of 1."""
    label = "density" if "density" in table else "float"
    cells = list(zip(table.column("sink"), table.column(label), strict=True))
    named = {
        pair: range_between(*pair) if "sink" in table else range_named(pair[1])
        for pair in set(cells)
    }
    for row, pair in enumerate(cells):
        if named[pair] is None:
            message = f"'{' to '.join(filter(None, pair))[:40]}' names no fraction of density."
            remedy = "Write it as 1.4, F1.40, 1.3-1.4 or >1.8, in t/m³. A blank is the last sinks."
            table.report(row, label, message, remedy)
    measured = [of for of in columns if of.meaning not in ("", *OF_THE_SAMPLE, *OF_THE_FRACTION)]
    values = {of.meaning: read_results(table, of.meaning, required=False)[0] for of in measured}
    for column in (of for of in measured if of.meaning in ("mass", "ash") and not of.is_weighed):
        if 0 < np.nan_to_num(values[column.meaning]).max() <= 1 + MASS_ROUNDING / 100:
            values[column.meaning] = values[column.meaning] * 100
            table.note(column.meaning, "Its values were read as shares of 1.", kind="unit")
    return FloatSinkRows(table, label, [named[pair] or DensityRange() for pair in cells], values)


def _groups(table: InputTable, seam: Ints) -> list[list[Ints]]:
    """Return for each sample of a modelled seam the rows of each of its sizes."""
    names = (map(name_key, table.column(key)) for key in ("seam", "hole", "sample", "from"))
    groups: dict[tuple[str, ...], dict[str, list[int]]] = {}
    for row, (size, *sample) in enumerate(zip(table.column("size"), *names, strict=True)):
        if seam[row] != UNKNOWN_SEAM:
            groups.setdefault(tuple(sample), {}).setdefault(size, []).append(row)
    return [[np.array(rows) for rows in by_size.values()] for by_size in groups.values()]


def _cumulative(
    source: FloatSinkRows, columns: Sequence[FloatSinkColumn], tests: Sequence[Ints]
) -> frozenset[str]:
    """Return the columns that are of cumulative floats, by their headings or else their values."""
    forms = {of.meaning: of.form for of in columns if of.meaning in source.values}
    ordered = [rows for of in tests if len(rows := source.in_order(of, is_cumulative=True)) > 1]
    masses = [source.values["mass"][rows] for rows in ordered]
    if not forms["mass"] and not _is_weighed(columns):
        own = [
            source.values["mass"][source.in_order(rows, is_cumulative=False)] for rows in ordered
        ]
        rising = sum(
            bool((np.diff(of) >= 0).all() and of.sum() > MOST_FRACTIONAL_SUM) for of in own
        )
        forms["mass"] = "cumulative" if 2 * rising > len(ordered) else "fractional"
    if not forms["ash"] and forms["mass"] == "cumulative":
        ashes = (source.values["ash"][rows] for rows in ordered)
        # Read as cumulative, the fractions' own ashes would make the sinks more than all ash.
        beyond = sum(
            bool((uncumulated(*pair) > 100).any()) for pair in zip(masses, ashes, strict=True)
        )
        forms["ash"] = "fractional" if 2 * beyond > len(ordered) else "cumulative"
    like_ash = forms["ash"] if forms["mass"] == "cumulative" else ""
    return frozenset(name for name, form in forms.items() if (form or like_ash) == "cumulative")


def _note_columns(
    table: InputTable, columns: Sequence[FloatSinkColumn], cumulative: frozenset[str]
) -> None:
    for at, column in enumerate(columns):
        if column.meaning in OF_THE_SAMPLE:
            what = IN_WORDS.get(column.meaning, column.meaning)
            table.note(column.meaning, f"Read as the sample's {what}.")
        elif column.meaning in OF_THE_FRACTION:
            table.note(column.meaning, "Read as the densities of the fractions.")
        elif column.meaning:
            whose = "the cumulative floats" if column.meaning in cumulative else "each fraction"
            table.note(column.meaning, f"Read as the {column.meaning} of {whose}.")
        elif column.heading:
            message = (
                "It repeats another column, or is no quality of the mine that washing changes."
            )
            table.note(UNUSED.format(at), message, unused=True)


def _reader(source: FloatSinkRows, rows: Ints, cumulative: frozenset[str]) -> SampleReader:
    cells = ((key, source.table.column(key)[rows[0]]) for key in ("seam", "hole", "sample", "size"))
    name = ", ".join(f"{key} {cell}" for key, cell in cells if cell) or "the sample"
    ordered = source.in_order(rows, "mass" in cumulative)
    return SampleReader(source, ordered if len(ordered) else rows, name, cumulative)


def _whole_sample(
    sizes: Sequence[SampleReader], seam: int, size_share: Floats, is_weighed: bool
) -> FloatSink | None:
    """Return one test of all a sample's sizes, each weighted by its share of the sample."""
    totals = np.array([reader.mass().sum() for reader in sizes])
    are_of_whole = is_weighed or (len(sizes) > 1 and abs(totals.sum() - 100) <= MASS_ROUNDING)
    tests = [test for reader in sizes if (test := reader.test(seam, not are_of_whole))]
    if len(tests) < len(sizes):
        return None
    if len(tests) == 1:
        return tests[0]
    weights = size_share[[reader.rows[0] for reader in sizes]]
    if are_of_whole and np.isnan(weights).all():
        weights = totals
    if not (weights > 0).all():
        lacking = sizes[int(np.argmin(weights > 0))]
        message = f"The table does not say how much of the sample {lacking.name} is."
        remedy = "Add a column 'size mass', or give the masses in % of the whole sample."
        lacking.source.table.report(int(lacking.rows[0]), "size", message, remedy)
        return None
    return combined(tests, weights)


def _with_ash_put_back(test: FloatSink, columns: Sequence[FloatSinkColumn]) -> FloatSink:
    """Return the test with each quality that is given free of ash as one of the whole fraction."""
    ash_free = {of.meaning for of in columns if of.basis == "daf"} & test.quality.keys()
    converted = {name: test.quality[name] * (1 - test.ash / 100) for name in ash_free}
    return replace(test, quality={**test.quality, **converted})
