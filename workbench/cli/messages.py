"""What the commands print."""

import sys
from collections.abc import Iterable
from dataclasses import replace

from workbench.errors import NoPlanError, Problem
from workbench.problem_groups import grouped
from workbench.progress import Progress

MOST_PROGRESS_LINES = 20  # one for each 5 %


def say(message: str) -> None:
    """Print a line to standard error."""
    print(message, file=sys.stderr)


def warn(problems: Iterable[Problem], every: bool = False) -> None:
    """Print each error, and one line for each kind of warning or else `every` warning."""
    groups = grouped(problems)
    for group in groups:
        say("\n".join(map(str, group.problems)) if every else str(group))
    if not every and any(group.is_abridged for group in groups):
        say("To list every one, run haulback check with --all.")


def no_plan_lines(error: NoPlanError) -> list[str]:
    """Return why there is no plan, and then each way out."""
    from workbench.schedule.infeasibility import InfeasibleError

    if not isinstance(error, InfeasibleError):
        return [str(error)]
    lines = [str(replace(error.infeasibility, remedies=()))]
    if remedies := error.infeasibility.remedies:
        lines.append("Each of these gives a plan:" if len(remedies) > 1 else "This gives a plan:")
        lines += ["- " + remedy.text.replace("\n", "\n  ") for remedy in remedies]
    return lines


def printed_progress() -> Progress:
    """Return a Progress that prints only a few lines, so that a log stays short."""
    printed: set[int] = set()

    def report(share: float, message: str) -> None:
        if (step := int(share * MOST_PROGRESS_LINES)) not in printed:
            printed.add(step)
            say(f"{share:4.0%} {message}")

    return Progress(report)
