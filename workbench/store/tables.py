"""The tables of a project file, and how a project is written into them."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from typing import Any

from workbench import __version__
from workbench.store import query_tables
from workbench.store.arrays import ArrayTable
from workbench.store.records import SCENARIO
from workbench.study.project import Project

# A project is loaded from the first three tables alone.
_SCHEMA = {
    "study": "content TEXT NOT NULL, sha256 TEXT NOT NULL",
    "scenarios": "name TEXT NOT NULL, content TEXT, sha256 TEXT NOT NULL",
    "arrays": "key TEXT PRIMARY KEY, dtype TEXT NOT NULL, shape TEXT NOT NULL, data BLOB NOT NULL",
    **query_tables.COLUMNS,
    "saves": "saved_at TEXT, version TEXT, periods INTEGER, sold_t REAL, rejected_t REAL",
}


def write_project(database: sqlite3.Connection, project: Project, for_queries: bool = True) -> None:
    """Write a project, inside a transaction. Without `for_queries`, only what is loaded."""
    study, arrays = project.study, ArrayTable(database)
    rewritten = query_tables.rows_by_table(study) if for_queries else {}
    for table, columns in _SCHEMA.items():
        if table in rewritten:  # dropped, since an older file may have other columns
            database.execute(f"DROP TABLE IF EXISTS {table}")
        database.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")
    records = {name: SCENARIO.write(each, arrays) for name, each in project.scenarios.items()}
    _write_scenarios(database, records, project.current)
    arrays.drop_unused()
    for table, rows in rewritten.items():
        _insert(database, table, rows)
    ledger, now = study.ledger, datetime.now(UTC).isoformat(timespec="seconds")
    totals = (
        (len(ledger.delivery.raw_t), ledger.sold_t, ledger.rejected_t) if ledger else (None,) * 3
    )
    _insert(database, "saves", [(now, __version__, *totals)])


def read_project(database: sqlite3.Connection) -> Project:
    """Read a project of the present format. Raises ValueError where a checksum fails."""
    (contents, current), arrays = _contents(database), ArrayTable(database)
    scenarios = {name: SCENARIO.read(json.loads(text), arrays) for name, text in contents.items()}
    return Project(scenarios, current)


def edit_scenarios(database: sqlite3.Connection, edit: Callable[[Any, ArrayTable], Any]) -> None:
    """Replace the JSON of each scenario by what `edit` makes of it."""
    (contents, current), arrays = _contents(database), ArrayTable(database)
    records = {name: edit(json.loads(text), arrays) for name, text in contents.items()}
    _write_scenarios(database, records, current)


def check_sums(database: sqlite3.Connection) -> None:
    """Raise ValueError if any stored checksum fails, without building the project."""
    _contents(database)
    ArrayTable(database).check_sums()


def stamp(database: sqlite3.Connection) -> str:
    """Return a digest of the whole project, from the checksums that are stored."""
    query = "SELECT sha256 FROM study UNION ALL SELECT sha256 FROM scenarios"
    return _digest(str(database.execute(query).fetchall()))


def scenario_rows(database: sqlite3.Connection) -> list[tuple[str, str | None, str]]:
    """Return each scenario's name, JSON and checksum. The current one's JSON is in `study`."""
    return database.execute("SELECT name, content, sha256 FROM scenarios ORDER BY rowid").fetchall()


def _contents(database: sqlite3.Connection) -> tuple[dict[str, str], str]:
    """Return each scenario's JSON, and the name of the current one."""
    row = database.execute("SELECT content, sha256 FROM study").fetchone()
    if row is None or _digest(row[0]) != row[1]:
        raise ValueError("the study is missing or altered")
    rows = scenario_rows(database)
    current = [name for name, content, _ in rows if content is None]
    if len(current) != 1 or any(_digest(name + (own or "")) != mark for name, own, mark in rows):
        raise ValueError("a scenario is missing or altered")
    return {name: own or row[0] for name, own, _ in rows}, current[0]


def _write_scenarios(database: sqlite3.Connection, records: dict[str, Any], current: str) -> None:
    texts = {name: json.dumps(record, ensure_ascii=False) for name, record in records.items()}
    own = {name: None if name == current else text for name, text in texts.items()}
    database.execute("DELETE FROM study")
    database.execute("DELETE FROM scenarios")
    _insert(database, "study", [(texts[current], _digest(texts[current]))])
    rows = [(name, text, _digest(name + (text or ""))) for name, text in own.items()]
    _insert(database, "scenarios", rows)


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


def _insert(database: sqlite3.Connection, table: str, rows: Iterable[tuple[Any, ...]]) -> None:
    places = ",".join("?" * len(_SCHEMA[table].split(",")))
    database.executemany(f"INSERT OR REPLACE INTO {table} VALUES ({places})", rows)
