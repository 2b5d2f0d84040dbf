"""The coming months with their time frames, and the button that accepts them."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QPushButton, QSpinBox, QVBoxLayout, QWidget

from workbench.gui.views.base import REDRAW_ALL, DockArea, View
from workbench.gui.views.run import commands
from workbench.gui.views.run.column_chooser import MOST_PERIODS, ColumnChooser
from workbench.gui.views.run.frame_table import FrameTable
from workbench.gui.views.run.month_head import MonthHead
from workbench.gui.views.run.phrases import span
from workbench.gui.views.run.timeline import Timeline
from workbench.gui.widgets.controls import Choice, tooltip
from workbench.gui.widgets.layouts import (
    SPACE,
    Grow,
    control_row,
    panel,
    scrolling,
    side_by_side,
    stacked,
)
from workbench.service.session import Change
from workbench.study.runs.run import Method, Run
from workbench.study.runs.steering import has_more
from workbench.study.study import Study

OBJECTIVE_TITLES = {"tonnes": "Most coal", "margin": "Most margin"}
BARS, TABLE, COLUMNS = range(3)
PAGES = {BARS: "Frames as bars", TABLE: "Frames as a table"}
METHOD_TIP = (
    "How an edit is answered. The first method repairs the plan with few moves. The thesis's "
    "solves a few months of chosen columns afresh, and the rest of the plan follows."
)
ACCEPT_TIP = (
    "Freeze the coal and the waste up to the current month. Click a month at the head of the "
    "timeline to accept more at once. (Ctrl+Enter)"
)
SIDE_WIDTH = 158  # pixels, which leaves twelve months their room in a window of 1366


class RunView(View):
    """The timeline of the run in view, which is the next months of the plan."""

    title = "Timeline"
    place = DockArea.BOTTOM
    watches = (
        Change.SKETCH | Change.PERIOD | Change.SELECTION | Change.RUN_PERIODS | Change.LAYING_OUT
    )

    def build(self, layout: QVBoxLayout) -> None:
        self.chooser, self.table = ColumnChooser(self.context), FrameTable(self.context)
        self.pages = stacked(self._timeline_page(), self.table.page, scrolling(self.chooser))
        self.chooser.start.clicked.connect(lambda: self.page.choose(BARS))
        layout.addLayout(side_by_side(Grow(self.pages), self._controls()))

    def _timeline_page(self) -> QWidget:
        self.timeline = Timeline(self.context)
        self.head = MonthHead(self.context, self.timeline)
        self.scroll_area = area = scrolling(self.timeline)
        area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or months shift
        area.setMinimumHeight(2 * self.timeline.row_height)
        area.horizontalScrollBar().valueChanged.connect(lambda: self.head.update())
        self.timeline.bar_reached.connect(
            lambda y: area.ensureVisible(area.horizontalScrollBar().value(), y, 0, 10)
        )
        return panel(self.head, Grow(area))

    def _controls(self) -> QWidget:
        self.page = Choice("How the time frames are shown", lambda _: self._fill_page())
        self.method = Choice("Method", self._choose_method)
        self.method.setToolTip(tooltip(METHOD_TIP))
        self.months = QSpinBox(minimum=2, maximum=MOST_PERIODS, suffix=" months")
        self.months.setKeyboardTracking(False)
        self.months.setAccessibleName("Months in the timeline")
        self.months.valueChanged.connect(self.context.runs.show_periods)
        self.lay_out, self.accept = QPushButton(), QPushButton()
        self.lay_out.setToolTip(tooltip(commands.LAY_OUT_TIP))
        self.lay_out.clicked.connect(
            lambda: commands.start_layout(self.context, commands.current_month(self.context))
        )
        self.accept.setToolTip(tooltip(ACCEPT_TIP))
        self.accept.clicked.connect(lambda: commands.accept(self, self.context))
        rows = [
            control_row(part)
            for part in (self.page, self.months, self.method, self.lay_out, self.accept)
        ]
        for row in rows:
            row.setContentsMargins(0, 2, 4, 2)
        side = panel(*rows[:3], SPACE, *rows[3:])
        side.setFixedWidth(SIDE_WIDTH)
        return side

    def why_empty(self, study: Study) -> str:
        if study.plan is None and study.run is None and self.session.job is not None:
            return "The timeline comes with the first plan."
        done = "All the coal is accepted. Plan ▸ Reopen from month takes months back."
        return "" if has_more(study) else done

    def refresh(self, study: Study, change: Change) -> None:
        run = self.session.run_in_view
        assert run is not None
        if change & (REDRAW_ALL | Change.RUN_PERIODS):
            self._offer_choices(study, run)
        if change & (REDRAW_ALL | Change.RUN_PERIODS | Change.SKETCH):
            self._fill_page()
        if Change.SELECTION in change:
            self.timeline.show_selection()
        self.timeline.update()
        self.head.update()
        month, due = commands.current_month(self.context), commands.due_periods(self.context)
        self.lay_out.setText(f"Lay out month {month}")
        self.lay_out.setEnabled(commands.is_forecast(self.context, month))
        self.accept.setEnabled(bool(due))
        self.accept.setText(f"Accept {span(due or range(run.first_period, month + 1))}")

    def _offer_choices(self, study: Study, run: Run) -> None:
        methods = {
            "recovery": OBJECTIVE_TITLES[study.settings.plan.objective],
            "thesis": "Thesis's method",
        }
        self.method.offer(methods, run.method)
        columns = {COLUMNS: "Columns of the run"} if run.method == "thesis" else {}
        self.page.offer(PAGES | columns, self.page.last_chosen)
        with QSignalBlocker(self.months):
            self.months.setValue(run.periods)

    def _fill_page(self) -> None:
        study, run, page = self.session.study, self.session.run_in_view, self.page.value
        if study is None or run is None:
            return
        self.pages.setCurrentIndex(page)
        if page == COLUMNS:
            self.chooser.show_study(study)
        elif page == BARS:
            self.timeline.show_run(study, run)
            self.head.show_run(study, run)
        else:
            self.table.show_run(study, run)

    def _choose_method(self, method: Method) -> None:
        if (run := self.session.run_in_view) is not None and method != run.method:
            self.context.runs.start(method=method)
