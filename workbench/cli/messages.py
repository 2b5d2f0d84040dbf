"""What the commands print."""

import sys
from collections.abc import Iterable

from workbench.errors import Problem
from workbench.progress import Progress


def say(message: str) -> None:
    print(message, file=sys.stderr)


def warn(warnings: Iterable[Problem]) -> None:
    for warning in warnings:
        say(str(warning))


def printed_progress() -> Progress:
    """At most one line for each twentieth of the work, so that a log stays short."""
    printed: set[int] = set()

    def report(share: float, message: str) -> None:
        if (step := int(share * 20)) not in printed:
            printed.add(step)
            say(f"{share:4.0%} {message}")

    return Progress(report)
