"""The Model tab, which holds the pages and the choice of a variable."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QStackedWidget, QTabBar, QVBoxLayout

from workbench.gui.background import BackgroundWorker
from workbench.gui.context import Steps
from workbench.gui.views.base import View
from workbench.gui.views.model.certainty_page import CertaintyPage
from workbench.gui.views.model.methods_page import MethodsPage
from workbench.gui.views.model.page import variable_title
from workbench.gui.views.model.perspective import PerspectiveView
from workbench.gui.views.model.reviser import SettingsReviser
from workbench.gui.views.model.variogram_page import VariogramPage
from workbench.gui.widgets.controls import Choice, label
from workbench.gui.widgets.layouts import Grow, control_row, fill
from workbench.progress import Progress
from workbench.service.session import Change
from workbench.settings.gridding import THICKNESS, Gridding
from workbench.study.study import Study

if TYPE_CHECKING:
    from workbench.study.gridding import GriddedVariable


class ModelView(View):
    """The pages about gridding, and the perspective, under one row of tabs."""

    title = "Model"
    watches = Change.SEAM
    without_terrain = (
        "This mine comes from a block model, so nothing is estimated between holes.\n"
        "Start from drill holes to compare methods."
    )

    def build(self, layout: QVBoxLayout) -> Steps:
        self.variable: GriddedVariable | None = None
        self.work, self.reviser = BackgroundWorker(self), SettingsReviser(self, self.context)
        self.perspective = PerspectiveView(self.context)
        self.methods, self.variogram = MethodsPage(self.context), VariogramPage(self.context)
        self.certainty = CertaintyPage(self.context)
        self.pages = (self.methods, self.variogram, self.certainty)
        for page in self.pages:
            yield from page.prepare()
        self.tabs, self._sheets = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        for sheet in (*self.pages, self.perspective):
            self.tabs.addTab(sheet.title)
            self._sheets.addWidget(sheet)
        for page in self.pages:
            page.proposed.connect(self._propose)
        self.subject = Choice("Variable", lambda _: self._show())
        self.seam = Choice("Seam", lambda seam: self.session.set_focus(seam=seam))
        self.status = label(role="caution", yielding=True)
        self.tabs.currentChanged.connect(self._turn_to)
        self.work.ready.connect(self._show)
        self.reviser.status_message.connect(self.status.setText)
        row = control_row(self.tabs, self.subject, self.seam, Grow(self.status))
        fill(layout, row, Grow(self._sheets))

    def refresh(self, study: Study, change: Change) -> Steps:
        yield  # showing five plots for the first time has used up the turn
        self._show()

    def _turn_to(self, index: int) -> None:
        self._sheets.setCurrentIndex(index)
        for choice in (self.subject, self.seam):
            choice.setEnabled(index < len(self.pages))

    def _show(self) -> None:
        if (study := self.session.study) is None or study.model.terrain is None:
            return
        names, index = study.settings.seam_names, self.session.focus.seam
        self.seam.offer({at: f"Seam {name}" for at, name in enumerate(names)}, index)
        variables = self.work.ask(study.mine, partial(_variables, study)) or ()
        offered = {of.name: of for of in variables if of.seam in (names[index], None)}
        titles = {name: variable_title(name, study.settings) for name in offered}
        preferred = self.subject.last_chosen or THICKNESS
        self.variable = offered[self.subject.offer(titles, preferred)] if offered else None
        waiting = "Reading the holes…" if self.work.busy else "All of this seam comes from maps."
        self.status.setText(self.work.failure or ("" if offered else waiting))
        for page in self.pages:
            page.show_variable(self.variable)

    def _propose(self, how: Gridding) -> None:
        from workbench.study.gridding import settings_with_gridding

        if (study := self.session.study) is not None and self.variable is not None:
            settings = settings_with_gridding(study.settings, self.variable, how)
            step = f"gridding {self.variable.name} by {how.method}"
            if how.method == self.variable.sampled.gridding.method != "kriging":
                step = f"changing how {self.variable.name} is estimated"
            self.reviser.propose(step, settings)


def _variables(study: Study, progress: Progress) -> "list[GriddedVariable]":
    from workbench.study.gridding import gridded_variables, with_risk_variograms

    return with_risk_variograms(gridded_variables(study.mine, progress), study)
