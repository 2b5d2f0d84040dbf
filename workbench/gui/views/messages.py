"""The last failure, the warnings about the input and the model, and the plan's notes."""

from PySide6.QtWidgets import QVBoxLayout

from workbench.deposit.survey import Survey
from workbench.gui.setting_words import for_the_window, in_window_words
from workbench.gui.views.base import DockArea, View
from workbench.gui.widgets.problem_panel import ProblemPanel
from workbench.gui.wording import problems_of
from workbench.service.jobs import InvalidMineError
from workbench.service.session import Change
from workbench.study.sense import check_sense, doubts
from workbench.study.study import Study


class MessagesView(View):
    """The list of errors, warnings and notes. Choosing a hole in it brings up the map."""

    title = "Messages"
    place = DockArea.BOTTOM
    watches = Change.JOB | Change.HOLE

    def build(self, layout: QVBoxLayout) -> None:
        self.panel = ProblemPanel("There are no warnings or notes.")
        self.list = self.panel.table
        self.list.hole_chosen.connect(self._show_on_map)
        self.context.changed.connect(self._list_failure)
        layout.addWidget(self.panel)

    def why_no_study(self) -> str:
        return super().why_no_study() if self.session.failure is None else ""

    def refresh(self, study: Study, change: Change) -> None:
        failure, source, settings = self.session.failure, study.mine.source, study.settings
        errors = () if failure is None else problems_of(failure)
        if not isinstance(failure, InvalidMineError):  # which is mended in mine.toml, by its keys
            errors = tuple(for_the_window(errors, settings))
        notes = [note for part in (study.plan, study.waste) if part for note in part.notes]
        warnings = for_the_window((*doubts(check_sense(study)), *study.warnings), settings)
        notes = [in_window_words(note, settings) for note in notes]
        self.panel.show_problems((*errors, *warnings), notes)
        holes = source.holes if isinstance(source, Survey) else None
        self.panel.show_hole(self.session.focus.hole, holes, settings.seam_names)

    def _list_failure(self, change: Change) -> None:
        """List a failure while no mine is open, when `refresh` is not called."""
        if self.session.study is None and self.session.failure is not None:
            self.panel.show_problems(problems_of(self.session.failure))

    def _show_on_map(self, hole: str) -> None:
        self.session.set_focus(hole=hole)
        if hole:
            self.context.map_requested.emit()
