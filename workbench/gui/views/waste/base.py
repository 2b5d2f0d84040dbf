"""What the Waste and Fleet views share: pages to choose from, and sheets of charts."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from workbench.gui.context import AppContext, Steps
from workbench.gui.views.base import View
from workbench.gui.views.charts import Drawing
from workbench.gui.widgets.controls import Choice, label
from workbench.gui.widgets.layouts import Grow, control_row, fill, stacked
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.service.session import Change
from workbench.study.study import Study

NO_WASTE = "This block model has no waste volumes. Add a column of them, or start from drill holes."
LEAST_PANEL_HEIGHT = 100  # pixels, less than a chart's own, so that two rows fit a small window


class WastePlanView(View):
    """A view that needs a laid-out waste plan, and shows one of several pages."""

    watches = Change.PERIOD
    needs_plan = True

    def add_pages(self, layout: QVBoxLayout, pages: dict[str, QWidget], *controls: QWidget) -> None:
        """Add the pages to `layout`, under a list of their titles and any other `controls`."""
        self.page, self.remark = Choice("Page"), label(role="faint", yielding=True)
        stack = stacked(*pages.values())
        self.page.offer(dict(enumerate(pages)))
        self.page.currentIndexChanged.connect(stack.setCurrentIndex)
        fill(layout, control_row("Show", self.page, *controls, Grow(self.remark)), Grow(stack))

    def awaits_more(self, study: Study) -> bool:
        is_pending = study.run is not None and study.waste is None and self.session.job is not None
        if is_pending:
            self.remark.setText("The waste of the last edit is being planned…")
        return is_pending

    def why_empty(self, study: Study) -> str:
        if not study.model.has_waste:
            return NO_WASTE
        if notice := super().why_empty(study):
            return notice
        if study.waste is not None and study.waste.is_placed:
            return ""
        if self.session.job is not None:
            return "The waste is planned once the coal is."
        return "The waste is not laid out yet. Choose Plan ▸ Plan the mine."


class ChartSheet(QWidget):
    """A page of charts by period in two columns, followed by any other panels."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self.charts: list[PeriodChart] = []

    def build(self, count: int, *others: QWidget) -> Steps:
        for _ in range(count):
            self.charts.append(PeriodChart())
            yield
        session, grid = self._context.session, QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        for place, panel in enumerate([*self.charts, *others]):
            row, column = divmod(place, 2)
            panel.setMinimumHeight(LEAST_PANEL_HEIGHT)
            grid.addWidget(panel, row, column)
            grid.setRowStretch(row, 1)
            grid.setColumnStretch(column, 1)
        for chart in self.charts:
            chart.period_chosen.connect(lambda period: session.set_focus(period=period))

    def draw(self, study: Study, drawings: Sequence[Drawing]) -> Steps:
        for draw, chart in zip(drawings, self.charts, strict=True):
            chart.month = study.settings.plan.month
            draw(chart, self._context.theme)
            chart.finish(study.accepted, len(study.closed))
            yield

    def show_periods(self, count: int | None, current: int) -> None:
        for chart in self.charts:
            chart.show_periods(count, current)

    def mark(self, period: int) -> None:
        for chart in self.charts:
            chart.mark(period)
