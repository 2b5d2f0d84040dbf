"""Undo and redo, as a list of whole states."""

from collections.abc import Callable
from typing import Generic, TypeVar

State = TypeVar("State")
MOST_STEPS = 200  # older ones become one step, so memory is bounded and the start stays in reach
WHOLE_STEPS = 12  # the latest, which are not made lighter
MERGED = "all earlier changes"


class History(Generic[State]):
    """The states that Undo and Redo step through, each with the label of the step to it.

    States never change and share their arrays, so keeping them whole is cheap.
    """

    def __init__(self, first: State, lighter: Callable[[State], State] = lambda old: old) -> None:
        """`lighter` returns an old state without what is large and can be worked out again."""
        self._lighter = lighter
        self._steps = [("", first)]
        self._at = 0
        self.moves = 0  # steps added, undone and redone so far

    @property
    def current(self) -> State:
        return self._steps[self._at][1]

    @property
    def undo_label(self) -> str | None:
        return self._steps[self._at][0] if self._at else None

    @property
    def redo_label(self) -> str | None:
        return self._steps[self._at + 1][0] if self._at + 1 < len(self._steps) else None

    @property
    def past(self) -> list[tuple[str, State]]:
        """The states from the first to the present one, each with the label of the step to it."""
        return self._steps[: self._at + 1]

    def push(self, label: str, state: State) -> None:
        """Add a step after the present one, in place of any that were undone."""
        self._steps[self._at + 1 :] = [(label, state)]
        if len(self._steps) > MOST_STEPS + 2:
            self._steps[1:3] = [(MERGED, self._steps[2][1])]
        if (old := len(self._steps) - 1 - WHOLE_STEPS) > 0:
            self._steps[old] = self._steps[old][0], self._lighter(self._steps[old][1])
        self._at = len(self._steps) - 1
        self.moves += 1

    def amend(self, state: State) -> None:
        """Replace the present state without making a step of it."""
        self._steps[self._at] = (self._steps[self._at][0], state)

    def undo(self) -> None:
        self._at = max(self._at - 1, 0)
        self.moves += 1

    def take_back(self) -> None:
        """Undo the present step, and leave nothing to redo."""
        self.undo()
        del self._steps[self._at + 1 :]

    def redo(self) -> None:
        self._at = min(self._at + 1, len(self._steps) - 1)
        self.moves += 1
