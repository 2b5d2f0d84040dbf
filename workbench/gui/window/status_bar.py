"""The foot of the window: passing messages, and the work in hand with its Cancel button."""

from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from workbench.gui.context import AppContext
from workbench.gui.widgets.controls import label
from workbench.service.session import Change

BAR_WIDTH = 220  # pixels, fixed, so that the bar keeps its size as the message changes


class StatusBar(QStatusBar):
    """Shows passing messages, and the progress of the job in hand with a Stop button.

    A message is taken down at the next edit, Undo or Redo, and when another project is opened.
    """

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._said_at = self._moment()
        self.activity = label()
        self.bar = QProgressBar(maximum=100)
        self.bar.setFixedWidth(BAR_WIDTH)
        self.cancel = QPushButton("Stop")
        self.cancel.clicked.connect(context.workflow.stop)
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        for part in (self.activity, self.bar, self.cancel):
            self.addPermanentWidget(part)
        context.changed.connect(self._refresh)
        context.status_message.connect(self._show)
        self._refresh(Change.PROGRESS)

    def _moment(self) -> tuple[object, int]:
        history = self._context.session.history
        return history, history.moves

    def _show(self, message: str) -> None:
        self._said_at = self._moment()
        self.showMessage(message)

    def _refresh(self, change: Change) -> None:
        if self._said_at != self._moment():
            self._show("")
        if Change.PROGRESS not in change:
            return
        job = self._context.session.job
        for part in (self.activity, self.bar, self.cancel):
            part.setVisible(job is not None)
        if job is not None:
            self.activity.setText(job.message)
            self.bar.setValue(round(100 * job.share))
