"""Someone at the window, with a mouse and keys."""

import time

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from workbench.gui.views.changes.view import ChangesView
from workbench.gui.views.run.view import TABLE, RunView
from workbench.gui.views.seams.view import SeamsView

LEFT, Key, Held = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier


def pause(seconds):
    """Unlike QTest.qWait, this lets the solver thread run."""
    QApplication.processEvents()
    time.sleep(seconds)
    QApplication.processEvents()


def months_of(study, block):
    flows = study.plan.flows
    return set(flows.period[flows.block == block].tolist())


def dug_in(study, month):
    """The blocks that this month alone digs."""
    return [block for block in range(len(study.blocks)) if months_of(study, block) == {month}]


class Planner:
    def __init__(self, window, study):
        self.window, self.session = window, window.context.session
        self.run, self.changes = window.views[RunView], window.views[ChangesView]
        self.plan = window.reveal(SeamsView)
        self.canvas, self.timeline = self.plan.canvas, self.run.timeline
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)
        if study is not None:
            self.session.start(study)
        self.wait()

    @property
    def study(self):
        return self.session.study

    @property
    def account(self):
        """The texts of the account's lines, by the first word of each."""
        cells = self.changes.table.cells
        rows = [[cells.item(row, n).text() for n in range(4)] for row in range(cells.rowCount())]
        return {row[0].split()[0].strip(","): row[1:] for row in rows}

    def wait(self, or_until=lambda: False):
        deadline = time.monotonic() + 200
        workflow = self.window.context.workflow
        while (
            self.session.job or workflow.exporter.busy or workflow.files.saving_to
        ) and not or_until():
            assert time.monotonic() < deadline
            pause(0.005)
        self.window.context.flush()
        pause(0)

    def click(self, widget, *where, held=Held.NoModifier, button=LEFT):
        assert widget.isVisible()
        assert widget.isEnabled()
        QTest.mouseClick(widget, button, held, *where)
        self.wait()

    def key(self, key, held=Held.NoModifier, on=None):
        QTest.keyClick(on or self.window, key, held)
        self.wait()

    def command(self, start):
        actions = self.window.findChildren(QAction)
        action = next(a for a in actions if a.text().replace("&", "").startswith(start))
        assert action.isEnabled()
        action.trigger()
        self.wait()

    def drag(self, widget, start, end, meanwhile=lambda: None):
        QTest.mousePress(widget, LEFT, pos=start)
        for step in (1, 2):
            QTest.mouseMove(widget, start + (end - start) * step / 2)
        self.window.context.flush()
        meanwhile()
        QTest.mouseRelease(widget, LEFT, pos=end)
        self.wait()

    def at(self, block):
        return self.canvas.cell_of(block).center().toPoint()

    def select(self, *blocks):
        for number, block in enumerate(blocks):
            held = Held.ControlModifier if number else Held.NoModifier
            self.click(self.canvas, self.at(block), held=held)

    def press_strip(self, text):
        strip = self.plan.strip
        number = [button.text for button in strip.buttons].index(text)
        self.click(strip, strip.place_of(number).center().toPoint())

    def drag_end(self, row, month, meanwhile=lambda: None):
        start, end = (
            self.timeline.cells(row, at, at).topRight().toPoint() + QPoint(-5, 8)
            for at in (self.timeline.bars[row].last, month)
        )
        self.drag(self.timeline, start, end, meanwhile)

    def paste(self, text, row, column):
        table = self.run.table
        self.run.page.choose(TABLE)
        self.wait()
        self.click(table.viewport(), table.visualRect(table.cell(row, column).index()).center())
        QGuiApplication.clipboard().setText(text)
        self.key(Key.Key_V, Held.ControlModifier, table)

    def pinned_to(self, month):
        frames = self.session.run.frames
        return np.flatnonzero((frames.first == month) & (frames.last == month)).tolist()
