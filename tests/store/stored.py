"""The stored project of format 1, and ways to look at and hinder a save."""

import json
import os
import shutil
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from workbench.store import tables
from workbench.store.codec import encode

FIRST_FORMAT = Path(__file__).with_name("format-1.haulback")
NOBODY = 65534


def query(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def content(project):
    """Equal for equal projects, down to each byte of each array."""
    return json.dumps(encode(project, {}))


def made_up_step(database):
    """To a format 2 that does not exist. A second pass would show in the name."""

    def edit(study):
        study["mine"]["settings"]["name"] += " II"

    database.execute("CREATE TABLE remarks (remark TEXT)")
    tables.edit_scenarios(database, edit)


@contextmanager
def unprivileged():
    """The project in a read-only folder. Root heeds no permissions, so it becomes nobody."""
    if not hasattr(os, "getuid") or (os.getuid() == 0 and not hasattr(os, "setresuid")):
        pytest.skip("a folder cannot be made read-only here")
    is_root = os.getuid() == 0
    with TemporaryDirectory() as folder:
        project = Path(shutil.copy(FIRST_FORMAT, folder))
        Path(folder).chmod(0o555)
        if is_root:
            os.setresuid(NOBODY, NOBODY, 0)
        try:
            with pytest.raises(PermissionError):
                project.with_name("probe").touch()
            yield project
        finally:
            if is_root:
                os.setresuid(0, 0, 0)


def figures(project):
    """What a planner would read off each scenario."""
    return {
        name: {
            "blocks": len(study.blocks),
            "clean_t": round(study.blocks.clean_t.sum()),
            "periods": study.plan.periods,
            "accepted": study.accepted,
            "sold_t": round(study.ledger.sold_t),
            "rejected_t": round(study.ledger.rejected_t),
            "stripped_m3": round(study.waste.stripped_m3.sum()),
            "trial_sold_t": round(study.shown.ledger.sold_t),
            "impasse": study.run.impasse and str(study.run.impasse),
        }
        for name, study in project.scenarios.items()
    }
