"""The run's frames as a table, to type in or to paste a spreadsheet's cells into."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from workbench.errors import InputError
from workbench.gui.context import AppContext
from workbench.gui.theme import REJECTED, translucent
from workbench.gui.widgets.cell_table import CellTable
from workbench.gui.widgets.controls import paragraph
from workbench.gui.widgets.layouts import Grow, panel
from workbench.gui.widgets.table import without_guards
from workbench.study.runs.bars import FrameBar, bars_of, pasted
from workbench.study.runs.coal_in_reach import contradictions
from workbench.study.runs.run import Run
from workbench.study.study import Study

HEADINGS = ("Seam", "Column", "First month", "Last month")
FIRST = 2  # the column of the first period
HINT = "Type a month's number, or paste cells from a spreadsheet with Ctrl+V."
MOST_ERRORS = 6  # more lines would push the table out of sight


class FrameTable(CellTable):
    """An editable table of frames. `page` is the widget that holds it, over its note."""

    def __init__(self, context: AppContext) -> None:
        super().__init__("Time frames")
        self._context = context
        self._bars: list[FrameBar] = []
        self.note = paragraph(HINT, "faint", padding=6)
        trigger = CellTable.EditTrigger
        self.setEditTriggers(trigger.AnyKeyPressed | trigger.DoubleClicked | trigger.EditKeyPressed)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.page = panel(Grow(self), self.note)

    def show_run(self, study: Study, run: Run) -> None:
        self._bars, clashing = bars_of(study, run), contradictions(study, run)
        rows = [[bar.seam, str(bar.column), str(bar.first), str(bar.last)] for bar in self._bars]
        self.show_rows(HEADINGS, rows)
        warning = translucent(REJECTED, 90)
        for row, bar in enumerate(self._bars):
            for column in range(len(HEADINGS)):
                cell = self.cell(row, column)
                cell.setBackground(warning if clashing[bar.blocks].any() else QBrush())
                if column < FIRST:
                    cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
        marked = " Shaded frames contradict the slopes."
        self.note.setText(HINT + marked if clashing.any() else HINT)

    def commitData(self, editor: QWidget) -> None:
        if isinstance(editor, QLineEdit):
            self._enter("typing a frame", editor.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._enter("pasting frames", without_guards(QGuiApplication.clipboard().text()))
        else:
            super().keyPressEvent(event)

    def _enter(self, step: str, text: str) -> None:
        run = self._context.session.run_in_view
        if run is None:
            return
        current = self.currentIndex()
        row, end = max(current.row(), 0), max(current.column() - FIRST, 0)
        try:
            self._context.runs.set_frames(step, pasted(run, self._bars, text, row, end))
        except InputError as error:
            lines = [f"Row {problem.row}: {problem.message}" for problem in error.problems]
            if len(lines) > MOST_ERRORS:
                lines[MOST_ERRORS:] = [f"And {len(lines) - MOST_ERRORS} more."]
            self.note.setText("\n".join(["Nothing was changed.", *lines]))
