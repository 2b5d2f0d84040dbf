"""The routine that closes or corrects a month, in three steps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSize
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from workbench.arrays import Floats
from workbench.bundle import example_actuals
from workbench.errors import InputError, Problem
from workbench.exchange.actuals.mined_table import read_mined_table
from workbench.exchange.actuals.tickets import read_tickets
from workbench.gui.context import AppContext, Steps
from workbench.gui.importing.drops import dropped_paths, pass_drops_up, take_drop
from workbench.gui.month_end.measured_page import MeasuredPage
from workbench.gui.month_end.mined_page import MinedPage
from workbench.gui.month_end.review_page import ReviewPage
from workbench.gui.views.run.phrases import month_name
from workbench.gui.widgets.controls import label
from workbench.gui.widgets.layouts import Grow, fill, side_by_side
from workbench.gui.widgets.problem_list import ProblemList
from workbench.gui.wording import ANY_FILE, TABLE_FILES, problems_of
from workbench.service import month_files
from workbench.service.month_end_controller import ClosingPreview, MonthEndController
from workbench.service.solver import Job
from workbench.study.month_end.actuals import Actuals, MeasuredCoal, Tickets
from workbench.study.month_end.closing import actuals_as_closed
from workbench.study.month_end.digging import MonthDigging
from workbench.study.month_end.dug_coal import DugCoal
from workbench.study.month_end.recording import MonthReport
from workbench.study.runs.steering import lost_edit_warnings

Data = TypeVar("Data")

SIZE = (1180, 660)  # in pixels, which fit a small laptop
PROBLEMS_HEIGHT = 104  # pixels: about four lines, and more scroll
# The parts that a file can fill. A later file for a part takes the place of an earlier one.
WHOLE, COAL, SURFACE, SHIPMENT = "whole", "coal", "surface", "shipment"


class MonthEndDialog(QDialog):
    """Gathers a month's actuals and reviews them. Only its last button changes the project.

    It can be opened once `build` has run to its end.
    """

    def __init__(
        self,
        parent: QWidget,
        context: AppContext,
        controller: MonthEndController,
        digging: MonthDigging,
    ) -> None:
        super().__init__(parent)
        study, period = digging.study, digging.period
        self._context, self._controller, self.period = context, controller, period
        self._base = context.session.require_project().study
        self._study, self._is_recording = study, False
        self.is_correction = period <= len(study.closed)
        self.preview: ClosingPreview | None = None
        self._surface_m: Floats | None = None
        self._files: dict[str, tuple[str, Sequence[Problem]]] = {}  # by part: name and remarks
        self._warnings: list[Problem] = []  # of the typed figures
        self._verb = "Correct" if self.is_correction else "Close"
        self.setWindowTitle(f"{self._verb} month {study.settings.plan.period_name(period)}")
        self._planned = digging

    def build(self) -> Steps:
        """Make the pages, and yield wherever the mouse and keys may be heard."""
        layout, self.tabs, self.problems = QVBoxLayout(self), QTabWidget(), ProblemList()
        layout.addWidget(self.tabs, 1)
        yield
        self.mined = MinedPage(self._context, self._planned)
        yield from self._add_page(self.mined)
        self.measured = MeasuredPage(self._study, self.period)
        yield from self._add_page(self.measured)
        self.review = ReviewPage(self._context)
        yield from self._add_page(self.review)
        self.problems.setFixedHeight(PROBLEMS_HEIGHT)
        self.problems.setAccessibleName("Errors and warnings")
        self.reason = QLineEdit(placeholderText="Reason for the correction (required)")
        self.reason.setAccessibleName("Reason for the correction")
        self.status = label(role="heading", yielding=True)
        fill(layout, self.problems, self.reason, self._button_row())
        self.reason.setVisible(self.is_correction)
        self._connect()
        self._start()
        pass_drops_up(self)
        self.resize(self.screen().availableSize().boundedTo(QSize(*SIZE)))
        yield
        self.ensurePolished()
        yield
        layout.activate()
        yield

    def _add_page(self, page: MinedPage | MeasuredPage | ReviewPage) -> Steps:
        yield
        self.tabs.addTab(page, f"&{self.tabs.count() + 1}  {page.title}")
        page.edited.connect(self._refresh)
        yield

    def _button_row(self) -> QHBoxLayout:
        def push(text: str, run: Callable[[], object], tip: str = "") -> QPushButton:
            made = QPushButton(text, autoDefault=False)  # Enter belongs to the field in hand
            made.setToolTip(tip)
            made.clicked.connect(lambda: run())
            return made

        ask = partial(self._ask, "Actuals", f"Actuals (*.toml);;{ANY_FILE}", self.read_actuals)
        tip = "Fill every step from an ACTUALS.toml. You can also drop one here."
        self.from_file = push("Read a &file of actuals…", ask, tip)
        self.example = push(
            "Use the made-up &actuals", partial(self.read_actuals, example_actuals())
        )
        self.back = push("&Back", lambda: self.tabs.setCurrentIndex(self.tabs.currentIndex() - 1))
        self.next = push("&Next", lambda: self.tabs.setCurrentIndex(self.tabs.currentIndex() + 1))
        self.finish = push(f"&{self._verb} {month_name(self._study, self.period)}", self._record)
        offers = [self.example] if month_files.has_example_actuals(self._study) else []
        steps = self.back, self.next, self.finish, push("Cancel", self.reject)
        return side_by_side(self.from_file, *offers, Grow(self.status), *steps)

    def _connect(self) -> None:
        mined, ask = self.mined, self._ask
        mined.table_requested.connect(
            lambda: ask("Blocks that were mined", TABLE_FILES, self.read_table)
        )
        mined.surface_requested.connect(
            lambda: ask("Surveyed surface", ANY_FILE, self.read_surface)
        )
        mined.outline_requested.connect(
            lambda seam: ask(
                "Outline of the mined ground", ANY_FILE, partial(self.read_outline, seam)
            )
        )
        mined.plan_requested.connect(self._take_plan)
        mined.rows.refused.connect(self._show_failure)
        self.measured.tickets_requested.connect(
            lambda: ask("Trains or tickets", TABLE_FILES, self.read_tickets)
        )
        self.tabs.currentChanged.connect(self._refresh)
        self.reason.textChanged.connect(self._enable)
        self.finished.connect(self._controller.cancel)

    def _start(self) -> None:
        if self.is_correction:
            self._show_actuals(actuals_as_closed(self._study, self.period))
        else:
            self.measured.show_shipment(MeasuredCoal(), None)
        self._refresh()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(path.suffix.lower() == ".toml" for path in dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        if found := [path for path in take_drop(event) if path.suffix.lower() == ".toml"]:
            self.read_actuals(found[0])

    def read_actuals(self, path: Path) -> None:
        def take(report: MonthReport) -> None:
            self._files.clear()
            self._show_actuals(report.actuals)
            self.review.offer_carrying(report.carry_periods)

        self._read(WHOLE, path, month_files.whole_month, take)

    def read_table(self, path: Path) -> None:
        self._read(COAL, path, read_mined_table, self._take_coal)

    def read_outline(self, seam: int, path: Path) -> None:
        read, take = partial(month_files.outline, seam), partial(self._take_coal, seam=seam)
        self._read(f"{COAL} {seam}", path, read, take)

    def read_surface(self, path: Path) -> None:
        def take(surveyed: tuple[DugCoal, Floats | None]) -> None:
            self._take_coal(surveyed[0])
            self._set_surface(surveyed[1])

        self._read(SURFACE, path, month_files.surveyed_surface, take)

    def read_tickets(self, path: Path) -> None:
        def take(shipment: tuple[MeasuredCoal, Tickets]) -> None:
            self.measured.show_shipment(*shipment)

        self._read(SHIPMENT, path, read_tickets, take)

    def _ask(self, title: str, kinds: str, read: Callable[[Path], None]) -> None:
        name, _ = QFileDialog.getOpenFileName(self, title, str(self._context.folder), kinds)
        if name:
            self._context.remember_folder(Path(name).parent)
            read(Path(name))

    def _read(
        self, part: str, path: Path, read: month_files.Reader[Data], take: Callable[[Data], None]
    ) -> None:
        """Read a file in the background. One that is refused changes nothing."""

        def finish(result: tuple[Data, Sequence[Problem]]) -> None:
            take(result[0])
            self._files[part] = path.name, result[1]
            self._refresh()
            self.status.setText(f"Read {path.name}.")

        def refuse(error: Exception) -> None:
            self._show_failure(error, f"{path.name} was refused, and nothing has changed.")

        self.status.setText(f"Reading {path.name}…")
        work = partial(month_files.read_checked, read, path, self._study, self.period)
        self._controller.reader.submit(Job(work, finish, refuse))
        self._enable()

    def _take_coal(self, coal: DugCoal, seam: int | None = None) -> None:
        if seam is None:
            self._files = {
                part: of for part, of in self._files.items() if not part.startswith(COAL)
            }
        self.mined.show_digging(self.mined.digging.with_coal(coal, seam))

    def _take_plan(self) -> None:
        self._take_coal(self.mined.digging.planned)
        self._files.pop(SURFACE, None)
        self._set_surface(None)
        self._refresh()

    def _set_surface(self, surface_m: Floats | None) -> None:
        self._surface_m = surface_m
        self.measured.show_survey(surface_m is not None)

    def _show_actuals(self, actuals: Actuals) -> None:
        self._take_coal(DugCoal(actuals.dug, actuals.rejected))
        self._set_surface(actuals.surface_m)
        self.measured.show_actuals(actuals)

    def _refresh(self) -> None:
        """Drop the preview, which no longer holds, and start another if the review is open."""
        self.preview, self._warnings = None, []
        self._controller.previewer.cancel()
        self.status.clear()
        if self.measured.tickets is None:
            self._files.pop(SHIPMENT, None)
        self._show_remarks()
        if self.tabs.currentWidget() is self.review:
            self._start_preview()
        self._enable()

    def _start_preview(self) -> None:
        self.review.show_nothing("Working out the month…")
        coal = self.mined.digging.actual
        source = ", ".join(name for name, _ in self._files.values())
        if self.is_correction and not source:
            source = self._study.closed[self.period - 1].source
        dug = Actuals(
            self.period, coal.dug, coal.rejected, surface_m=self._surface_m, source=source
        )
        try:
            actuals = self.measured.filled_in(dug, self._warnings)
        except InputError as error:
            self.tabs.setCurrentWidget(self.measured)
            self._show_failure(error)
            return
        # The reason changes no figure, so it is put in only when the month is recorded.
        correction = month_files.REASON_TO_COME if self.is_correction else None
        report = MonthReport(actuals, correction, self.review.carry.value)
        keep_flagged = not self.review.repair_flagged.isChecked()
        self._controller.preview(self._base, report, keep_flagged, self._show, self._refuse_preview)

    def _show(self, preview: ClosingPreview) -> None:
        self.preview = preview
        self.review.show_preview(preview)
        self._show_remarks()
        self._enable()

    def _refuse_preview(self, error: Exception) -> None:
        self.preview = None
        self.review.show_nothing("This cannot be recorded as it stands.")
        self._show_failure(error)

    def _show_remarks(self) -> None:
        warnings = self.preview.warnings if self.preview else lost_edit_warnings(self._base)
        of_files = [problem for _, remarks in self._files.values() for problem in remarks]
        unplaced = [replace(problem, file="", column="") for problem in warnings]
        remarks = [*unplaced, *self._warnings, *of_files]
        self._list(sorted(remarks, key=lambda problem: problem.severity == "note"))

    def _show_failure(self, error: Exception, status: str = "") -> None:
        self._list(problems_of(error))
        self.status.setText(status)
        self._enable()

    def _list(self, problems: Sequence[Problem]) -> None:
        self.problems.show_problems(problems)
        self.problems.setVisible(bool(problems))

    def _enable(self) -> None:
        at = self.tabs.currentIndex()
        self.back.setEnabled(at > 0)
        self.next.setEnabled(at < self.tabs.count() - 1)
        is_reviewed = self.preview is not None and self.preview.is_complete
        lacks_reason = self.is_correction and not self.reason.text().strip()
        self.finish.setEnabled(
            is_reviewed and not lacks_reason and not self._controller.reader.busy
        )

    def _record(self) -> None:
        def refuse(error: Exception) -> None:
            self._set_recording(False)
            self._show_failure(error, "Nothing was recorded.")

        assert self.preview is not None
        self._set_recording(True)
        self.status.setText("Saving…")
        self._controller.record(self.preview, self.reason.text(), self.accept, refuse)

    def _set_recording(self, is_recording: bool) -> None:
        self._is_recording = is_recording
        self.setEnabled(not is_recording)

    def reject(self) -> None:
        if not self._is_recording:  # the file is being written, so it is too late to cancel
            super().reject()
