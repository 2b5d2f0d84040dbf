"""Applies new settings from a view, and asks first if they take anything back."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from workbench.gui.background import BackgroundWorker
from workbench.gui.context import AppContext
from workbench.gui.dialogs.revision_prompt import adopt, ask, consequences
from workbench.settings.mine import Settings
from workbench.study.revision import Revision, revise
from workbench.study.study import Mine

WORKING = "Working out what this changes…"


class SettingsReviser(QObject):
    """What applies a view's new settings, once the planner agrees to what they take back.

    A plan under way carries on until the change is made, so declining it costs nothing.
    """

    status_message = Signal(str)

    def __init__(self, view: QWidget, context: AppContext, repairs: bool = False) -> None:
        super().__init__(view)
        self._view, self._context, self._repairs = view, context, repairs
        self._proposal: tuple[str, Mine, Settings] | None = None
        self._agreed = ""  # the warning that the planner has accepted
        self._keep_flagged = True  # their answer to it
        self.box: QMessageBox | None = None
        self.work = BackgroundWorker(self)
        self.work.ready.connect(self._try_to_apply)

    def propose(self, step: str, settings: Settings) -> None:
        """Start to apply `settings`, as a step that Undo will call `step`."""
        if (study := self._context.session.study) is not None:
            self._proposal, self._agreed = (step, study.mine, settings), ""
            self._try_to_apply()

    def _try_to_apply(self) -> None:
        """Apply the proposal once it is worked out and agreed, for the study as it is by then."""
        study = self._context.session.study
        if self._proposal is None or study is None or study.mine is not self._proposal[1]:
            self.status_message.emit("")
            return
        step, _, settings = self._proposal
        revision = self.work.ask((study, settings), partial(revise, study, settings))
        self.status_message.emit(self.work.failure or (WORKING if revision is None else ""))
        if revision is None:
            return
        if (warning := consequences(study, revision)) in ("", self._agreed):
            self._proposal = None
            adopt(self._context, step, revision, self._keep_flagged or not warning, self._repairs)
        else:
            self._ask(warning, revision)

    def _ask(self, warning: str, revision: Revision) -> None:
        def agree(keep_flagged: bool) -> None:
            self._agreed, self._keep_flagged = warning, keep_flagged
            self._try_to_apply()

        self.box = ask(self._view, warning, revision, agree)
