"""Kills a process at random moments of a save, and checks what it leaves. Needs `fork`.

python -m tests.store.kill_writer KILLS [--seed N] [--careless]
"""

import argparse
import os
import random
import shutil
import signal
import sys
import time
from collections import Counter
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.schedule.routed_family import routed
from tests.store.stored import FIRST_FORMAT, PRESENT_FORMAT, content, query
from workbench.errors import InputError
from workbench.store import access, migrations, project_file
from workbench.store.project_file import load_project, save_project
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.closing import close_month
from workbench.study.month_end.planning_on import plan_on
from workbench.study.runs.steering import discard_run
from workbench.study.steps import plan_study

SAVES = ("first save", "overwrite", "migration")
KINDS = (*SAVES, "closing", "routing")


def original(kind):
    return FIRST_FORMAT if kind == "migration" else PRESENT_FORMAT


@cache
def closed_study():
    """The stored study with its first month closed short, and the rest of its plan repaired."""
    study = discard_run(load_project(PRESENT_FORMAT).study)
    actuals = actuals_as_planned(study)
    shipped = MeasuredCoal(0.9 * actuals.shipped.clean_t)
    return plan_on(close_month(study, replace(actuals, shipped=shipped)))


@cache
def routed_study():
    """A study with piles, a wash plant and a limit on risk, and its first month closed."""
    study = plan_study(routed(6))
    return plan_on(close_month(study, actuals_as_planned(study)))


def prepare(kind, folder):
    """The path, the project that it holds if any, and the one to save there."""
    path, before = Path(folder, "pit.haulback"), load_project(original(kind))
    after = before.with_study(replace(before.study, run=None, waste=None, accepted=3))
    if kind == "closing":
        after = before.with_study(closed_study())
    if kind == "routing":
        after = before.with_study(routed_study())
    if kind != "first save":
        shutil.copy(original(kind), path)
    return path, None if kind == "first save" else before, after.renamed("After")


def state_of(path, before, after):
    """Anything but "before" or "after" is a loss."""
    if not path.exists():
        return "before" if before is None else "LOST: no file"
    try:
        found = content(load_project(path))
    except InputError as error:
        return f"LOST: {error}"
    if query(path, "PRAGMA integrity_check") != [("ok",)]:
        return "LOST: pages"
    backups = [file.read_bytes() for file in path.parent.glob("*.backup-*.haulback")]
    # Only a file that was converted has the log of the first format's fixture and a later version.
    log = "SELECT saved_at FROM saves LIMIT 1"
    is_present = query(path, "PRAGMA user_version") == [(migrations.present_format(),)]
    converted = is_present and query(path, log) == query(FIRST_FORMAT, log)
    if (backups or converted) and backups != [FIRST_FORMAT.read_bytes()]:
        return "LOST: backup"
    states = {content(after): "after", content(before): "before"}
    has_table = query(path, "SELECT name FROM sqlite_master WHERE name = 'block_history'")
    whole = has_table and query(path, "SELECT count(*) > 0 FROM block_history") == [(1,)]
    return states.get(found, "LOST: a mixture") if whole else "LOST: tables"


def save_in_child(path, project, kill_after_s, from_commit):
    """Returns whether the child was killed, and the seconds from its start or its commit."""
    heard, told = os.pipe()
    if not (child := os.fork()):
        writing = project_file.writing

        @contextmanager
        def telling(file):
            with writing(file) as database:
                yield database
                os.write(told, b"!")

        try:
            project_file.writing = telling
            save_project(path, project)
            os.write(told, b"!")
        finally:
            os._exit(0)
    os.close(told)
    if from_commit:
        os.read(heard, 1)
    start = time.perf_counter()
    if kill_after_s is None:
        for _ in range(2 - from_commit):
            os.read(heard, 1)
    else:
        time.sleep(kill_after_s)
        os.kill(child, signal.SIGKILL)
    lived_s = time.perf_counter() - start
    _, status = os.waitpid(child, 0)
    os.close(heard)
    return os.WIFSIGNALED(status), lived_s


@contextmanager
def careless_writing(path):
    """With no transaction, to show that the check can fail."""
    with closing(access.connect(path)) as database:
        database.execute("PRAGMA synchronous = OFF")
        yield database


def run(kills, seed):
    """Only kills that met a living writer count. Half aim at the commit, which is brief."""
    chance, tally, span_s, landed = random.Random(seed), Counter(), {}, 0
    while landed < kills:
        aim = kind, from_commit = KINDS[landed % len(KINDS)], landed // len(KINDS) % 2
        with TemporaryDirectory() as folder:
            path, before, after = prepare(kind, folder)
            delay_s = chance.uniform(0, span_s[aim]) if aim in span_s else None
            killed, lived_s = save_in_child(path, after, delay_s, from_commit)
            if delay_s is None:
                span_s[aim] = lived_s
            if not killed:
                continue
            landed += 1
            touched = before is not None and path.read_bytes() != original(kind).read_bytes()
            state = state_of(path, before, after)
            tally[kind, state + " (rolled back)" * (touched and state == "before")] += 1
            if not state.startswith("LOST"):
                save_project(path, after)  # the dead writer's lock and drafts are no obstacle
                assert state_of(path, before, after) == "after"
                assert not list(path.parent.glob(".*"))
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("kills", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--careless", action="store_true")
    options = parser.parse_args()
    if options.careless:
        project_file.writing = careless_writing
    outcomes = run(options.kills, options.seed)
    for (kind, state), count in sorted(outcomes.items()):
        print(f"{count:4} {kind}: {state}")
    sys.exit(any(state.startswith("LOST") for _, state in outcomes))
