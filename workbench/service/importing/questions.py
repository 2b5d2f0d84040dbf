"""What New project asks, because no file says it and the plan depends on it."""

from collections.abc import Iterator

import numpy as np

from workbench.deposit.survey import Survey
from workbench.errors import Problem, warning
from workbench.service.importing.draft import ImportDraft
from workbench.study.study import Study

PARTING_KEYS = {"parting_m", "parting_share"}


def open_questions(draft: ImportDraft, study: Study) -> dict[str, Problem]:
    """Return, by topic, a warning for each question that applies and that has no answer yet."""
    return {
        topic: warning(question, f"{meanwhile} Answer under {page}.", kind=f"question of {topic}")
        for topic, question, meanwhile, page in _questions(draft, study)
        if topic in draft.unanswered
    }


def seams_with_logged_parting(survey: Survey | None, seam_names: list[str]) -> set[str]:
    """Return the seams whose parting the holes give, which then rules over a setting."""
    if survey is None or (parting_m := survey.holes.parting_m) is None:
        return set()
    logged = set(survey.holes.seam[np.isfinite(parting_m)].tolist())
    return {name for index, name in enumerate(seam_names) if index in logged}


def _questions(draft: ImportDraft, study: Study) -> Iterator[tuple[str, str, str, str]]:
    """Yield each topic, its question, what holds until it is answered, and its page."""
    source = study.mine.source
    if isinstance(source, Survey):
        known = seams_with_logged_parting(source, draft.seam_names)
        known |= {seam.name for seam in draft.seams if seam.terms.keys() & PARTING_KEYS}
        if unknown := [name for name in draft.seam_names if name not in known]:
            seams = f"{'seams' if len(unknown) > 1 else 'seam'} {', '.join(unknown)}"
            meanwhile = "None is assumed, so the plant cannot lower the ash."
            if study.settings.plant is not None:
                meanwhile = "None is assumed, so all of the seam weighs as coal does."
            yield "parting", f"How much stone parting is in {seams}?", meanwhile, "Mining"
        if study.settings.plant is None:
            yield "plant", "Is the coal washed?", "A plant is assumed.", "Mining"
    meanwhile = "No limit is assumed, so the digging may be scattered."
    yield "areas", "In how many places can coal be loaded in a month?", meanwhile, "Mining"
    if study.blocks.quality:
        meanwhile = "None is assumed, so all the coal sells."
        yield "limits", "What limits does the contract set on quality?", meanwhile, "Contract"
