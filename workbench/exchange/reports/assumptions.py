"""What the figures rest on: every setting, warning and note."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pydantic import BaseModel

from workbench import __version__
from workbench.errors import Problem
from workbench.exchange.reports import imperial
from workbench.exchange.reports.month_words import in_months
from workbench.exchange.reports.setting_titles import without_keys
from workbench.exchange.reports.table import ReportColumn, ReportTable
from workbench.problem_groups import ProblemGroup, grouped
from workbench.schedule.plan import Plan
from workbench.settings.deposit import Losses, Seam
from workbench.settings.mine import Settings
from workbench.settings.piles import Pile
from workbench.settings.plant import OF_FLOAT_SINK, Plant
from workbench.settings.titles import title_of
from workbench.study.sense import IMPERIAL, METRIC, check_sense, doubts
from workbench.study.study import Study

MADE_UP = "The data behind these figures is made up. They describe no real mine."
_NEED_HOLES = ("model", "losses", "waste", "fleet")  # a ready block model uses none of these
_OF_TABLE_WASTE = {  # but these, if it has volumes of waste
    "waste": (
        "swell",
        "uncovered_periods",
        "extra_uncovered_periods",
        "outside_dump_m3",
        "extra_outside_m3",
    ),
    "fleet": ("extra_preproduction_m3",),
}
_SUBJECTS = {  # of the settings whose own name would not tell a manager
    "name": "Mine",
    "made_up": "Mine",
    "seam": "Seams",
    "holes": "Drill holes",
    "assay": "Qualities",
    "sequence": "Digging",
    "pile": "Piles",
}


def settings_table(study: Study) -> ReportTable:
    """Return each setting that applies and has a value, under the title that its form gives it."""
    rows: list[tuple[str, str, str]] = []
    unused = ("proposed", *(() if study.model.terrain else _NEED_HOLES))
    for name in type(study.settings).model_fields:
        if name not in unused:
            about = _SUBJECTS.get(name, name.capitalize())
            rows += [(about, *row) for row in _rows_of(study.settings, name, "")]
        elif study.model.has_waste:
            for key in _OF_TABLE_WASTE.get(name, ()):
                section = getattr(study.settings, name)
                rows += [(name.capitalize(), *row) for row in _rows_of(section, key, "")]
    if (plant := study.settings.plant) is not None:
        rows = [row for row in rows if row[1] not in _titles_not_in_force(plant)]
    note = "Every setting that applies, defaults included. A limit that is not listed is not set."
    fields = _columns(("About", "Setting", "Value"), rows)
    return ReportTable("settings", "Assumptions", "Settings", fields, note, keys=2)


def _titles_not_in_force(plant: Plant) -> list[str | None]:
    """Return the titles of the settings whose place the plant takes, or that it has no use for."""
    fields = [Losses.model_fields[key] for key in ("plant_loss", "parting_removed")]
    fields += [] if plant.washability else [Plant.model_fields[key] for key in OF_FLOAT_SINK]
    return [field.title for field in fields]


def _rows(section: BaseModel, owner: str) -> Iterator[tuple[str, str]]:
    for name in type(section).model_fields:
        yield from _rows_of(section, name, owner)


def _rows_of(section: BaseModel, name: str, owner: str) -> Iterator[tuple[str, str]]:
    """Yield the title and value of one field or of all within it. `owner` starts each title."""
    value, field = getattr(section, name), type(section).model_fields[name]
    title = owner + (field.title or name.replace("_", " ").capitalize())
    if isinstance(value, BaseModel):
        yield from _rows(value, "" if isinstance(section, Settings) else f"{title}: ")
    elif isinstance(value, tuple) and all(isinstance(entry, BaseModel) for entry in value):
        for number, entry in enumerate(value, 1):
            is_named = isinstance(entry, Seam | Pile)
            called = f"{entry.NOUN} {entry.name}" if is_named else f"{title}, {number}"
            yield from _rows(entry, f"{called}: ")
    elif isinstance(value, Mapping):
        for label, entry in value.items():
            if isinstance(entry, BaseModel):
                yield from _rows(entry, f"{title}, {label}: " if owner else f"{label}: ")
            else:
                yield f"{title}: {label}", _worded(entry)
    elif value is not None:
        yield title, _worded(value)


def _worded(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "; ".join(map(_worded, value))
    if isinstance(value, float):
        return f"{value:,.12g}"
    return str(value)


def plan_notes(study: Study, plan: Plan) -> list[str]:
    """Return the notes on the coal and the waste, in months, the results' units and titles."""
    of_waste = study.waste.notes if study.waste else ()
    notes = [in_months(without_keys(note), study.settings) for note in (*plan.notes, *of_waste)]
    return list(map(imperial.sentence, notes)) if study.settings.units.is_imperial else notes


def remarks_table(study: Study, plan: Plan) -> ReportTable:
    """Return the doubts, the warnings and the notes, and how the plan was steered and made."""
    units = IMPERIAL if study.settings.units.is_imperial else METRIC
    solvers = "".join(f" {step.capitalize()}: {how}." for step, how in sorted(plan.solvers.items()))
    rows = [
        *([("Data", MADE_UP)] if study.settings.made_up else []),
        *(("Look again", _for_a_reader(of).message) for of in doubts(check_sense(study, units))),
        *(("Warning", _warning(group)) for group in grouped(study.warnings)),
        *(("Note", note) for note in plan_notes(study, plan)),
        *(("Steering", sentence) for sentence in _steering(study)),
        ("Method", f"Haulback {__version__}, by the {plan.method} method.{solvers}"),
    ]
    return ReportTable("notes", "Notes", "Warnings and notes", _columns(("Kind", "Remark"), rows))


def _warning(group: ProblemGroup) -> str:
    """Return where some warnings are and what is amiss. Their remedies are left out."""
    return ProblemGroup(tuple(map(_for_a_reader, group.problems))).text


def _for_a_reader(problem: Problem) -> Problem:
    is_of_a_table = problem.file and not problem.file.lower().endswith(".toml")
    column = problem.column if is_of_a_table else title_of(problem.column) or ""
    message = without_keys(problem.message if is_of_a_table else in_months(problem.message))
    return replace(problem, column=column, message=message, remedy="")


def _columns(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[ReportColumn]:
    return [ReportColumn(name, [row[at] for row in rows]) for at, name in enumerate(headings)]


def _steering(study: Study) -> Iterator[str]:
    if study.closed:
        last = study.settings.plan.period_name(len(study.closed))
        yield f"The months through {last} are closed, and their figures are actuals."
    for flag in study.flags:
        name, reasons = study.settings.plan.period_name(flag.period), " ".join(flag.reasons)
        yield f"Accepted month {name} no longer holds. {in_months(reasons, study.settings)}"
    if study.accepted > len(study.closed):
        last = study.settings.plan.period_name(study.accepted)
        yield f"The plan is accepted through month {last}."
    if (frames := study.frames) is not None:
        if rejected := int(frames.reject.sum()):
            yield f"Blocks that the planner pinned to be rejected: {rejected:,}."
        if routed := int((frames.is_pinned & ~frames.reject).sum()):
            yield f"Blocks that the planner pinned to a pile, to the plant or past it: {routed:,}."
    if study.mine.frame_lines:
        yield "Time frames limit the months in which some blocks are dug."
