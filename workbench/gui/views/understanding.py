"""How the open mine's input was understood."""

from PySide6.QtWidgets import QVBoxLayout

from workbench.gui.setting_words import findings_in_months, for_the_window
from workbench.gui.views.base import View
from workbench.gui.widgets.input_page import InputPage
from workbench.service.session import Change
from workbench.study.sense import check_sense
from workbench.study.study import Mine, Study
from workbench.study.understanding import (
    Entry,
    PageSection,
    file_sections,
    model_section,
    sense_section,
)

NO_NOTES = "This project has no record of how its files were read. Choose File ▸ Import again."


class InputView(View):
    """The check of sense, the model, and what was used and passed over in each file."""

    title = "Input"

    def build(self, layout: QVBoxLayout) -> None:
        self.page = InputPage()
        self._mine: Mine | None = None
        self._sections: list[PageSection] = []
        layout.addWidget(self.page)

    def refresh(self, study: Study, change: Change) -> None:
        if study.mine is not self._mine:  # a new plan changes nothing here
            notes = for_the_window(study.notes)
            files = file_sections(notes) or [PageSection("Files", (Entry("", NO_NOTES),))]
            self._mine = study.mine
            sense = sense_section(findings_in_months(check_sense(study)))
            self._sections = [sense, model_section(study), *files]
        self.page.show_sections(self._sections, self.context.theme)
