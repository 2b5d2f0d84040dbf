"""The tables of a project file, and how a project is written into them."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple
from datetime import UTC, datetime
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench import __version__
from workbench.arrays import Floats, Texts
from workbench.deposit.blocks import Blocks
from workbench.deposit.survey import Survey
from workbench.schedule.plan import Digs
from workbench.store.codec import PackedArray, decode, encode
from workbench.study.project import Project
from workbench.study.state import Study

_STATUS = "block TEXT, status TEXT, sold REAL, rejected REAL, remaining REAL"
# The first three are what is loaded. The rest repeat the current scenario for other programs.
_SCHEMA = {
    "study": "content TEXT NOT NULL, sha256 TEXT NOT NULL",
    "scenarios": "name TEXT NOT NULL, content TEXT, sha256 TEXT NOT NULL",
    "arrays": "key TEXT PRIMARY KEY, dtype TEXT NOT NULL, shape TEXT NOT NULL, data BLOB NOT NULL",
    "holes": "hole TEXT, x REAL, y REAL, collar_m REAL, seam TEXT, top_m REAL, thickness_m REAL,"
    " qualities TEXT",
    "blocks": 'block TEXT, seam TEXT, "row" INTEGER, "column" INTEGER, bench INTEGER, raw_t REAL,'
    " clean_t REAL, qualities TEXT",
    "block_status": _STATUS,
    "block_forecast": _STATUS,
    "block_history": "block TEXT, period INTEGER, delivered REAL, stockpiled REAL, rejected REAL,"
    " accepted INTEGER",
    "blocks_mined": "block TEXT, share REAL, raw_t REAL, clean_t REAL",
    "stockpile": "period INTEGER, raw_t REAL, clean_t REAL, qualities TEXT, accepted INTEGER",
    "saves": "saved_at TEXT, version TEXT, periods INTEGER, sold_t REAL, rejected_t REAL",
}
_NOTHING = 1e-6  # of a block


def write_project(database: sqlite3.Connection, project: Project, for_queries: bool = True) -> None:
    """Call inside a transaction. Without `for_queries`, only what is loaded is written."""
    arrays: dict[str, PackedArray] = {}
    study = project.study
    contents = {
        name: json.dumps(encode(scenario, arrays), ensure_ascii=False)
        for name, scenario in project.scenarios.items()
    }
    rewritten = _copies(study) if for_queries else {}
    rewritten.update(_content_rows(contents, project.current))
    for table, columns in _SCHEMA.items():
        if table in rewritten:  # dropped, since an older file may have other columns
            database.execute(f"DROP TABLE IF EXISTS {table}")
        database.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")
    stored = {key for (key,) in database.execute("SELECT key FROM arrays")}
    database.executemany("DELETE FROM arrays WHERE key = ?", zip(stored - arrays.keys()))
    _insert(database, "arrays", [(key, *astuple(packed)) for key, packed in arrays.items()])
    for table, rows in rewritten.items():
        _insert(database, table, rows)
    book, now = study.ledger, datetime.now(UTC).isoformat(timespec="seconds")
    totals = (len(book.shipped.raw_t), book.sold_t, book.rejected_t) if book else (None,) * 3
    _insert(database, "saves", [(now, __version__, *totals)])


def read_project(database: sqlite3.Connection) -> Project:
    """Raises ValueError where a checksum fails. Scenarios share the arrays that are alike."""

    @cache
    def array(key: str) -> NDArray[Any]:
        query = "SELECT dtype, shape, data FROM arrays WHERE key = ?"
        row = database.execute(query, (key,)).fetchone()
        if row is None or (packed := PackedArray(*row)).key != key:
            raise ValueError("an array is missing or altered")
        return packed.unpack()

    contents, current = _contents(database)
    scenarios = {name: decode(Study, json.loads(text), array) for name, text in contents.items()}
    return Project(scenarios, current)


def edit_scenarios(database: sqlite3.Connection, edit: Callable[[dict[str, Any]], None]) -> None:
    """For a step between formats: `edit` changes the JSON of each scenario in place."""
    contents, current = _contents(database)
    for name, text in contents.items():
        edit(study := json.loads(text))
        contents[name] = json.dumps(study, ensure_ascii=False)
    for table, rows in _content_rows(contents, current).items():
        database.execute(f"DELETE FROM {table}")
        _insert(database, table, rows)


def check_sums(database: sqlite3.Connection) -> None:
    """Raises ValueError where any that are stored fail, without building the project."""
    _contents(database)
    for key, *parts in database.execute("SELECT key, dtype, shape, data FROM arrays"):
        if PackedArray(*parts).key != key:
            raise ValueError("an array is altered")


def stamp(database: sqlite3.Connection) -> str:
    """A digest of the whole project, from the checksums that are stored."""
    query = "SELECT sha256 FROM study UNION ALL SELECT sha256 FROM scenarios"
    return _digest(str(database.execute(query).fetchall()))


def scenario_rows(database: sqlite3.Connection) -> list[tuple[str, str | None, str]]:
    """The current scenario's content is None: it is in `study`."""
    return database.execute("SELECT name, content, sha256 FROM scenarios ORDER BY rowid").fetchall()


def _contents(database: sqlite3.Connection) -> tuple[dict[str, str], str]:
    """Each scenario's JSON, and the name of the current one."""
    row = database.execute("SELECT content, sha256 FROM study").fetchone()
    if row is None or _digest(row[0]) != row[1]:
        raise ValueError("the study is missing or altered")
    rows = scenario_rows(database)
    current = [name for name, content, _ in rows if content is None]
    if len(current) != 1 or any(_digest(name + (own or "")) != mark for name, own, mark in rows):
        raise ValueError("a scenario is missing or altered")
    return {name: own or row[0] for name, own, _ in rows}, current[0]


def _content_rows(contents: dict[str, str], current: str) -> dict[str, list[tuple[Any, ...]]]:
    own = {name: None if name == current else text for name, text in contents.items()}
    return {
        "study": [(contents[current], _digest(contents[current]))],
        "scenarios": [(name, text, _digest(name + (text or ""))) for name, text in own.items()],
    }


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


def _insert(database: sqlite3.Connection, table: str, rows: Iterable[tuple[Any, ...]]) -> None:
    places = ",".join("?" * len(_SCHEMA[table].split(",")))
    database.executemany(f"INSERT OR REPLACE INTO {table} VALUES ({places})", rows)


def _copies(study: Study) -> dict[str, Iterable[tuple[Any, ...]]]:
    blocks, digs = study.blocks, study.plan.digs if study.plan else Digs.none()
    seams = np.array([*blocks.seam_names, ""])  # index -1: a hole that gives its collar alone
    place = blocks.name, seams[blocks.seam], blocks.row, blocks.column, blocks.bench
    shares = digs.delivered, digs.stockpiled, digs.rejected
    accepted = digs.period <= study.accepted
    copies = {
        "blocks": _rows(*place, blocks.raw_t, blocks.clean_t, _json(blocks.quality, len(blocks))),
        "block_status": _status(blocks, study.accepted_digs),
        "block_forecast": _status(blocks, digs),
        "block_history": _rows(blocks.name[digs.block], digs.period, *shares, accepted),
        "blocks_mined": [],
        "stockpile": [],
        "holes": [],
    }
    if mined := study.model.mined:
        gone = mined.blocks
        copies["blocks_mined"] = _rows(gone.name, mined.share, gone.raw_t, gone.clean_t)
    if study.ledger is not None:
        stock = study.ledger.stockpiled
        period = np.arange(len(stock.raw_t)) + 1
        lots = stock.raw_t, stock.clean_t, _json(stock.quality, len(period))
        copies["stockpile"] = _rows(period, *lots, period <= study.accepted)
    if isinstance(study.mine.source, Survey):
        holes = study.mine.source.holes
        collar = holes.name, holes.x, holes.y, holes.collar_m
        interval = seams[holes.seam], holes.top_m, holes.thickness_m
        copies["holes"] = _rows(*collar, *interval, _json(holes.quality, len(holes.name)))
    return copies


def _status(blocks: Blocks, digs: Digs) -> Iterable[tuple[Any, ...]]:
    sold, rejected = (np.bincount(digs.block, s, len(blocks)) for s in (digs.sold, digs.rejected))
    remaining = np.round(1.0 - sold - rejected, 6).clip(0)
    status = np.select(
        [remaining > 1 - _NOTHING, remaining > 0, rejected < _NOTHING, sold < _NOTHING],
        ["in place", "partly dug", "sold", "rejected"],
        "partly sold",
    )
    return _rows(blocks.name, status, sold, rejected, remaining)


def _rows(*columns: NDArray[Any]) -> Iterable[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


def _json(quality: Mapping[str, Floats], count: int) -> Texts:
    """Qualities are named by the planner, so they are JSON keys and never SQL names."""
    known = (
        {q: float(v[i]) for q, v in quality.items() if np.isfinite(v[i])} for i in range(count)
    )
    return np.array([json.dumps(each, ensure_ascii=False) for each in known], dtype=np.str_)
