"""What the pages about one variable share."""

from typing import TYPE_CHECKING, ClassVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from workbench.gui.background import BackgroundWorker
from workbench.gui.context import AppContext, Steps
from workbench.gui.widgets.controls import paragraph
from workbench.gui.widgets.layouts import tight_column
from workbench.gui.widgets.plot import Plot
from workbench.gui.wording import quality_title
from workbench.settings.gridding import GROUND, ROOF, THICKNESS
from workbench.settings.mine import Settings

if TYPE_CHECKING:
    from workbench.study.gridding import GriddedVariable

TITLES = {GROUND: "Ground (m)", ROOF: "Roof (m)", THICKNESS: "Thickness (m)"}


class VariablePage(QWidget):
    """A page about one gridded variable. It is drawn while in sight, and when its job ends."""

    title: ClassVar[str]
    proposed = Signal(object)  # a Gridding for the variable

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context = context
        self.variable: GriddedVariable | None = None
        self.work = BackgroundWorker(self)
        self.work.ready.connect(self.redraw)
        self.remark = paragraph(role="faint")
        self.remark.setContentsMargins(8, 2, 8, 4)

    def prepare(self) -> Steps:
        """Build the page, which must be done before it is shown."""
        column = tight_column(self)
        yield from self.build(column) or ()
        column.addWidget(self.remark)
        yield

    def build(self, layout: QVBoxLayout) -> Steps | None:
        """Make the page's widgets and add them to `layout`."""
        raise NotImplementedError

    def draw(self, variable: "GriddedVariable") -> str:
        """Draw the page, and return the remark for its foot."""
        raise NotImplementedError

    def show_variable(self, variable: "GriddedVariable | None") -> None:
        self.variable = variable
        self.setEnabled(variable is not None)
        if variable is None:
            self.remark.clear()
            for plot in self.findChildren(Plot):
                plot.reset(self.context.theme, "", "")
        self.redraw()

    def redraw(self) -> None:
        if self.variable is not None and self.isVisible():
            self.remark.setText(self.draw(self.variable))

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def hideEvent(self, event: QHideEvent) -> None:
        self.work.stop()


def variable_title(name: str, settings: Settings) -> str:
    """Return the title of a gridded variable, with its unit."""
    return TITLES.get(name) or quality_title(name, settings)
