"""Reading the file of float-sink tests, into one test for each seam and hole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.deposit.float_sink import FloatSink, FloatSinkFile, combined
from workbench.deposit.geology.evidence import quality_names
from workbench.deposit.survey import Holes, Survey
from workbench.errors import InputError, Problem
from workbench.exchange.float_sink.float_sink_columns import float_sink_columns, is_float_sink
from workbench.exchange.float_sink.float_sink_table import Sample, read_samples
from workbench.exchange.float_sink.sample_places import EVERY_SEAM, place_in
from workbench.exchange.float_sink.wide_form import with_a_row_for_each_fraction
from workbench.exchange.tables.table import name_key, nearest
from workbench.exchange.tables.table_file import Sheet, read_sheet
from workbench.settings.mine import Settings
from workbench.settings.quality import basis_named

COLUMNS = ("seam", "density", "mass", "ash")
_IN_A_HEADER = ("hole", "sample", "fraction", "sink", "sinks", "float", "floats", "yield", "weight")
_LACKING = {
    "density": "each fraction's upper density, or a label such as S1.30-F1.40",
    "mass": "each fraction's share of the sample, in %",
    "ash": "each fraction's ash, in %",
}


def read_float_sink(
    path: Path, settings: Settings, source: Survey | Blocks | None, problems: list[Problem]
) -> FloatSinkFile:
    """Return the tests on every sheet that has some, and add what is amiss to `problems`."""
    holes = source.holes if isinstance(source, Survey) else None
    qualities = quality_names(source) if isinstance(source, Survey) else source and source.quality
    start, samples, bases = len(problems), list[Sample](), set()
    for sheet in _sheets(path, problems):
        columns = float_sink_columns(sheet, list(qualities or ()), settings.assay)
        samples += read_samples(sheet, columns, settings, holes, problems)
        bases |= {basis_named(of.basis) for of in columns if of.meaning == "ash"} - {""}
    if len(bases) > 1:
        message = f"The sheets give the ash on different bases: {' and '.join(sorted(bases))}."
        problems.append(Problem(message, "Give it on one.", path.name))
    if samples or not any(problem.severity == "error" for problem in problems[start:]):
        problems += _lacking_seams(samples, settings, path.name)
    tests = (
        test
        for seam in range(len(settings.seam))
        for test in _by_hole(_of_seam(samples, seam), seam, holes)
    )
    name = (settings.plant and settings.plant.washability) or path.name
    return FloatSinkFile(name, tuple(tests), min(bases, default=""))


def holds_float_sink(path: Path, sheet: str | None) -> bool:
    """Return whether a table's headings are those of float-sink tests."""
    try:
        return is_float_sink(float_sink_columns(_sheet(path, sheet, [])))
    except InputError:
        return False


def _sheet(path: Path, name: str | None, problems: list[Problem]) -> Sheet:
    found = read_sheet(path, COLUMNS, problems, _IN_A_HEADER, name, any_header=True)
    return with_a_row_for_each_fraction(found)


def _sheets(path: Path, problems: list[Problem]) -> list[Sheet]:
    """Return the file's tables of tests, or raise InputError with what its likeliest lacks."""
    of_first: list[Problem] = []
    first = _sheet(path, None, of_first)
    names = [name for name in first.names if holds_float_sink(path, name)]
    if len(first.names) > 1 and names:
        return [_sheet(path, name, problems) for name in names]
    problems += of_first
    columns = float_sink_columns(first)
    if is_float_sink(columns):
        return [first]
    found = {column.meaning.replace("float", "density") for column in columns}
    raise InputError(
        Problem(
            f"The column '{key}' is missing.",
            f"Add it, with {what}.",
            first.file,
            first.header_line,
        )
        for key, what in _LACKING.items()
        if key not in found
    )


def _of_seam(samples: Sequence[Sample], seam: int) -> list[Sample]:
    own = [sample for sample in samples if sample.seam == seam]
    return own or [sample for sample in samples if sample.seam == EVERY_SEAM]


def _lacking_seams(samples: Sequence[Sample], settings: Settings, file: str) -> Iterator[Problem]:
    names = settings.seam_names
    tested = {name for index, name in enumerate(names) if _of_seam(samples, index)}
    for seam in settings.seam:
        if not tested & {seam.name, seam.whole}:
            message = f"Seam {seam.name} has no float-sink test."
            remedy = (
                "Add its fractions. If it has none, copy those of the seam that is most like it."
            )
            yield Problem(message, remedy, file, column="seam")


def _by_hole(samples: Sequence[Sample], seam: int, holes: Holes | None) -> list[FloatSink]:
    """Return one test for each hole of a seam. Those with no place count only if all lack one."""
    groups: dict[str, list[Sample]] = {}
    for sample in samples:
        if sample.test is not None:
            groups.setdefault(name_key(sample.test.hole), []).append(sample)
    tests = []
    for own in groups.values():
        test = replace(_composite(own), seam=seam)
        if place := test.hole and place_in(holes, test.hole, seam):
            test = replace(test, x=place[0], y=place[1])
        tests.append(test)
    placed = [test for test in tests if test.x is not None]
    for test, (first, *_) in zip(tests, groups.values(), strict=True):
        if test.x is None and (placed or (test.hole and holes is not None)):
            _warn_of_no_place(first, test.hole, holes, is_used=not placed)
    return placed or tests


def _warn_of_no_place(sample: Sample, hole: str, holes: Holes | None, is_used: bool) -> None:
    outcome = "it counts alike in every block" if is_used else "it is not used"
    close = hole and holes is not None and nearest(hole, holes.name.tolist())
    remedy = f"The nearest is '{close}'." if close else "Name its hole, or give its x and y."
    message = f"The test is of no hole whose place is known, so {outcome}."
    sample.table.warn(sample.row, "hole", message, remedy, "test of no hole")


def _composite(samples: Sequence[Sample]) -> FloatSink:
    """Return the test of a hole's samples together, each by its thickness times its density."""
    tests = [sample.test for sample in samples if sample.test is not None]
    if len(tests) == 1:
        return tests[0]
    thickness_m, first = np.array([sample.thickness_m for sample in samples]), samples[0]
    if not (thickness_m > 0).all():
        message = f"These {len(tests)} samples of one seam count alike, for want of thicknesses."
        remedy = "If they are plies, give each a from and a to, or a thickness."
        first.table.warn(first.row, "sample", message, remedy, "samples count alike")
        return combined(tests, np.ones(len(tests)))
    m3_per_t = [test.mass @ (2 / (test.edges[:-1] + test.edges[1:])) for test in tests]
    return combined(tests, thickness_m / m3_per_t)
