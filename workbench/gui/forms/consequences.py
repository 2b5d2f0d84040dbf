"""What the planner is told before new settings take anything back."""

from workbench.gui.wording import spans
from workbench.study.changes import Revision
from workbench.study.state import Study


def consequences(study: Study, revision: Revision) -> str:
    """Empty where nothing is lost."""
    lines = []
    if outdated := revision.outdated:
        which = f"period{'s' * (len(outdated) > 1)} {spans(outdated)}"
        lines += [f"This outdates the accepted {which}, which would be planned again."]
        lines += revision.reasons[:3]
    if study.run is not None and revision.study.run is None:
        lines.append("The run in hand would be discarded.")
    if _pins(revision.study) < _pins(study):
        lines.append("Blocks that are pinned to reject change, and would lose their pins.")
    return "\n\n".join([*lines, "Undo brings everything back."]) if lines else ""


def _pins(study: Study) -> int:
    return 0 if study.frames is None else int(study.frames.reject.sum())
