"""How quickly the window answers, as shares of its targets. Run it alone, on a screen:

xvfb-run -a -s "-screen 0 1400x900x24" python tests/benchmarks/window_latency.py
"""

import statistics
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.benchmarks.steering import CASES, pins
from tests.plans import flows_of
from workbench.bundle import example_mine
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.gui import app
from workbench.gui.context import AppContext
from workbench.gui.views.charts import ChartsView
from workbench.gui.window.main_window import MainWindow
from workbench.schedule.plan import Plan
from workbench.study.study import Study

EDITS = 21


def wait(until):
    while not until():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def is_drawn(context):
    """Return whether every view in sight has caught up with the session."""
    return not context._pending and not context._waiting


def paint(context):
    context.flush()
    for _ in range(2):  # a plot asks to be painted only after its scene has heard of a change
        QApplication.processEvents()


def settle(context):
    """Views draw in their own turns, as they do for the planner, and not all at once."""
    wait(lambda: context.session.job is None and is_drawn(context))
    paint(context)


def report(what, seconds, target_s):
    print(f"{what:<62}{1000 * seconds:7.0f} ms {seconds / target_s:6.2f} of the target")


class Pulse(QTimer):
    """Notes the longest time for which the window could not answer."""

    def __init__(self):
        super().__init__(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self.timeout.connect(self._beat)
        self.restart()

    def restart(self):
        self.longest_s, self._last = 0.0, time.perf_counter()
        self.start()

    def _beat(self):
        now = time.perf_counter()
        self.longest_s, self._last = max(self.longest_s, now - self._last), now


def time_edits(context, pulse):
    """Each edit pins one block to the month after its own, and is then undone."""
    session, answers, times = context.session, [], []
    pulse.restart()
    for block, period in pins(session.study, EDITS, session.study.plan.periods - 1):
        before, start = session.study.plan, time.perf_counter()
        context.runs.pin("pinning", [block], period)
        wait(lambda old=before: session.study.plan is not old or session.job is None)
        answers.append(time.perf_counter() - start)
        wait(lambda: is_drawn(context))
        paint(context)
        times.append(time.perf_counter() - start)
        settle(context)
        session.undo()
        settle(context)
    name = session.study.settings.name
    report(f"Edit to new plan, median ({name})", statistics.median(answers), 0.2)
    report("  and until every view has drawn it", statistics.median(times), 0.2)
    report("Longest stall while editing", pulse.longest_s, 0.1)


def time_repaints(context):
    blocks = context.session.study.blocks
    for name, values in (("period", range(2, 14)), ("bench", np.unique(blocks.bench).tolist())):
        times = []
        for value in values:
            start = time.perf_counter()
            context.session.set_focus(**{name: value})
            paint(context)
            times.append(time.perf_counter() - start)
        report(f"Change of {name}, median ({len(blocks):,} blocks)", statistics.median(times), 0.05)
    context.session.set_focus(bench=None)


def time_cancel(context):
    """Until the worker takes another job, having been stopped at several points of a solve."""
    times = []
    for delay_s in (0.2, 0.6, 1.5, 3.0):
        context.workflow.plan()
        due = time.perf_counter() + delay_s
        wait(lambda due=due: time.perf_counter() > due)
        context.workflow.start_job("Nothing", lambda progress: None, lambda result: None)
        settle(context)
        times.append(time.perf_counter() - due)
    report("Cancel, longest", max(times), 1.0)


def large_study(example):
    """30,000 made-up blocks. Their plan is only for drawing: 300 periods, column by column."""
    column, bench, row = (place.ravel() + 1 for place in np.indices((75, 10, 40)))
    count, random = len(row), np.random.default_rng(0)
    quality = {name: random.choice(of, count) for name, of in example.blocks.quality.items()}
    tonnes, block, none = np.full(count, 500.0), np.arange(count), np.zeros(count)
    names, seam = example.blocks.seam_names, (bench < 6).astype(np.int64)
    blocks = Blocks(names, block.astype(str), seam, row, column, bench, tonnes, tonnes, quality)
    plan = Plan(flows_of(block, block // 100 + 1, none + 1, none, none), 300, True, tonnes.sum())
    return Study(replace(example.mine, source=blocks), Model(blocks), plan)


def main(folder):
    context = AppContext(QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat))
    with app._collecting_on_this_thread(), app._shown(MainWindow(context), example_mine()):
        pulse = Pulse()
        settle(context)
        report("Longest stall while opening and planning the example", pulse.longest_s, 0.1)
        time_repaints(context)
        time_cancel(context)
        time_edits(context, pulse)
        context.workflow.open(CASES / "full-size" / "mine.toml")
        settle(context)
        time_edits(context, pulse)
        context.session.start(large_study(context.session.study))
        context.view_requested.emit(ChartsView)
        settle(context)
        time_repaints(context)


if __name__ == "__main__":
    application = app._new_application()
    with TemporaryDirectory() as scratch:
        main(scratch)
