"""The printable report: one HTML file that needs nothing else."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from workbench.bundle import resource
from workbench.exchange.reports import maps
from workbench.exchange.reports.assumptions import MADE_UP
from workbench.exchange.reports.charts import chart_svg
from workbench.exchange.reports.compliance_maps import compliance_map_svg
from workbench.exchange.reports.contents import ReportContents, gather_months
from workbench.exchange.reports.drawing import report_style
from workbench.exchange.reports.drill_map import drill_map_svg
from workbench.exchange.reports.reconciliation_tables import reported_periods
from workbench.exchange.reports.sections import sections_svg
from workbench.exchange.reports.table import ReportColumn, ReportTable, printable
from workbench.progress import SILENT, Progress
from workbench.schedule.plan import Plan
from workbench.study.month_end.compliance import waste_caveat
from workbench.study.month_end.compliance_map import coal_map, seams_in, waste_map
from workbench.study.results.drill_sites import drill_sites
from workbench.study.study import Study

PAGE_CHARACTERS = 140  # across a table in the smaller type
WRAPPED_CHARACTERS = 16  # a longer text wraps


@dataclass(frozen=True)
class Picture:
    """A figure of the report, with its title and note."""

    title: str
    svg: str
    note: str = ""


Part = Picture | ReportTable


def page_bytes(
    study: Study, contents: ReportContents, months: range, progress: Progress = SILENT
) -> bytes:
    """Return the report, with the periods `months` in detail."""
    assert study.plan is not None
    detail = gather_months(study, months)
    chapters, drawn = _chapters(study, study.plan, contents, detail, months), {}
    with report_style():
        for count, (title, parts) in enumerate(chapters.items()):
            progress.report(count / len(chapters), f"Drawing the report: {title.lower()}")
            drawn[title] = [piece for part in parts for piece in _fitted(part)]
    templates = Environment(
        loader=FileSystemLoader(resource("report")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    templates.filters["drawn"] = Markup  # matplotlib has escaped the texts in its SVG
    page = templates.get_template("page.html").render(
        contents=contents,
        made_up=MADE_UP,
        detail=detail,
        opening=drawn.pop("Summary"),
        life_title="Life of the mine" if study.plan.whole_life else "The whole plan",
        life=[*drawn.pop("Whole plan"), *detail.on("life")],
        settings=_by_subject(contents.on("settings")[0]),
        chapters={title: parts for title, parts in drawn.items() if parts},
    )
    return page.encode()


def _chapters(
    study: Study, plan: Plan, whole: ReportContents, detail: ReportContents, months: range
) -> dict[str, Iterator[Part]]:
    """Return each chapter's parts by its title. Nothing is drawn until they are iterated over."""
    first, rest = slice(1), slice(1, None)
    return {
        "Summary": _charts(detail, "contract", 2.4, first),
        "Whole plan": _charts(whole, "contract", 1.5, first),
        "Reconciliation": chain(
            detail.on("compliance"),
            _compliance_maps(study, reported_periods(study, months)),
            _plan_and_actual(detail),
            *map(detail.on, ("model", "corrections")),
        ),
        "Coal, month by month": chain(
            detail.on("production"),
            detail.on("digging"),
            _charts(detail, "digging", 1.5),
            _charts(detail, "contract", 1.5, rest),
        ),
        "Washing": chain(_charts(detail, "plant", 1.6), detail.on("plant")),
        "Piles": chain(_charts(detail, "piles", 1.5), detail.on("piles")),
        "Risk from the geology": chain(
            _charts(detail, "risk", 1.5),
            detail.on("risk"),
            *map(whole.on, ("trust", "drilling")),
            _drill_map(study),
        ),
        "Where it is dug": chain(_maps(study, plan, months), _sections(study, plan, months)),
        "Stripping and fleet": chain(
            _charts(detail, "stripping", 1.6, first),
            *map(detail.on, ("stripping", "fleet", "hauls")),
        ),
        "Revenue and margin": chain(_charts(detail, "money", 2.0), detail.on("money")),
        "Reserves": chain(
            whole.on("reserves"), whole.on("blending"), _charts(whole, "grades", 2.0)
        ),
        "Assumptions": iter(whole.on("notes")),
    }


def _charts(
    contents: ReportContents, topic: str, height_in: float, which: slice = slice(None)
) -> Iterator[Part]:
    for table in contents.on(topic):
        for chart in table.charts[which]:
            note = table.note if chart.is_curve else ""
            yield Picture(chart.title, chart_svg(table, chart, height_in), note)


def _plan_and_actual(contents: ReportContents) -> Iterator[Part]:
    """Yield each figure's table, and before the first, which is of deliveries, its chart."""
    yield from islice(_charts(contents, "plan and actual", 1.6), 1)
    yield from contents.on("plan and actual")


def _compliance_maps(study: Study, periods: range) -> Iterator[Part]:
    """Yield the maps of the last of some closed periods: of each seam, and of its waste."""
    if not periods:
        return
    last, name = [study.closed[periods[-1] - 1]], study.settings.plan.period_name(periods[-1])
    note = "Each colour's area within a block is its share of that block."
    drawn = [(f"Seam {seam}", coal_map(last, seam), note) for seam in seams_in(last)]
    drawn.append(("Waste", waste_map(last), waste_caveat(last)))
    for subject, shapes, note in drawn:
        if len(shapes.points):
            picture = compliance_map_svg(shapes, study.settings.units.is_imperial)
            yield Picture(f"{subject} against the plan, month {name}", picture, note)


def _drill_map(study: Study) -> Iterator[Part]:
    if (sites := drill_sites(study)) is not None:
        note = "Dots are the holes that have been drilled, and numbers the best new ones."
        yield Picture("What a new hole would tell", drill_map_svg(study, sites), note)


def _maps(study: Study, plan: Plan, months: range) -> Iterator[Part]:
    classes = maps.period_classes(study, plan, months)
    note = "Each block is coloured by the first of these months that digs it."
    for seam in np.unique(study.blocks.seam[classes.is_dug]).tolist():
        title = f"Seam {study.blocks.seam_names[seam]}"
        yield Picture(title, maps.seam_map_svg(study, classes, seam), note)


def _sections(study: Study, plan: Plan, months: range) -> Iterator[Part]:
    title = f"Along the advance, through row {maps.section_row(study.blocks)}"
    if study.model.terrain and study.waste and study.waste.layout:
        drawn = sections_svg(study, study.model.terrain, study.waste.layout, months)
        note = "This row holds the most coal. Heights and lengths differ in scale."
        yield Picture(title, drawn, note)
    else:
        why = "No waste is laid out" if study.model.terrain else "A ready block model has no ground"
        note = f"{why}, so only the coal is shown. Of two seams in one block, the upper shows."
        classes = maps.period_classes(study, plan, months)
        yield Picture(title, maps.block_section_svg(study.blocks, classes), note)


def _by_subject(settings: ReportTable) -> dict[str, list[tuple[str, str]]]:
    """Return the titles and values of the settings, by what they are about."""
    subjects: dict[str, list[tuple[str, str]]] = {}
    for row in range(len(settings)):
        about, title, value = (field.shown(row) for field in settings.fields)
        subjects.setdefault(about, []).append((title, value))
    return subjects


def _fitted(part: Part) -> list[Part]:
    """Split a table that is too wide for the page into several, each with the key columns."""
    if isinstance(part, Picture):
        return [part]
    keys, rest = part.fields[: part.keys], part.fields[part.keys :]
    room = PAGE_CHARACTERS - _characters(keys)
    size = math.ceil(len(rest) / math.ceil(_characters(rest) / room))
    more = replace(part, title=f"{part.title}, continued", note="")
    return [
        replace(more if start else part, fields=[*keys, *rest[start : start + size]])
        for start in range(0, len(rest), size)
    ]


def _characters(fields: Sequence[ReportColumn]) -> int:
    return sum(min(field.least_width, WRAPPED_CHARACTERS) + 2 for field in fields)
