"""How long work reports where it is, and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from workbench.errors import CancelledError


@dataclass(frozen=True)
class Progress:
    """Given to every long task. Its callables run on the thread that does the work."""

    on_report: Callable[[float, str], None] = lambda share, message: None
    is_cancelled: Callable[[], bool] = lambda: False
    on_draft: Callable[[Any], None] | None = None  # takes results that a better one may follow

    def report(self, share: float, message: str) -> None:
        """Say that `share` (0 to 1) of the task is done, and stop here if it was cancelled."""
        self.check()
        self.on_report(share, message)

    def check(self) -> None:
        if self.is_cancelled():
            raise CancelledError("Cancelled.")

    def drafts(self, wrap: Callable[[Any], Any] | None) -> "Progress":
        """For a step whose drafts `wrap` turns into drafts of this task. None drops them."""
        take = self.on_draft
        if take is None or wrap is None:
            return replace(self, on_draft=None)
        return replace(self, on_draft=lambda draft: take(wrap(draft)))

    def part(self, start: float, end: float) -> "Progress":
        """The progress of a step that fills `start` to `end` of this task."""
        return replace(
            self, on_report=lambda share, text: self.on_report(start + share * (end - start), text)
        )


SILENT = Progress()
