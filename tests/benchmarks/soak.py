"""Seeded random moves in the real window, with its real threads, on a small made-up mine.

    xvfb-run -a -s "-screen 0 1400x900x24" python -m tests.benchmarks.soak [MOVES [SEED]]

It fails on any exception, on a thread left behind, on memory that keeps growing, and if undoing
everything does not restore the start. tests/gui/test_soak.py makes a short run of it.
"""

import gc
import random
import resource
import sys
import threading
import time
import traceback
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QTabBar

from tests.washing import TABLE
from workbench.errors import InputError, NoPlanError
from workbench.gui import app
from workbench.gui.context import AppContext
from workbench.gui.menus.settings import SettingsMenu
from workbench.gui.theme import THEMES
from workbench.gui.views.benches.view import BenchesView
from workbench.gui.views.run import commands
from workbench.gui.views.seams.view import SeamsView
from workbench.gui.widgets.controls import Choice
from workbench.gui.window.main_window import MainWindow
from workbench.study.runs.bars import bars_of, pinned
from workbench.study.runs.coal_in_reach import in_run
from workbench.study.runs.routes import routes_of
from workbench.study.runs.steering import acceptable

MOST_GROWTH = 1.05  # of the peak of memory, over the second half of the moves
PATIENCE_S = 120
ANSWER_S = 1.5  # for which a move that needs a plan waits for one
SETTINGS = """
name = "Soak pit"
made_up = true
seam = [{ name = "A", density = 1.5 }, { name = "B", density = 1.6 }]
holes = { file = "holes.csv" }
model = { azimuth = 90, block_m = [32, 32, 10] }
contract = { min_t = 20000, max_t = 30000, quality = { ash = { max = 30.0 } } }
stockpile = { min_t = 0, max_t = 5000 }
plant = { washability = "float-sink.csv", ep = 0.04 }
"""
TYPED = {
    "contract.quality.ash.max": ["29", "30", "32", "5"],
    "contract.max_t": ["28000", "30000", "34000", "much"],
    "contract.quality.ash.risk": ["", "", "0.3", "0.1"],
    "capacity.plant_t": ["", "", "35000"],
    "waste.swell": ["1.2", "1.3"],
    "losses.roof_m": ["0.06", "0.1"],
}
OF_A_PILE = {
    "name": ["Poor", "Low & slow", "<b>North"],
    "max_t": ["0", "8000", "30000", "30000; 10000"],
    "max_reclaim_t": ["", "4000"],
    "min_t": ["0", "0", "2000"],
    "accepts.ash.min": ["", "30"],
}
WEIGHTS = {
    "edit_frame": 18,
    "pin": 6,
    "send_by_key": 6,
    "drag_blocks": 4,
    "lock": 3,
    "improve": 3,
    "answer_offer": 40,
    "lay_out": 3,
    "keep": 1,
    "change_method": 1,
    "change_months": 1,
    "solve": 3,
    "plan": 3,
    "cancel": 9,
    "undo": 10,
    "redo": 4,
    "accept": 5,
    "reopen": 3,
    "close_month": 3,
    "correct_month": 2,
    "repair_flagged": 3,
    "take_way": 8,
    "discard": 1,
    "change_setting": 2,
    "change_piles": 4,
    "change_plant": 2,
    "change_scenario": 1,
    "change_tab": 8,
    "change_choice": 3,
    "change_bench": 3,
    "change_period": 4,
    "click_block": 2,
    "change_theme": 0.3,
}


def write_mine(folder):
    lines = ["hole,x,y,collar,seam,from,to,ash"]
    for i, j in np.ndindex(5, 2):
        collar = f"H{i}{j},{80 * i},{96 * j},300"
        lines.append(f"{collar},A,12,{15 + i / 5},{24 + 3 * j}")
        lines.append(f"{collar},B,24,26,{38 - i}")
    Path(folder, "holes.csv").write_text("\n".join(lines))
    Path(folder, "float-sink.csv").write_text(TABLE + TABLE.split("\n", 1)[1].replace("A", "B"))
    Path(folder, "mine.toml").write_text(SETTINGS)
    return Path(folder, "mine.toml")


class Planner:
    """Each move returns False where the window would not offer it."""

    def __init__(self, window, seed):
        self.window, self.context, self.session = window, window.context, window.context.session
        self.random = random.Random(seed)
        self.made, self.faults = Counter(), []
        self.session.listen(self._note_failure)

    def make_moves(self, count):
        """After a move it goes on at once, or waits a moment, or waits for the answer."""
        goal = self.made.total() + count
        while self.made.total() < goal:
            (move,) = self.random.choices(list(WEIGHTS), list(WEIGHTS.values()))
            if getattr(self, move)() is False:
                continue
            self.made[move] += 1
            self.wait(self.random.choice([0, 0, 0.01, 0.05, 0.3]))
            assert not self.faults, f"Move {self.made.total()}, {move}:\n" + "\n".join(self.faults)

    def wait(self, most_s):
        due = time.perf_counter() + most_s
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if self.session.job is None or time.perf_counter() > due:
                return self.context.flush()
            time.sleep(0.004)

    def settle(self):
        self.wait(PATIENCE_S)
        assert self.session.job is None

    def undo_everything(self):
        steps = 0
        while self.undo():
            steps += 1
            self.wait(0)
        self.settle()
        return steps

    def _note_failure(self, change):
        failure = self.session.failure
        if failure is not None and not isinstance(failure, InputError | NoPlanError):
            self.faults.append("".join(traceback.format_exception(failure)))

    def _command(self, start):
        for menu in self.window.menus.values():
            for action in menu.actions():
                if action.text().replace("&", "").startswith(start):
                    enabled = action.isEnabled()
                    action.trigger()
                    return enabled
        raise LookupError(start)

    def edit_frame(self):
        run = self.session.run_in_view
        if run is None or not (bars := bars_of(self.session.study, run)):
            return False
        ends = sorted(self.random.choices(range(run.first_period, run.last_period + 1), k=2))
        frames = self.random.choice(bars).framed(run, run.frames, *ends)
        self.context.runs.sketch(frames)
        self.wait(0)
        return self.context.runs.set_frames("moving a frame", frames)

    def pin(self):
        study, run = self.session.study, self.session.run_in_view
        if run is None or not len(blocks := np.flatnonzero(in_run(study, run))):
            return False
        chosen = np.unique(self.random.choices(blocks, k=2))
        pins = ["reject", "free", "unpin", *2 * routes_of(study)]
        pin = self.random.choice([*pins, *range(run.first_period, run.last_period)])
        return self.context.runs.set_frames("pinning", pinned(study, run, chosen, pin))

    def _some_blocks(self, count):
        return frozenset(self.random.choices(range(len(self.session.study.blocks)), k=count))

    def _canvas(self):
        canvas = self.window.reveal(SeamsView).canvas
        self.wait(0)
        return canvas

    def _point_of(self, widget):
        return QPoint(*map(self.random.randrange, widget.size().toTuple()))

    def send_by_key(self):
        self.session.set_focus(selection=self._some_blocks(2))
        QTest.keyClicks(self._canvas(), self.random.choice("+-rfpbwlua2345"))

    def drag_blocks(self):
        """A box, a stroke or a drop, as the selection and any month being laid out have it."""
        canvas, button = self._canvas(), Qt.MouseButton.LeftButton
        for _ in range(2):
            QTest.mousePress(canvas, button, pos=self._point_of(canvas))
            QTest.mouseMove(canvas, end := self._point_of(canvas))
            QTest.mouseRelease(canvas, button, pos=end)

    def lock(self):
        if self.random.random() < 0.5:
            return self._command("Unlock everything")
        month = commands.current_month(self.context)
        return commands.is_forecast(self.context, month) and commands.switch_lock(
            self.context, month
        )

    def _back_to_a_plan(self):
        """Random frames soon contradict each other, and then nothing could be accepted."""
        self.wait(ANSWER_S)
        if self.session.run is not None and not self.session.run.can_accept:
            self.discard()
            self.wait(ANSWER_S)

    def improve(self):
        self._back_to_a_plan()
        if not self._command("Improve"):
            return False
        return self.wait(self.random.choice([0, ANSWER_S]))

    def answer_offer(self):
        answer = self.random.choice([self.context.runs.take_offer, self.context.runs.decline_offer])
        return self.session.offer is not None and answer()

    def lay_out(self):
        if not self.session.focus.laying_out and not self._command("Lay out"):
            return False
        self.session.set_focus(selection=self._some_blocks(3))
        self.drag_blocks()
        return self.random.choice([commands.complete_layout, commands.cancel_layout])(self.context)

    def keep(self):
        return self._command("Keep the edits")

    def change_method(self):
        runs = self.context.runs
        return runs.can_start and runs.start(method=self.random.choice(["recovery", "thesis"]))

    def change_months(self):
        return self.context.runs.show_periods(self.random.randint(2, 14))

    def solve(self):
        return self._command("Repair the plan now")

    def plan(self):
        return self._command("Plan the")

    def cancel(self):
        return self._command("Stop solving")

    def undo(self):
        return self._command("Undo")

    def redo(self):
        return self._command("Redo")

    def discard(self):
        return self._command("Discard the edits")

    def accept(self):
        self._back_to_a_plan()
        periods = acceptable(self.session.study)
        accept = self.context.runs.accept_through
        return bool(periods) and accept(self.random.choice(periods[:4]), list, print)

    def reopen(self):
        periods = range(len(self.session.study.closed) + 1, self.session.study.accepted + 1)
        return bool(periods) and self.context.runs.reopen(self.random.choice(periods))

    def close_month(self):
        period = len(self.session.study.closed) + 1
        return self.window.month_end_menu.controller.can_close and self._record_month(period)

    def correct_month(self):
        closed = len(self.session.study.closed)
        can_correct = self.window.month_end_menu.controller.can_correct
        return can_correct and self._record_month(self.random.randint(1, closed))

    def _record_month(self, period):
        """Strays on the map and types some figures, then records the month or gives up."""
        menu, before = self.window.month_end_menu, self.session.study.closed
        menu.open_month(period)
        self._wait_for(menu.controller.reader)
        self.context.flush()
        if (dialog := menu.dialog) is None:
            return
        for _ in range(self.random.randrange(4)):
            point = self._point_of(dialog.mined.map)
            QTest.mouseClick(dialog.mined.map, Qt.MouseButton.LeftButton, pos=point)
        page = dialog.measured
        page.shipped.clean_t.setText(self.random.choice(["", "18000", "25000"]))
        page.stock.clean_t.setText(self.random.choice(["0", "2000", "4000"]))
        page.stock.quality["ash"].setText(self.random.choice(["", "28", "45", "450"]))
        for pile in page.piles.values():
            pile.raw_t.setText(self.random.choice(["", "0", "3000", "40000"]))
            pile.quality["ash"].setText(self.random.choice(["", "36"]))
        page.stripped.setText(self.random.choice(["", "60000"]))
        dialog.reason.setText("Surveyed again")
        dialog.review.offer_carrying(self.random.choice([0, 3]))
        dialog.review.repair_flagged.setChecked(self.random.random() < 0.5)
        dialog.tabs.setCurrentWidget(dialog.review)
        if self.random.random() < 0.8:
            self._wait_for(menu.controller.previewer)
        dialog.finish.click()
        if menu.dialog is not None:
            dialog.reject()
            assert self.session.study.closed is before

    def _wait_for(self, worker):
        due = time.perf_counter() + PATIENCE_S
        while worker.busy:
            assert time.perf_counter() < due
            QApplication.processEvents()
            time.sleep(0.004)

    def repair_flagged(self):
        return self._command("Repair the flagged months")

    def take_way(self):
        remedies = self.session.infeasibility.remedies if self.session.infeasibility else ()
        return bool(remedies) and self.context.runs.apply_remedy(self.random.choice(remedies))

    def change_setting(self):
        menu = self.window.menus[SettingsMenu]
        dialog, key = menu.edit("contract"), self.random.choice(list(TYPED))
        dialog.editors()[key].line.setText(self.random.choice(TYPED[key]))
        self._apply(menu, dialog)

    def change_piles(self):
        """Adds a pile, or removes or changes one."""
        menu = self.window.menus[SettingsMenu]
        dialog, count = menu.edit("pile"), len(self.session.study.settings.pile)
        piles = dialog.editors()["pile"]
        if count and self.random.random() < 0.3:
            self.random.choice(piles.removers).click()
            return self._apply(menu, dialog)
        number, keys = (
            self.random.randint(1, min(count + 1, 2)),
            self.random.sample(list(OF_A_PILE), 2),
        )
        if number > count:
            piles.adder.click()
            keys += ["name", "max_t"]
        for key in keys:
            line = dialog.editors()[f"pile[{number}].{key}"].line
            line.setText(self.random.choice(OF_A_PILE[key]))
        return self._apply(menu, dialog)

    def change_plant(self):
        """Switches the wash plant off or on, or gives it another vessel."""
        menu = self.window.menus[SettingsMenu]
        dialog = menu.edit("plant")
        page = dialog.editors()["plant"]
        page.way.choose(self.random.choice(["off", "off", "float-sink"]))
        page.parts["ep"].line.setText(self.random.choice(["0", "0.04", "0.1"]))
        return self._apply(menu, dialog)

    def _apply(self, menu, dialog):
        dialog.buttons.accepted.emit()
        while menu.dialog and not dialog.buttons.buttons()[0].isEnabled():
            self.wait(0.02)
        if menu.dialog and (warning := dialog.findChild(QMessageBox)):
            self.random.choice(warning.buttons()).click()
        if menu.dialog:
            dialog.reject()

    def change_scenario(self):
        scenarios, project = self.context.workflow.scenarios, self.session.project
        if len(project.scenarios) < 3:
            scenarios.copy(project.free_name("Copy"))
        elif self.random.random() < 0.3:
            scenarios.delete()
        else:
            scenarios.switch(self.random.choice(list(project.scenarios)))

    def change_tab(self):
        view = self.window.reveal(self.random.choice(list(self.window.views)))
        for pages in view.findChildren(QTabBar):
            if pages.isTabEnabled(page := self.random.randrange(pages.count())):
                pages.setCurrentIndex(page)

    def change_choice(self):
        lists = [c for c in self.window.findChildren(Choice) if c.isVisible() and c.count()]
        if not lists:
            return False
        key = self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down])
        return QTest.keyClick(self.random.choice(lists), key)

    def change_bench(self):
        benches = np.unique(self.session.study.blocks.bench).tolist()
        self.session.set_focus(bench=self.random.choice([None, *benches]))

    def change_period(self):
        self.session.set_focus(period=self.random.randint(1, 20))

    def click_block(self):
        canvas = self.window.reveal(BenchesView).plot.canvas.viewport()
        QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=self._point_of(canvas))

    def change_theme(self):
        self.context.set_theme(self.random.choice(list(THEMES.values())))


def peak_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def soak(planner, moves):
    """Returns the peak of memory after each tenth of the moves."""
    planner.settle()
    start, peaks_mb = planner.session.project, []
    print(f"{len(start.study.blocks)} blocks, {start.study.plan.periods} periods")
    for _ in range(10):
        planner.make_moves(moves // 10)
        peaks_mb.append(peak_mb())
        print(
            f"{planner.made.total():5} moves {peaks_mb[-1]:5.0f} MB"
            f"{threading.active_count():3} threads"
            f"{len(planner.window.findChildren(QObject)):6} Qt objects"
            f"{len(gc.get_objects()):8} Python objects",
            flush=True,
        )
    print(dict(planner.made.most_common()))
    print(f"Undid everything in {planner.undo_everything()} steps")
    assert planner.session.project is start
    assert not planner.session.modified
    assert not planner.faults, "\n".join(planner.faults)
    return peaks_mb


def main(folder, moves=2000, seed=1):
    context = AppContext(QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat))
    planner = Planner(MainWindow(context), seed)
    sys.excepthook = lambda *error: planner.faults.extend(traceback.format_exception(*error))
    threading.excepthook = lambda failure: sys.excepthook(*failure[:3])
    try:
        with app._collecting_on_this_thread(), app._shown(planner.window, write_mine(folder)):
            peaks_mb = soak(planner, moves)
    finally:
        sys.excepthook = sys.__excepthook__  # or a failure of the soak itself would not be printed
    for thread in set(threading.enumerate()) - {threading.main_thread()}:
        thread.join(5)
    assert threading.active_count() == 1, threading.enumerate()
    growth = peaks_mb[-1] / peaks_mb[4]
    print(f"No thread is left. The second half raised the peak of memory {growth:.3f} times.")
    assert growth <= MOST_GROWTH


if __name__ == "__main__":
    application = app._new_application()
    with TemporaryDirectory() as scratch:
        main(scratch, *map(int, sys.argv[1:]))
