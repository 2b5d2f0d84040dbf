"""The versions of the project format, and the steps from each to the next."""

import sqlite3
from collections.abc import Callable

Step = Callable[[sqlite3.Connection], None]

# STEPS[0] turns format 1 into format 2, and so on. A step runs inside a transaction, must not
# import the stored classes, and never changes once released. See `tables.edit_scenarios`.
STEPS: list[Step] = []


def present_format() -> int:
    return len(STEPS) + 1


def format_of(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def migrate(database: sqlite3.Connection) -> None:
    for step in STEPS[format_of(database) - 1 :]:
        step(database)
    database.execute(f"PRAGMA user_version = {present_format()}")
