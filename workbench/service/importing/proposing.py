"""Filling in a draft from its data, wherever the planner has not yet spoken."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.deposit.survey import Survey
from workbench.exchange.holes.table_preview import MOST_SEAMS, TablePreview
from workbench.exchange.tables.table import name_key
from workbench.service.importing.draft import (
    FLOAT_SINK,
    OUTLINES,
    UNUSED,
    DraftSeam,
    ImportDraft,
)
from workbench.service.importing.preview_cache import Preview, uses_seam_density
from workbench.settings.geometry import METRES_IN
from workbench.settings.proposed import USUAL_DENSITY
from workbench.study import proposals
from workbench.study.study import Study

QUALITY_UNITS = ("MJ/kg", "kcal/kg", "Btu/lb", "ppm")


def _tables_in_use(draft: ImportDraft, previews: Sequence[Preview]) -> list[TablePreview]:
    used = (
        preview
        for item, preview in zip(draft.items, previews, strict=True)
        if item.role not in (UNUSED, FLOAT_SINK)
    )
    return [preview for preview in used if isinstance(preview, TablePreview)]


def unit_of_collars(previews: Sequence[Preview], draft: ImportDraft) -> str:
    """Return the unit of the tables' eastings, or metres if they name none."""
    columns = [column for table in _tables_in_use(draft, previews) for column in table.columns]
    return next((c.unit for c in columns if c.meaning == "x" and c.unit in METRES_IN), "m")


def with_seams(draft: ImportDraft, previews: Sequence[Preview]) -> ImportDraft:
    """Return the draft with the files' seams. After the planner's choice, new ones wait."""
    found: dict[str, str] = {}
    for item, preview in zip(draft.items, previews, strict=True):
        if item.role in ("holes", "blocks") and isinstance(preview, TablePreview):
            found |= {name_key(name): name for name in preview.seams[:MOST_SEAMS]}
    for item in draft.items:
        if item.seam and item.has_seam and item.role not in OUTLINES:
            found.setdefault(name_key(item.seam), item.seam)
    known = {name_key(seam.name): seam for seam in draft.seams}
    usual = {"density": USUAL_DENSITY}
    if "seams" not in draft.proposed:
        new = [DraftSeam(n, None, usual, True) for key, n in found.items() if key not in known]
        return replace(draft, seams=(*draft.seams, *new))
    seams = [
        replace(known.get(key, DraftSeam(name, name, usual, True)), name=name, goes_to=name)
        for key, name in (found or {"coal": "Coal"}).items()
    ]
    return replace(draft, seams=tuple(seams) if draft.items else ())


def without_proposed_contract(draft: ImportDraft) -> ImportDraft:
    """Return the draft less its proposed contract, which follows from the model."""
    if "min_t" in draft.proposed:
        draft = draft.with_term(("contract", "min_t"), 0)
    if "max_t" in draft.proposed:
        draft = draft.with_term(("contract", "max_t"), draft.get("contract", "min_t"))
    return draft


def with_units(draft: ImportDraft, previews: Sequence[Preview]) -> ImportDraft:
    """Return the draft with the units that headings give to qualities, in which they are read."""
    units = {
        name: {"unit": column.unit}
        for table in _tables_in_use(draft, previews)
        for column in table.columns
        if (name := column.meaning.rpartition(":")[2]) in table.qualities
        and column.unit in QUALITY_UNITS
    }
    return draft.with_term(("assay", "quality"), units)


def with_layout(draft: ImportDraft, survey: Survey | None) -> ImportDraft:
    """Return the draft with the densities, the advance and the blocks that the survey suggests."""
    if survey is None:
        return draft
    for index, name in enumerate(draft.seam_names):
        seam = next(seam for seam in draft.seams if seam.name == name)
        if seam.density_proposed:
            density = proposals.propose_density(survey.holes, index)
            draft = draft.with_seam(name, terms=seam.terms | {"density": density})
    if layout := proposals.propose_layout(survey, draft.seam_names):
        for key, value in zip(("azimuth", "block_m"), layout, strict=True):
            if key in draft.proposed:
                draft = draft.with_term(("model", key), value)
    return draft


def with_delivery(draft: ImportDraft, study: Study) -> ImportDraft:
    """Return the draft with a proposal for each end of the delivery that has not been set."""
    given = {
        key: None if key in draft.proposed else getattr(study.settings.contract, key)
        for key in ("min_t", "max_t")
    }
    ends_t = proposals.propose_tonnage(study.blocks, *given.values())
    for key, value in zip(given, ends_t, strict=True):
        if key in draft.proposed:
            draft = draft.with_term(("contract", key), value)
    return draft


def with_proposals_recorded(draft: ImportDraft) -> ImportDraft:
    """Return the draft with `[proposed]`, by which made-up values are known after the import."""
    record: dict[str, object] = {
        key: draft.get("contract", key) for key in ("min_t", "max_t") if key in draft.proposed
    }
    usual = [
        seam.name
        for seam in draft.seams
        if seam.modelled and seam.density_proposed and seam.terms["density"] == USUAL_DENSITY
    ]
    if usual and uses_seam_density(draft):
        record["density_of"] = usual
    return draft.with_term(("proposed",), record)
