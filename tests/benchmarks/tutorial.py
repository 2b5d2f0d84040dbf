"""Work through the tutorial in the real window, print its figures, and take the manual's pictures.

    xvfb-run -a -s "-screen 0 1366x768x24" python -m tests.benchmarks.tutorial FOLDER

With docs/images as the folder, it replaces them. The figures are those that the tutorial quotes.
The month sheet needs Poppler's pdftoppm.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QTabWidget

from tests.gui.planner import LEFT, Held, Key, Planner, pause
from workbench import api
from workbench.bundle import example_mine
from workbench.gui import app
from workbench.gui.background import BackgroundWorker
from workbench.gui.context import AppContext
from workbench.gui.importing.commands import ImportCommands
from workbench.gui.menus.settings import SettingsMenu
from workbench.gui.theme import DARK, LIGHT
from workbench.gui.window.main_window import MainWindow


class Reader(Planner):
    """Someone who follows the tutorial."""

    def __init__(self, window, pictures, scratch):
        window.context.workflow.open(example_mine())
        while window.context.session.job is not None:
            pause(0.05)
        self.pictures, self.scratch = pictures, scratch
        super().__init__(window, None)

    def reveal(self, title):
        return self.window.reveal(next(view for view in self.window.views if view.title == title))

    def rest(self, widget=None):
        """Wait until the views have done their own work too."""
        quiet = 0
        while quiet < 8:
            self.wait()
            (widget or self.window).grab()
            pause(0.04)
            month_end = self.window.month_end_menu.controller
            workers = (
                *self.window.findChildren(BackgroundWorker),
                month_end.reader,
                month_end.previewer,
            )
            quiet = 0 if any(worker.busy for worker in workers) else quiet + 1

    def picture(self, name, widget=None, theme=LIGHT):
        self.window.context.set_theme(theme)
        self.rest(widget)
        (widget or self.window).grab().save(str(self.pictures / f"{name}.png"))
        self.window.context.set_theme(LIGHT)

    def say(self, step):
        self.rest()
        print(f"{step}: {self.changes.headline.text()}\n  {self.account}", flush=True)

    def give_totals(self, title):
        summary = api.summary(self.study)
        print(title, {key: value for key, value in summary.items() if isinstance(value, float)})

    def block(self, column, row):
        blocks = self.study.blocks
        return int(np.argmax((blocks.seam == 0) & (blocks.column == column) & (blocks.row == row)))

    def press(self, text, on=None):
        buttons = (on or self.window).findChildren(QAbstractButton)
        wanted = (one for one in buttons if one.text().replace("&", "").startswith(text))
        self.click(next(one for one in wanted if one.isVisible()))

    def choose_month(self, month):
        self.click(self.run.head, self.run.head.strip(month).center().toPoint())

    def steer(self):
        self.picture("window")
        self.select(self.block(3, 19))
        self.press_strip("2·Feb")
        self.say("A block sent to its own month")
        self.key("+", on=self.canvas)
        self.say("A month later")
        for _ in range(2):
            self.key(Key.Key_Z, Held.ControlModifier)
        QTest.mouseDClick(self.canvas, LEFT, pos=self.at(self.block(7, 16)))
        print(len(self.session.focus.selection), "blocks in the area")
        october = self.run.head.mapToGlobal(self.run.head.strip(10).center().toPoint())
        self.drag(self.canvas, self.at(self.block(7, 16)), self.canvas.mapFromGlobal(october))
        self.say("The area sent to October")
        self.picture("run")
        bars = [(bar.seam, bar.column) for bar in self.timeline.bars]
        bar, run = self.timeline.bars[bars.index(("2", 4))], self.session.run_in_view
        self.window.context.runs.set_frames("a deadline", bar.framed(run, run.frames, bar.first, 3))
        self.say("Column 4 due by March")

    def lock_and_improve(self):
        self.choose_month(1)
        self.key(Key.Key_L, Held.ControlModifier)
        self.select(int(self.study.digs.block[self.study.digs.sold > 0.99][0]))
        self.press_strip("2·Feb")
        self.picture("impasse")
        self.click(self.changes.infeasibility.undo)
        self.key(Key.Key_Escape, on=self.canvas)
        self.key(Key.Key_F7)
        self.say("Improve")
        self.picture("offer", theme=DARK)
        self.click(self.changes.keep)
        self.window.context.workflow.save(self.scratch / "Example.haulback")
        self.wait()
        self.choose_month(3)
        self.press("Accept months 1")

    def lay_out_april(self):
        self.press("Lay out month 4")
        self.drag(self.canvas, self.at(self.block(5, 11)), self.at(self.block(5, 13)))
        self.picture("layout")
        print(self.changes.month_layout.flaws.text())
        self.press("Add blocks in the way")
        print(len(self.session.focus.selection), "blocks:", self.changes.month_layout.flaws.text())
        self.press("Complete the month")
        self.say("April laid out")
        self.choose_month(12)
        self.press("Accept months 4")
        self.say("The year accepted")

    def close_january(self):
        self.command("Close")
        self.rest()
        dialog = self.window.month_end_menu.dialog
        self.press("Use the made-up actuals", dialog)
        self.picture("month-end", dialog)
        for _ in range(2):
            self.press("Next", dialog)
        self.picture("month-end-review", dialog)
        self.click(dialog.finish)
        self.rest()
        self.say("January closed")
        self.reveal("Reconciliation")
        self.picture("reconciliation")

    def compare_scenarios(self):
        self.window.context.workflow.open(example_mine())
        self.wait()
        scenarios, first = self.window.context.workflow.scenarios, self.session.project.current
        for name, view, picture in (
            ("With a pile", "Plan", "pile"),
            ("With washing", "Washing", "washing"),
        ):
            scenarios.switch(name)
            self.wait()
            self.command("Plan the")
            self.reveal(view)
            self.picture(picture)
            self.give_totals(name)
        scenarios.switch(first)
        scenarios.copy("Safer")
        dialog = self.window.menus[SettingsMenu].edit("contract")
        dialog.editors()["contract.quality.ash.risk"].line.setText("0.1")
        dialog.buttons.accepted.emit()
        self.rest()
        self.say("At a risk of 0.1")
        self.reveal("Risk")
        self.picture("risk")
        self.give_totals("Safer")
        scenarios.switch(first)

    def other_pictures(self):
        self.session.set_focus(period=110, selection=frozenset([self.block(40, 14)]))
        self.reveal("Section")
        self.reveal("Inspector")
        self.picture("section")
        api.export(self.study, self.scratch / "out", report=True)
        sheets = next((self.scratch / "out").glob("*sheets*.pdf"))
        options = ["-png", "-singlefile", "-scale-to", "1200"]
        subprocess.run(["pdftoppm", *options, sheets, self.pictures / "sheet"], check=True)
        commands = ImportCommands(self.window, self.window.context, lambda: True)
        names = "holes.csv", "seam2.csv", "seam3.csv", "faults.csv"
        commands.new_project([example_mine().with_name(name) for name in names])
        while commands.dialog is None or commands._reader.busy:
            pause(0.1)
        tabs = commands.dialog.findChild(QTabWidget)
        tabs.setCurrentIndex(tabs.count() - 1)
        self.picture("new-project", commands.dialog)


def main(pictures):
    with TemporaryDirectory() as name, app._collecting_on_this_thread():
        context = AppContext(QSettings(str(Path(name, "window.ini")), QSettings.Format.IniFormat))
        window = MainWindow(context)
        window.resize(1366, 768)
        window.show()
        try:
            reader = Reader(window, Path(pictures), Path(name))
            reader.steer()
            reader.lock_and_improve()
            reader.lay_out_april()
            reader.close_january()
            reader.compare_scenarios()
            reader.other_pictures()
        finally:
            context.workflow.files.release()
            context.solver.shut_down()


if __name__ == "__main__":
    application: QApplication = app._new_application()
    main(*sys.argv[1:])
