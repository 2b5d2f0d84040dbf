"""How names, numbers and failures read in the window."""

import math

from workbench.errors import HaulbackError, Problem
from workbench.exchange.coal_columns import PERCENTAGES
from workbench.service.session import Session
from workbench.study.state import Study


def quality_title(name: str) -> str:
    """A quality's name with its unit. The input states none, so only the usual ones are known."""
    return f"{name.capitalize()} (%)" if name.casefold() in PERCENTAGES else name


def figure(value: float) -> str:
    """About four significant digits, and never an exponent."""
    if not math.isfinite(value):
        return "–"
    decimals = max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{min(decimals, 6)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def why_no_plan(session: Session) -> str:
    if session.task is not None:
        return "Planning. The result will appear here."
    if session.failure is not None:
        return "There is no plan. Messages says why."
    return "There is no plan yet. Choose Plan ▸ Plan the mine."


def problems_of(error: BaseException) -> tuple[Problem, ...]:
    """Any failure, as the problems that the planner is shown."""
    if problems := getattr(error, "problems", ()):
        return tuple(problems)
    if isinstance(error, HaulbackError):
        return (Problem(str(error), ""),)
    if isinstance(error, OSError):
        remedy = "Check that the place exists, that you may use it, and that the file is not open."
        return (Problem(f"{error.strerror or error}.", remedy, str(error.filename or "")),)
    message = f"Haulback met a fault of its own ({type(error).__name__}: {error})."
    return (Problem(message, "Save your work, and report this with the input that caused it."),)


def describe_block(study: Study, block: int) -> str:
    blocks = study.blocks
    parts = [
        f"{blocks.name[block]}: seam {blocks.seam_names[blocks.seam[block]]}, "
        f"bench {blocks.bench[block]}, row {blocks.row[block]}, column {blocks.column[block]}",
        f"{blocks.clean_t[block]:,.0f} clean t",
        *(f"{quality_title(name)} {figure(of[block])}" for name, of in blocks.quality.items()),
    ]
    if study.plan is not None and len(
        digs := study.plan.digs.where(study.plan.digs.block == block)
    ):
        periods = ", ".join(map(str, digs.period))
        parts += [f"dug in period {periods}", f"{100 * digs.sold.sum():.0f} % sold"]
    return "  ·  ".join(parts)
