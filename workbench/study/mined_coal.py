"""The step that takes the coal which is already mined off a fresh model."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.block_model.mined_list import listed_shares
from workbench.deposit.block_model.opening import stock_conflicts, without_mined
from workbench.deposit.model import Model
from workbench.deposit.survey import Survey
from workbench.errors import InputError, Problem, note, warning
from workbench.schedule.verify import undercut
from workbench.settings.geometry import survey_source
from workbench.settings.section import key_name
from workbench.study.study import Mine


def opened_model(model: Model, mine: Mine) -> Model:
    """Return the model without the coal that is already mined. Raises InputError for a misfit."""
    blocks, settings, file = model.blocks, mine.settings, mine.settings.opening.mined or ""
    grid = model.terrain.grid if model.terrain else None
    share, problems = listed_shares(blocks, grid, mine.source.mined_lines if file else (), file)
    if outlines := [str(seam.mined) for seam in settings.seam if seam.mined]:
        share, file = np.maximum(share, _outlined(model, mine, problems)), file or outlines[0]
    if (surface := settings.opening.surface) is not None:
        model, surveyed = _surveyed(model, mine, not (file or share.any()), problems)
        share, file = np.maximum(share, surveyed), file or str(surface)
    elif share.any() and model.has_waste:
        message = (
            "The mine is under way. The waste that would have had to be gone is taken as gone."
        )
        remedy = "Give the surveyed pit as surface under [opening], to go on from what it shows."
        problems.append(note(message, remedy if model.terrain else "", kind="waste as gone"))
    for key, message, remedy in stock_conflicts(settings, blocks.quality):
        problems.append(Problem(message, remedy, column=key_name(key)))
    if any(problem.severity == "error" for problem in problems):
        raise InputError(problems)
    if share.any():
        model = without_mined(model, share, file)
        buried = undercut(blocks, settings, np.where(share > 0, 1, 2), np.where(share < 1, 2, 1))
        if buried.any():
            others = f" and {buried.sum() - 1:,} more" if buried.sum() > 1 else ""
            message = f"Block {blocks.name[buried.argmax()]}{others}: mined under unfinished coal."
            remedy = (
                "If the blocks above and behind are gone too, list them; else they are planned."
            )
            problems.append(warning(message, remedy, file, kind="mined under coal"))
    return replace(model, warnings=(*model.warnings, *problems))


def _surveyed(
    model: Model, mine: Mine, finds_spoil: bool, problems: list[Problem]
) -> tuple[Model, Floats]:
    """Return the model with the opening survey, and each block's share that it shows gone."""
    from workbench.deposit.block_model.opening_survey import with_opening_survey

    survey, source = mine.source, survey_source(mine.settings.opening.surface or "")
    if not isinstance(survey, Survey):
        message = "A block model made elsewhere has no roofs and floors to compare a survey with."
        remedy = "List the mined blocks in a file, and name it as mined under [opening]."
        problems.append(Problem(message, remedy, column="opening.surface"))
        return model, np.zeros(len(model.blocks))
    model, share, found = with_opening_survey(
        model, survey, mine.settings, source.tolerance_m, finds_spoil
    )
    problems += (replace(each, file=Path(source.file).name) for each in found)
    return model, share


def _outlined(model: Model, mine: Mine, problems: list[Problem]) -> Floats:
    """Return each block's share inside the seams' mined outlines, and add to `problems`."""
    from workbench.deposit.block_model.mined_outlines import outlined_shares

    if model.terrain is None or not isinstance(mine.source, Survey):
        message = "A block model made elsewhere cannot be cut by an outline."
        remedy = "List the mined blocks in a file, and name it as mined under [opening]."
        problems.append(Problem(message, remedy, column="seam.mined"))
        return np.zeros(len(model.blocks))
    share, found = outlined_shares(model.blocks, model.terrain, mine.source, mine.settings)
    problems += found
    return share
