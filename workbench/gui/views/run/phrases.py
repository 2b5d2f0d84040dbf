"""How a run's state reads."""

from workbench.service.session import Session
from workbench.settings.quality import QualityLimit
from workbench.study.runs.run import Run, RunDifference
from workbench.study.runs.steering import acceptable


def periods_of(run: Run) -> range:
    """Return the periods of a run, with its provisional last one."""
    return range(run.first_period, run.last_period + 1)


def first_to_last(periods: range) -> str:
    """Return periods as in "3" or "3–5", or an empty text if there are none."""
    return f"{periods[0]}–{periods[-1]}" if len(periods) > 1 else "".join(map(str, periods))


def span(periods: range) -> str:
    """Return periods as in "period 3", "periods 3–5" or "none"."""
    noun = "periods" if len(periods) > 1 else "period"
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


def change_text(difference: RunDifference) -> str:
    """Return a sentence on how a trial differs from the one before."""
    if not difference.moved:
        return "The same as the solve before."
    return (
        f"Change: {difference.sold_t:+z,.0f} t sold, {difference.rejected_t:+z,.0f} t rejected, "
        f"{count(len(difference.moved), 'block')} moved."
    )


def run_status(session: Session) -> tuple[str, str]:
    """Return a headline on where the run stands, and a line of detail."""
    study, run = session.study, session.run
    if study is None or run is None:
        return "", ""
    if run.infeasibility is not None:
        return verdict(run.infeasibility.proven), "The Report gives the reason and the ways out."
    ledger = study.ledger
    if not run.solved or ledger is None or study.plan is None:
        stale = "The views show the trial before this edit." if study.plan else ""
        return "Solving…" if session.job else "Not solved. Press Solve.", stale
    own = slice(run.first_period - 1, run.last_period - 1)
    sold_t, rejected_t = ledger.delivery.clean_t[own].sum(), ledger.rejected.clean_t[own].sum()
    detail = change_text(run.difference) if run.difference else "Accept it, or edit the frames."
    periods = span(acceptable(study)).capitalize()
    return f"{periods}: {sold_t:,.0f} t delivered, {rejected_t:,.0f} t rejected", detail
