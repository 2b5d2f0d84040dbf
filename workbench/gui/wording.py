"""How names, numbers and failures read in the window."""

import math
from collections.abc import Sequence
from itertools import groupby

from workbench.errors import HaulbackError, Problem
from workbench.service.session import Session
from workbench.settings.mine import Settings
from workbench.settings.quality import PERCENTAGES
from workbench.study.study import Study

ANY_FILE = "All files (*)"  # these two are for a dialog that asks for a file
TABLE_FILES = f"Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm);;{ANY_FILE}"


def quality_title(name: str, settings: Settings | None = None) -> str:
    """Return a quality's name with its unit and basis, as far as they are known."""
    is_usual = name.casefold() in PERCENTAGES
    usual_unit = "%" if is_usual else ""
    unit = settings.unit_of(name) if settings else usual_unit
    title = name.replace("_", " ").capitalize() if is_usual else name
    return f"{title} ({unit})" if unit else title


def money(amount: float) -> str:
    """Return an amount as text, in millions if it is a million or more."""
    return f"{amount / 1e6:,.1f} M" if abs(amount) >= 1e6 else f"{amount:z,.0f}"


def figure(value: float) -> str:
    """Return a number as text, with about four significant digits and no exponent."""
    if not math.isfinite(value):
        return "–"
    decimals = max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{min(decimals, 6)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def why_no_plan(session: Session) -> str:
    """Return the sentence that a view shows in place of a missing plan."""
    if session.job is not None:
        return "Planning. The result will appear here."
    if session.failure is not None:
        return "There is no plan. Messages says why."
    return "There is no plan yet. Choose Plan ▸ Plan the mine."


def problems_of(error: BaseException) -> tuple[Problem, ...]:
    """Return any failure as the problems that the planner is shown."""
    if problems := getattr(error, "problems", ()):
        return tuple(problems)
    if isinstance(error, HaulbackError):
        return (Problem(str(error), ""),)
    if isinstance(error, OSError):
        remedy = "Check that the place exists, that you may use it, and that the file is not open."
        return (Problem(f"{error.strerror or error}.", remedy, str(error.filename or "")),)
    message = f"Haulback met a bug of its own ({type(error).__name__}: {error})."
    return (Problem(message, "Save your work, and report this with the input that caused it."),)


def describe_block(study: Study, block: int) -> str:
    """Return a block's place, tonnes, qualities and periods as one line for the status bar."""
    blocks = study.blocks
    parts = [
        f"{blocks.name[block]}: seam {blocks.seam_names[blocks.seam[block]]}, "
        f"bench {blocks.bench[block]}, row {blocks.row[block]}, column {blocks.column[block]}",
        f"{blocks.clean_t[block]:,.0f} {blocks.stage} t",
    ]
    for name, values in blocks.quality.items():
        parts.append(f"{quality_title(name, study.settings)} {figure(values[block])}")
    digs = study.plan.digs.where(study.plan.digs.block == block) if study.plan else None
    if digs is not None and len(digs):
        periods = ", ".join(map(str, digs.period))
        parts += [f"dug in month {periods}", f"{100 * (digs.sold - digs.piled).sum():.0f} % sold"]
        if digs.piled.any():
            parts.append(f"{100 * digs.piled.sum():.0f} % piled")
    return "  ·  ".join(parts)


def periods_in_words(periods: Sequence[int]) -> str:
    """Return rising periods as text, such as "month 3" or "months 1 to 4, 7"."""
    runs = groupby(enumerate(periods), lambda pair: pair[1] - pair[0])
    ends = [[number for _, number in run] for _, run in runs]
    spans = (f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in ends)
    return f"{'months' if len(periods) > 1 else 'month'} {', '.join(spans)}"
