"""Why there is no plan, with a button for each remedy."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from workbench.gui.context import AppContext
from workbench.gui.setting_words import in_window_words
from workbench.gui.views.run.phrases import count, verdict
from workbench.gui.widgets.controls import paragraph
from workbench.gui.widgets.layouts import Grow, control_row, tight_column
from workbench.schedule.infeasibility import Infeasibility, Remedy


class InfeasibilityPanel(QScrollArea):
    """The reason why there is no plan, and its remedies."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._context = context
        self._shown: object = None
        self.remedies: list[QPushButton] = []

    def show_infeasibility(self, infeasibility: Infeasibility) -> None:
        session = self._context.session
        state = infeasibility, session.job is not None
        if state == self._shown:
            return
        self._shown, self.remedies = state, []
        settings = session.study.settings if session.study else None
        reason = _text(in_window_words(infeasibility.reason, settings))
        page, headline = QWidget(), _text(verdict(infeasibility.proven), "caution")
        column = tight_column(page, control_row(headline), control_row(reason))
        column.setContentsMargins(0, 2, 0, 2)
        if session.failure is None:
            self._offer_going_back(column)
        for remedy in infeasibility.remedies:
            text = in_window_words(remedy.one_line, settings)
            self.remedies.append(QPushButton("Apply"))
            self.remedies[-1].setAccessibleName(text)
            self.remedies[-1].clicked.connect(partial(self._take, infeasibility, remedy))
            column.addLayout(_offer(self.remedies[-1], text))
        if session.job is not None and not infeasibility.remedies:
            column.addLayout(control_row("Looking for ways out…"))
        elif not infeasibility.remedies:
            again = QPushButton("Try again")
            whole_mine = session.failure is not None
            retry = self._context.workflow.try_again if whole_mine else self._context.runs.solve
            again.clicked.connect(lambda: retry())
            advice = "No way out is known. Widen the frames or ease the contract."
            column.addLayout(_offer(again, advice))
        column.addStretch()
        self.setWidget(page)

    def _offer_going_back(self, column: QVBoxLayout) -> None:
        """Offer to take back the edits that have no plan, which may be more than the last."""
        session, runs = self._context.session, self._context.runs
        if not (steps := runs.steps_without_plan()):
            return
        if len(steps) > 1:
            column.insertLayout(1, control_row(_text(f"There has been none since {steps[0]}.")))
        self.undo = QPushButton("Undo")
        self.undo.clicked.connect(lambda: session.undo(len(steps)))
        column.addLayout(_offer(self.undo, f"Take back {_all_of(steps)}."))
        if (frames := runs.last_edit_alone()) is not None:
            self.retry = QPushButton("Try")
            self.retry.clicked.connect(lambda: runs.set_frames(f"{steps[-1]} alone", frames))
            column.addLayout(_offer(self.retry, f"Try {steps[-1]} without {_all_of(steps[:-1])}."))

    def _take(self, infeasibility: Infeasibility, remedy: Remedy, checked: bool = False) -> None:
        if self._context.session.infeasibility is infeasibility:
            self._context.runs.apply_remedy(remedy)


def _all_of(steps: list[str]) -> str:
    """Return the first of some steps' labels, with a count of the others."""
    return steps[0] if len(steps) == 1 else f"{steps[0]} and {count(len(steps) - 1, 'later edit')}"


def _offer(button: QPushButton, text: str) -> QHBoxLayout:
    row = control_row(button, Grow(_text(text)))
    row.setAlignment(button, Qt.AlignmentFlag.AlignTop)  # or a long text takes it out of sight
    return row


def _text(words: str, role: str = "") -> QLabel:
    made = paragraph(words, role)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made
