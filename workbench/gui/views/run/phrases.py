"""How months, limits and the selection read in the editor."""

import numpy as np

from workbench.gui.wording import figure, quality_title
from workbench.service.session import Session
from workbench.settings.quality import QualityLimit
from workbench.study.runs.coal_in_reach import coal_left
from workbench.study.runs.run import Run
from workbench.study.study import Study

MOST_IN_TONNES = 150_000  # a month; a larger mine's figures would not fit the timeline's cells


def periods_of(run: Run) -> range:
    """Return the periods of a run."""
    return range(run.first_period, run.last_period + 1)


def first_to_last(periods: range) -> str:
    """Return periods as in "3" or "3–5", or an empty text if there are none."""
    return f"{periods[0]}–{periods[-1]}" if len(periods) > 1 else "".join(map(str, periods))


def span(periods: range) -> str:
    """Return periods as in "month 3", "months 3–5" or "none"."""
    noun = "months" if len(periods) > 1 else "month"
    return f"{noun} {first_to_last(periods)}" if periods else "none"


def count(number: int, noun: str) -> str:
    """Return a number with its noun, as in "1 block" or "1,200 blocks"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def limit_text(limit: QualityLimit) -> str:
    """Return a limit as in "≤ 30", tightened by its safety margin."""
    sides = limit.sides()
    if len(sides) == 2:
        return f"{sides[1][0]:g}–{sides[0][0]:g}"
    return "".join(f"{'≤' if sign > 0 else '≥'} {value:g}" for value, sign in sides)


def verdict(proven: bool) -> str:
    """Return the headline for no plan, which says whether it is proven that none exists."""
    return "No plan exists (proven)." if proven else "No plan was found in the time allowed."


def month_name(study: Study, month: int, capital: bool = False) -> str:
    """Return a month as in "Mar 2027" or, without a calendar, "month 3"."""
    return study.settings.plan.month(month) or f"{'Month' if capital else 'month'} {month}"


def standing_of(study: Study, period: int) -> str:
    """Return the word for how far a period is decided, such as "accepted" or "forecast"."""
    if period <= len(study.closed):
        return "closed"
    if period <= study.accepted:
        return "flagged" if any(flag.period == period for flag in study.flags) else "accepted"
    return "out of date" if study.run and not study.run.can_accept else "forecast"


def month_heading(study: Study, month: int) -> str:
    """Return a month as in "3·Mar" or, without a calendar, "3"."""
    return f"{month}·{study.settings.plan.month(month)[:3]}".rstrip("·")


def tonnage_unit(study: Study) -> tuple[str, int]:
    """Return the unit of the timeline's tonnages, and the tonnes in one."""
    is_large = np.max(study.settings.contract.max_t) > MOST_IN_TONNES
    return ("kt", 1000) if is_large else ("t", 1)


def selection_text(session: Session) -> str:
    """Return the tonnes and the blend of the selected blocks or, with none, what to do."""
    study, focus = session.study, session.focus
    if study is not None and focus.laying_out:
        return f"Click or paint the blocks to dig in {month_name(study, focus.laying_out)}."
    if study is None or not focus.selection:
        return "Click or box blocks to select them, then send them to a month."
    is_chosen = np.isin(np.arange(len(study.blocks)), list(focus.selection)) & (study.left > 0)
    if not is_chosen.any():
        return "This coal is dug in accepted months. Plan ▸ Reopen takes them back."
    coal = coal_left(study, is_chosen)
    parts = [f"{count(int(is_chosen.sum()), 'block')} selected"]
    if study.blocks.washability is None:
        parts.append(f"{coal.clean_t[0]:,.0f} clean t")
    else:  # the plan chooses the washing, so the product is only a likely one
        parts += [f"{coal.raw_t[0]:,.0f} raw t", f"likely product {coal.clean_t[0]:,.0f} t"]
    for name in study.settings.contract.quality:
        parts.append(f"{quality_title(name, study.settings)} {figure(coal.quality[name][0])}")
    return "  ·  ".join(parts)
