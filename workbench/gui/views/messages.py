"""The last failure, the warnings about the input and the model, and the plan's notes."""

from PySide6.QtWidgets import QFrame, QVBoxLayout

from workbench.gui.views.base import View
from workbench.gui.widgets.problem_list import ProblemList
from workbench.gui.wording import problems_of
from workbench.service.session import Change
from workbench.study.state import Study


class MessagesView(View):
    title = "Messages"
    watches = Change.TASK

    def build(self, layout: QVBoxLayout) -> None:
        self.list = ProblemList()
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setPlaceholderText("There are no warnings or notes.")
        layout.addWidget(self.list)

    def lacks_study(self) -> str:
        failure = self.session.failure
        return super().lacks_study() if failure is None else str(problems_of(failure)[0])

    def refresh(self, study: Study, change: Change) -> None:
        failure = self.session.failure
        errors = () if failure is None else problems_of(failure)
        notes = [note for part in (study.plan, study.waste) if part for note in part.notes]
        self.list.show_problems((*errors, *study.warnings), notes)
