"""The errors with which work can end, and the problems of input, each worded for the planner."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Literal, Self


class HaulbackError(Exception):
    """A failure whose message can be shown as it is."""


@dataclass(frozen=True)
class Problem:
    """One thing amiss in the input, with its place and remedy, or a note of how it was read."""

    message: str
    remedy: str
    file: str = ""
    row: int | None = None  # the line of the file, counting from 1
    column: str = ""  # a table's column, or a key of mine.toml
    hole: str = ""
    severity: Literal["error", "warning", "note"] = "error"
    x: float | None = None  # where it is on the map, in metres
    y: float | None = None
    kind: str = ""  # a fixed word by which code knows it, whatever its message says
    unused: bool = False  # of a note: it names something that was passed over
    keys: tuple[str, ...] = ()  # those that it names within the section `column`, the chief first

    @property
    def place(self) -> str:
        """The file, row, column and hole in words, as far as they are known."""
        row = "" if self.row is None else f"row {self.row}"
        hole = self.hole and f"hole {self.hole}"
        return ", ".join(part for part in (self.file, row, self.column, hole) if part)

    def __str__(self) -> str:
        parts = (self.severity, self.place, f"{self.message} {self.remedy}".strip())
        return ": ".join(part for part in parts if part)


warning = partial(Problem, severity="warning")  # a problem that does not stop the work


def note(
    message: str,
    remedy: str = "",
    file: str = "",
    row: int | None = None,
    column: str = "",
    hole: str = "",
    *,
    kind: str = "",
    unused: bool = False,
) -> Problem:
    """Return a note of how one part of the input was understood, for the page that says so.

    A reader appends it to its list of problems, and a model to its warnings. It is never shown or
    counted as a warning or an error. The page has a section for each file, with a line for each
    note in the order given, and what is unused last.

    Args:
        message: A sentence that says what the thing was taken as, such as "Read as ash, in %.",
            or why it was not used. It names a unit, code, layer or sheet itself.
        remedy: How to have it read otherwise, where the planner may want that.
        file: The file's name, as its warnings give it. With none, the note is of the whole mine.
        row: The line of the file, where the note is of one line.
        column: The heading as the file spells it. The page shows it before the message.
        hole: The hole's name. Notes that differ only in column, hole or row share a line.
        kind: What it is about: "column", "unit", "code", "layer", "sheet", "hole" or the like.
        unused: Whether the thing was passed over. The page lists those under "Not used".
    """
    return Problem(message, remedy, file, row, column, hole, "note", kind=kind, unused=unused)


def any_error(problems: Iterable[Problem]) -> bool:
    """Return whether any of the problems is an error, and not only a warning or a note."""
    return any(problem.severity == "error" for problem in problems)


def notes_among(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Return the notes, each once."""
    return tuple(dict.fromkeys(each for each in problems if each.severity == "note"))


def without_notes(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Return the errors and warnings."""
    return tuple(each for each in problems if each.severity != "note")


class InputError(HaulbackError):
    """Bad input, with every problem that was found. A command then exits with code 2."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        found = tuple(problems)
        self.problems, self.notes = without_notes(found), notes_among(found)
        super().__init__(self.problems)

    @classmethod
    def of(cls, message: str, remedy: str, file: str = "", column: str = "") -> Self:
        """Return the error for a single problem."""
        return cls([Problem(message, remedy, file, column=column)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoPlanError(HaulbackError):
    """No plan that keeps the rules was found. A command then exits with code 3."""


class SolverError(HaulbackError):
    """A solver failed, or its answer did not pass verification."""


class CancelledError(HaulbackError):
    """The planner stopped the work."""
