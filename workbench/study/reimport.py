"""Giving a study newer data, and keeping all of its decisions that still hold."""

from dataclasses import replace

from workbench.progress import SILENT, Progress
from workbench.study.changes import Revision, revise
from workbench.study.state import Mine, Study
from workbench.study.steps import model_mine


def with_new_data(study: Study, mine: Mine, progress: Progress = SILENT) -> Revision:
    """As `revise`, for a mine that has been read again. Raises InputError if it has no model."""
    before, after = study.settings.seam_names, mine.settings.seam_names
    if any(old != new for old, new in zip(before, after, strict=False)):
        reasons = ("The seams, or their order, have changed.",) * bool(study.accepted)
        return Revision(model_mine(mine, progress), range(1, study.accepted + 1), reasons)
    # Settings that name no data differ from any real ones, so the model is always built afresh.
    unread = mine.settings.model_copy(update={"holes": None, "blocks": None})
    frames = study.frames if mine.frame_lines == study.mine.frame_lines else None
    model = study.model
    if lacking := [name for name in unread.needed_qualities() if name not in model.blocks.quality]:
        quality = {**model.blocks.quality, **dict.fromkeys(lacking, model.blocks.raw_t * 0)}
        model = replace(model, blocks=replace(model.blocks, quality=quality))  # only places count
    stale = replace(study, mine=replace(mine, settings=unread), model=model, frames=frames)
    return revise(stale, mine.settings, progress)
