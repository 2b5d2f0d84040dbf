"""The stored project of format 1, and ways to look at and hinder a save."""

import os
import shutil
import sqlite3
from collections.abc import Mapping
from contextlib import closing, contextmanager
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from pydantic import BaseModel

from workbench.store.migrations import present_format

FIRST_FORMAT = Path(__file__).with_name("format-1.haulback")
PRESENT_FORMAT = FIRST_FORMAT.with_stem(f"format-{present_format()}")
NOBODY = 65534


def query(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def content(project):
    """Equal for equal projects or parts of them, down to each byte of each array."""
    if isinstance(project, np.ndarray):
        return project.dtype.kind, project.shape, project.tobytes()
    if is_dataclass(project):
        return tuple((each.name, content(getattr(project, each.name))) for each in fields(project))
    if isinstance(project, Mapping):
        return content(tuple(project.items()))
    if isinstance(project, BaseModel):
        return project.model_dump_json()
    return tuple(map(content, project)) if isinstance(project, tuple) else project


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
            "trial_sold_t": round(replace(study, plan=study.run.trial or study.plan).ledger.sold_t),
            "impasse": study.run and study.run.infeasibility and str(study.run.infeasibility),
        }
        for name, study in project.scenarios.items()
    }
