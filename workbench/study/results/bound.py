"""What the upper bound of a plan takes as given, in the planner's words."""

from workbench.schedule.frames import Frames
from workbench.study.study import Study


def has_bound(study: Study) -> bool:
    """Return whether the plan's bound was proved, and is of all the periods that it holds."""
    plan = study.plan
    if plan is None or not plan.appraised:
        return False
    return plan.whole_life or (study.run is None and plan.periods > study.accepted)


def bound_assumes(study: Study, noun: str = "period") -> str:
    """Return sentences that say which plans the bound holds for. `noun` names a period."""
    plan, closed = study.plan, len(study.closed)
    if plan is None:
        return ""
    if not plan.appraised:
        text = "The bound counts the coal that is left, whatever its quality and order of digging."
        return f"{text} It takes {_span(1, closed, noun)} as closed." if closed else text
    if not has_bound(study):
        return f"The bound is that of the longer plan from which these {noun}s were taken."
    given = ["this block model", "these settings"]
    if study.mine.frame_lines or study.is_steered:
        given.append("the time frames")
    given += _pins(study.frames) if study.frames else []
    if closed:
        given.append(f"{_span(1, closed, noun)} as closed")
    if study.accepted > closed:
        given.append(f"{_span(closed + 1, study.accepted, noun)} as accepted")
    within = "" if plan.whole_life else f", and counts only {_span(1, plan.periods, noun)}"
    text = f"The bound assumes {', '.join(given[:-1])} and {given[-1]}{within}."
    text += _left_out(study)
    if study.accepted > closed:
        text += f" A plan that reopens an accepted {noun} may sell more."
    return text


def _left_out(study: Study) -> str:
    """Return a sentence for each kind of rule that the bound leaves out."""
    text = ""
    if study.settings.pile or study.blocks.washability:
        text += (
            " It is loose: it lets any coal blend with any other, as if the piles and an ideal "
            "plant had no limits."
        )
    if study.limiting_errors is not None:
        text += " It leaves out the margins for risk, so the gap includes what they cost."
    if study.settings.sequence.max_areas is not None:
        text += " It leaves out the cap on working areas, so the gap includes what the cap costs."
    return text


def _pins(frames: Frames) -> list[str]:
    kinds = {
        "the blocks pinned to be rejected": frames.reject,
        "the pins to a pile, to the plant or past it": frames.is_pinned & ~frames.reject,
    }
    return [words for words, is_pinned in kinds.items() if is_pinned.any()]


def _span(first: int, last: int, noun: str) -> str:
    return f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"
