"""The versions of the project format, and the steps from each to the next.

A step changes the JSON of one scenario. It imports none of the stored classes, and never changes
once it is released.
"""

import sqlite3
from collections.abc import Callable
from typing import Any

import numpy as np

from workbench.store.arrays import ArrayTable
from workbench.store.tables import edit_scenarios


def _to_format_2(saved: Any, arrays: ArrayTable) -> Any:
    """Format 1 mirrored the classes of its day, and marked each value with `$type` or its like."""
    if isinstance(saved, list):
        return [_to_format_2(item, arrays) for item in saved]
    if not isinstance(saved, dict):
        return saved
    if "$array" in saved:
        return saved["$array"]
    if "$pairs" in saved:
        return {name: _to_format_2(value, arrays) for name, value in saved["$pairs"]}
    kind, record = saved["$type"], {key: saved[key] for key in saved if key != "$type"}
    if kind == "Settings":
        return record
    keys = _KEYS_OF_FORMAT_2.get(kind, {})
    record = {keys.get(key, key): _to_format_2(value, arrays) for key, value in record.items()}
    if kind in ("Mine", "GivenSurface"):
        key = "source" if kind == "Mine" else "data"
        record[key] = {_CHOICES_OF_FORMAT_2[saved[key]["$type"]]: record[key]}
    # Format 1 knew these two facts only by their wording.
    if kind == "Plan":
        record["appraised"] = not any(
            n.startswith("This plan is from a sweep") for n in saved["notes"]
        )
    if kind == "Problem":
        record["kind"] = "left out on opening" if saved["file"] == "the saved project" else ""
    return _digs_as_flows(record, arrays) if kind == "Digs" else record


_KEYS_OF_FORMAT_2 = {
    "Plan": {"digs": "flows", "overlap": "ends_provisionally"},
    "Run": {"impasse": "no_plan"},
    "Impasse": {"ways": "remedies"},
    "Way": {"overlap": "run_end"},
}
_CHOICES_OF_FORMAT_2 = {
    "Survey": "survey",
    "Blocks": "blocks",
    "Raster": "raster",
    "Spots": "points",
}


def _digs_as_flows(digs: dict[str, str], arrays: ArrayTable) -> dict[str, str]:
    shares = np.array([arrays.get(digs[key]) for key in ("delivered", "stockpiled", "rejected")]).T
    dig, destination = np.nonzero(shares)
    return {
        "block": arrays.put(arrays.get(digs["block"])[dig]),
        "period": arrays.put(arrays.get(digs["period"])[dig]),
        "destination": arrays.put(np.array(["direct", "stockpile", "reject"])[destination]),
        "share": arrays.put(shares[dig, destination]),
    }


def _to_format_3(saved: Any, arrays: ArrayTable) -> Any:
    """A run was solved by itself, and a frame that ended in or after its last period had no end.

    Now only the thesis's method reads frames so, and those of any other run bind the whole plan.
    """
    run, never = saved["run"], 10**6
    if run is not None and run["method"] != "thesis":
        remedies = run["no_plan"]["remedies"] if run["no_plan"] else []
        for owner in (run, *(remedy for remedy in remedies if remedy["frames"])):
            last = arrays.get(owner["frames"]["last"])
            owner["frames"]["last"] = arrays.put(np.where(last >= run["last_period"], never, last))
    return saved


# STEPS[0] turns format 1 into format 2, and so on.
STEPS: list[Callable[[Any, ArrayTable], Any]] = [_to_format_2, _to_format_3]


def present_format() -> int:
    """Return the number of the format that this version writes."""
    return len(STEPS) + 1


def format_of(database: sqlite3.Connection) -> int:
    """Return the number of the format that a project is in."""
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def migrate(database: sqlite3.Connection) -> None:
    """Bring a project to the present format. Call it inside a transaction, or on a copy."""
    for step in STEPS[format_of(database) - 1 :]:
        edit_scenarios(database, step)
    database.execute(f"PRAGMA user_version = {present_format()}")
