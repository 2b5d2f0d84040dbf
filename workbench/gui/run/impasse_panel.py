"""Why there is no plan, with a button for each way out."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from workbench.gui.desk import Desk
from workbench.gui.run.phrases import verdict
from workbench.gui.widgets.controls import control_row, label
from workbench.schedule.impasse import Impasse, Way


class ImpassePanel(QScrollArea):
    def __init__(self, desk: Desk) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._desk = desk
        self._shown: object = None
        self.ways: list[QPushButton] = []

    def show_impasse(self, impasse: Impasse) -> None:
        session = self._desk.session
        state = impasse, session.task is not None
        if state == self._shown:
            return
        self._shown, self.ways = state, []
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 2, 0, 2)
        column.setSpacing(0)
        column.addLayout(control_row(_text(verdict(impasse.proven), "caution")))
        column.addLayout(control_row(_text(impasse.reason)))
        for way in impasse.ways:
            self.ways.append(QPushButton("Apply"))
            self.ways[-1].setAccessibleName(way.text)
            self.ways[-1].clicked.connect(partial(self._take, impasse, way))
            self._offer(column, self.ways[-1], way.text)
        if session.task is not None and not impasse.ways:
            column.addLayout(control_row("Looking for ways out…"))
        elif not impasse.ways:
            again = QPushButton("Try again")
            whole_mine = session.failure is not None
            retry = self._desk.workflow.plan if whole_mine else self._desk.helm.solve
            again.clicked.connect(lambda: retry())
            self._offer(
                column, again, "No way out is known. Widen the frames or ease the contract."
            )
        if session.failure is None and (step := session.history.undo_label):
            undo = QPushButton("Undo")
            undo.clicked.connect(lambda: session.undo())
            self._offer(column, undo, f"Take back {step}.")
        column.addStretch()
        self.setWidget(page)

    def _offer(self, column: QVBoxLayout, button: QPushButton, text: str) -> None:
        row = control_row(button, _text(text))
        row.setStretch(1, 1)
        column.addLayout(row)

    def _take(self, impasse: Impasse, way: Way, checked: bool = False) -> None:
        if self._desk.session.impasse is impasse:
            self._desk.helm.take(way)


def _text(words: str, role: str = "") -> QLabel:
    made = label(words, role)
    made.setWordWrap(True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made
