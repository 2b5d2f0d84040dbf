"""The last page of the import: whether the mine makes sense, and how its files were understood."""

from PySide6.QtWidgets import QVBoxLayout

from workbench.gui.importing.fields import ImportPage
from workbench.gui.setting_words import findings_in_months, for_the_window
from workbench.gui.theme import Theme
from workbench.gui.widgets.input_page import InputPage
from workbench.service.importing.review import ImportReview
from workbench.study.understanding import (
    Entry,
    PageSection,
    file_sections,
    model_section,
    sense_section,
)

NO_MODEL = "The figures follow once the mine is modelled, with no errors."


class CheckPage(ImportPage):
    """The page of the check of sense, what is still assumed, and the use made of each file."""

    title = "Check"

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self.page = theme, InputPage()
        QVBoxLayout(self).addWidget(self.page)

    def show_review(self, review: ImportReview) -> None:
        if review.study is None:
            sections = [PageSection("Check of sense", (Entry("", NO_MODEL),))]
        else:
            sections = [sense_section(findings_in_months(review.findings))]
            if assumed := [Entry("", f"{of.message} {of.remedy}") for of in review.assumptions]:
                sections.append(PageSection("Still assumed", tuple(assumed)))
            sections.append(model_section(review.study))
        self.page.show_sections(
            [*sections, *file_sections(for_the_window(review.notes))], self._theme
        )
