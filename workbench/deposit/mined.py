"""Coal that was dug before the project begins."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MinedLine:
    """One line of the table: a block by its name, or else by its place."""

    line: int  # of the file
    share: float = 1.0  # that is gone
    block: str = ""
    seam: str = ""
    column: int = 0
    row: int | None = None  # None is every row
