"""Reading and modelling a draft, as far as its files allow."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from workbench.deposit.survey import Survey
from workbench.errors import InputError, Problem, any_error, note
from workbench.exchange.unsaved_mine import MineReading, read_content
from workbench.progress import SILENT, Progress
from workbench.service.importing.draft import HOLE_TABLES, MORE, NOT_SURFACES, UNUSED, ImportDraft
from workbench.service.importing.guesses import with_arrivals
from workbench.service.importing.preview_cache import Preview, preview_item
from workbench.service.importing.proposing import (
    unit_of_collars,
    with_delivery,
    with_layout,
    with_proposals_recorded,
    with_seams,
    with_units,
    without_proposed_contract,
)
from workbench.service.importing.questions import open_questions
from workbench.settings.holes import IGNORE
from workbench.settings.mine import Settings
from workbench.study import proposals
from workbench.study.revision import Revision, with_new_data
from workbench.study.sense import Finding, check_sense, doubts
from workbench.study.steps import model_mine
from workbench.study.still_proposed import still_proposed
from workbench.study.study import Mine, Study

LEAST_AREA_M2 = 100  # holes that enclose less stand in a line or at one spot


@dataclass(frozen=True, eq=False)
class ImportReview:
    """What came of reading and modelling a draft: previews, problems and perhaps a study."""

    draft: ImportDraft  # with its arrivals looked at, and its proposals filled in
    previews: tuple[Preview, ...] = ()  # one for each item
    problems: tuple[Problem, ...] = ()
    survey: Survey | None = None  # as far as it could be read
    revision: Revision | None = None  # with the modelled mine, if there is no error
    seam_holes: dict[str, tuple[int, float]] = field(default_factory=dict)  # count, mean thickness
    notes: tuple[Problem, ...] = ()  # of how the files were understood
    findings: tuple[Finding, ...] = ()  # the check of sense
    questions: dict[str, Problem] = field(default_factory=dict)  # those still open, by topic

    @property
    def assumptions(self) -> tuple[Problem, ...]:
        """The warnings of what holds only because the planner has not yet said otherwise."""
        proposed = still_proposed(self.study.settings) if self.study else ()
        return (*self.questions.values(), *proposed)

    @property
    def has_errors(self) -> bool:
        return any_error(self.problems)

    @property
    def study(self) -> Study | None:
        return self.revision.study if self.revision else None


def review(
    draft: ImportDraft, before: Study | None = None, progress: Progress = SILENT
) -> ImportReview:
    """Read and model `draft`, as far as it can be. `before` is a study to import again.

    A review without the model is offered to `progress` as soon as the data is read.
    """
    try:
        draft = with_arrivals(draft, progress)
    except InputError as error:
        rest = review(replace(draft, arrivals=()), before, progress)
        return replace(rest, problems=(*error.problems, *rest.problems))
    previews = tuple(preview_item(item, draft) for item in draft.items)
    draft = with_seams(replace(draft, map_unit=unit_of_collars(previews, draft)), previews)
    if "units" in draft.proposed:
        draft = with_units(draft, previews)
    asked = tuple(_problems_of_uses(draft))
    if draft.folder is None:
        return ImportReview(draft, previews, asked)
    if any_error(asked):
        return ImportReview(draft, previews, asked, _survey_so_far(draft, draft.folder))
    progress.report(0.3, "Reading the data")
    draft, reading, seam_holes = _read(draft, draft.folder)
    draft = with_layout(draft, reading.survey)
    unused, problems = tuple(_unused_items(draft)), (*asked, *reading.problems)
    notes = (*reading.notes, *unused)
    seen = ImportReview(draft, previews, problems, reading.survey, None, seam_holes, notes)
    if reading.mine is None:
        return seen
    if progress.on_draft is not None:
        progress.on_draft(seen)
    try:
        draft, revision = _modelled(draft, reading.mine, before, progress.part(0.5, 1))
    except InputError as error:
        return replace(seen, problems=tuple(dict.fromkeys((*seen.problems, *error.problems))))
    study = revision.study
    findings, questions = check_sense(study), open_questions(draft, study)
    return replace(
        seen,
        draft=draft,
        problems=(*doubts(findings), *asked, *study.warnings, *questions.values()),
        revision=revision,
        notes=(*study.notes, *unused),
        findings=findings,
        questions=questions,
    )


def _unused_items(draft: ImportDraft) -> Iterator[Problem]:
    """Yield a note for each file, sheet or group of layers that has been given no use."""
    for item in draft.items:
        if item.role == UNUSED:
            part = item.sheet or ", ".join(item.layers) or "The whole file"
            remedy = "Choose one under Files if it is needed."
            message = "It has been given no use."
            yield note(message, remedy, item.path.name, column=part, kind="file", unused=True)


def _problems_of_uses(draft: ImportDraft) -> Iterator[Problem]:
    """Yield each doubt about a file's use, and an error for each that is doubled or lacking."""
    first: dict[object, str] = {}
    for item in draft.items:
        if item.question:
            yield Problem(item.question, "Answer under Files.", item.title, severity="warning")
        if item.role in NOT_SURFACES and item.role != UNUSED:
            if item.slot in first:
                message = f"{first[item.slot]} is used for the same."
                yield Problem(message, "Set one of them to Not used.", item.title)
            first.setdefault(item.slot, item.title)
    if not draft.items:
        return
    has_coal = any(item.role == "blocks" or item.role not in NOT_SURFACES for item in draft.items)
    if not draft.uses("holes") and any(map(draft.uses, (*HOLE_TABLES, MORE))):
        remedy = "Add the table of depths, or say under Files which it is."
        yield Problem("No table gives the seams' intervals.", remedy)
    elif not (draft.uses("holes") or has_coal):
        remedy = "Add drill holes, a seam's surfaces or a block model, or say which file has them."
        yield Problem("No file gives the coal.", remedy)
    elif not draft.seam_names:
        yield Problem("No seam is modelled.", "Choose one under Seams and blocks.")


def _read(
    draft: ImportDraft, folder: Path
) -> tuple[ImportDraft, MineReading, dict[str, tuple[int, float]]]:
    """Return the draft, its reading, and each seam's number of holes and mean thickness (m).

    Seams that too few holes found are proposed to be left out, and the rest are read again.
    """
    reading = read_content(without_proposed_contract(draft).content(), folder)
    survey, names = reading.survey, draft.seam_names
    if survey is None:
        return draft, reading, {}
    holes, seam_holes = survey.holes, {}
    for index, name in enumerate(names):
        thickness_m = holes.thickness_m[(holes.seam == index) & (holes.thickness_m > 0)]
        mean_m = float(thickness_m.mean()) if len(thickness_m) else np.nan
        seam_holes[name] = len(thickness_m), mean_m
    areas = [outline.area for outline in proposals.outlines(survey, names)]
    mapped = {surface.seam for surface in survey.surfaces}
    few = [
        name
        for name, area in zip(names, areas, strict=True)
        if area < LEAST_AREA_M2 or not (seam_holes[name][0] or name in mapped)
    ]
    few = [s.name for s in draft.seams if s.name in few and "thickness_m" not in s.terms]
    if "seams" in draft.proposed and 0 < len(few) < len(names):
        seams = tuple(replace(s, goes_to=IGNORE) if s.name in few else s for s in draft.seams)
        draft = replace(draft, seams=seams)
        reading = read_content(without_proposed_contract(draft).content(), folder)
    return draft, reading, seam_holes


def _survey_so_far(draft: ImportDraft, folder: Path) -> Survey | None:
    """Return what can be mapped while files are missing. Collars alone are read as holes."""
    if not draft.uses("holes"):
        items = (replace(i, role="holes") if i.role == "collars" else i for i in draft.items)
        draft = replace(
            draft,
            items=tuple(item for item in items if item.role not in ("qualities", "survey", MORE)),
        )
    return read_content(without_proposed_contract(draft).content(), folder).survey


def _modelled(
    draft: ImportDraft, mine: Mine, before: Study | None, progress: Progress
) -> tuple[ImportDraft, Revision]:
    mine = replace(mine, settings=_settings(without_proposed_contract(draft)))
    if before is not None:
        return draft, with_new_data(before, mine, progress)
    study = model_mine(mine, progress)
    draft = with_proposals_recorded(with_delivery(draft, study))
    return draft, Revision(replace(study, mine=replace(mine, settings=_settings(draft))))


def _settings(draft: ImportDraft) -> Settings:
    try:
        return Settings.model_validate(draft.content())
    except ValidationError as error:
        remedy = "Check the units, and look for a mistyped number in the data."
        raise InputError.of("The data gives no sensible proposal.", remedy) from error
