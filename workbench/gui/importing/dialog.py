"""The window in which files become a mine, or a mine takes in newer files."""

from collections.abc import Callable, Generator
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from workbench.gui.context import AppContext, Steps
from workbench.gui.importing.check_page import CheckPage
from workbench.gui.importing.contract_page import ContractPage
from workbench.gui.importing.drops import dropped_paths, pass_drops_up, take_drop
from workbench.gui.importing.fields import Edit, NumberEdit
from workbench.gui.importing.files_page import FilesPage
from workbench.gui.importing.mining_page import MiningPage
from workbench.gui.importing.seams_page import SeamsPage, draft_azimuth
from workbench.gui.setting_words import for_the_window
from workbench.gui.widgets.controls import paragraph
from workbench.gui.widgets.layouts import Grow, fill, side_by_side
from workbench.gui.widgets.survey_map import MappedProblems
from workbench.gui.wording import periods_in_words, problems_of
from workbench.service.importing.draft import ImportDraft
from workbench.service.importing.review import ImportReview, review
from workbench.service.solver import Job, SolverService
from workbench.study.sense import doubts
from workbench.study.study import Study

Page = TypeVar("Page", FilesPage, SeamsPage, MiningPage, ContractPage, CheckPage)

SIZE = (1320, 690)
SIDE_WIDTHS = (720, 600)  # pixels of that for the pages, and for the map and problems


class ImportDialog(QDialog):
    """The pages of an import, beside a map and a list of problems.

    `reader` reads and models the draft after every change. `before` is a study to import again.
    It can be opened once `build` has run to its end.
    """

    import_requested = Signal(object)  # the Revision that the planner finishes with
    save_requested = Signal(object)  # the Study whose settings are to be written

    def __init__(
        self,
        parent: QWidget,
        context: AppContext,
        reader: SolverService,
        before: Study | None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import again" if before else "New project")
        self._context, self.reader, self.before = context, reader, before
        self.draft, self.review = ImportDraft(), ImportReview(ImportDraft())
        self._when_read: Callable[[], None] | None = None

    def build(self) -> Steps:
        """Make the pages, and yield wherever the mouse and keys may be heard."""
        # Each part goes straight to its place, since Qt styles it again whenever it is moved.
        theme, split = self._context.theme, QSplitter(childrenCollapsible=False)
        self.tabs, self.status = QTabWidget(), paragraph(role="heading")
        fill(QVBoxLayout(self), Grow(split), self._button_row())
        split.addWidget(self.tabs)
        self.files = yield from self._add_page(FilesPage(self._context))
        yield from self.files.build_preview()
        self.seams = yield from self._add_page(SeamsPage())
        self.mining = yield from self._add_page(MiningPage())
        self.contract = yield from self._add_page(ContractPage())
        self.check = yield from self._add_page(CheckPage(theme))
        self.pages = self.files, self.seams, self.mining, self.contract, self.check
        self.mapped = MappedProblems(theme, "Problems will be listed here, by hole and row.")
        yield
        split.addWidget(self.mapped)
        split.setSizes(SIDE_WIDTHS)
        self.tabs.currentChanged.connect(self._enable)
        self.finished.connect(self.reader.cancel)
        pass_drops_up(self)
        self.resize(self.screen().availableSize().boundedTo(QSize(*SIZE)))
        self._enable()
        yield from self._draw(self.review)
        self.ensurePolished()
        yield

    def _add_page(self, page: Page) -> Generator[None, None, Page]:
        yield
        self.tabs.addTab(page, f"&{self.tabs.count() + 1}  {page.title}")
        page.edited.connect(self.edit)
        yield
        return page

    def _button_row(self) -> QHBoxLayout:
        row = side_by_side(Grow(self.status))

        def push(text: str, run: Callable[[], object]) -> QPushButton:
            made = QPushButton(text, autoDefault=False)  # Enter belongs to the field in hand
            made.clicked.connect(lambda: run())
            row.addWidget(made)
            return made

        self.again = push("&Read again", partial(self.edit, lambda draft: draft))
        self.again.setToolTip("After correcting a file in another program")
        self.save = push("&Save as mine.toml…", partial(self._once_read, self._save))
        self.next = push("&Next", lambda: self.tabs.setCurrentIndex(self.tabs.currentIndex() + 1))
        self.finish = push("Model and &plan", partial(self._once_read, self._finish))
        push("Cancel", self.reject)
        return row

    def edit(self, edit: Edit) -> None:
        self.draft, self._when_read = edit(self.draft), None
        self.status.setText("Reading…")
        work = partial(review, self.draft, self.before)
        self.reader.submit(Job(work, self._show, self._fail, self._report, self._show))
        self._enable()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        self.tabs.setCurrentWidget(self.files)
        self.files.add(take_drop(event))

    def _report(self, share: float, message: str) -> None:
        self.status.setText(f"{message}…")

    def _fail(self, error: Exception) -> None:
        self._show(ImportReview(self.review.draft, self.review.previews, problems_of(error)))

    def _show(self, seen: ImportReview) -> None:
        self.draft, self.review = seen.draft, seen
        self._context.run_steps(self, self._draw(seen))
        self._enable()
        if self.reader.busy:
            return
        if seen.draft.items:
            self.mapped.panel.empty.setText("No problems were found.")
        self.status.setText(_status_text(seen))
        then, self._when_read = self._when_read, None
        if then is not None and seen.revision is not None:
            then()

    def _draw(self, seen: ImportReview) -> Steps:
        for page in self.pages:
            page.show_review(seen)
            yield
        given = draft_azimuth(seen.draft)
        azimuth = given if isinstance(given, int | float) else None
        problems = for_the_window(seen.problems)
        self.mapped.show_input(seen.survey, seen.draft.seam_names, problems, azimuth)
        self.mapped.map.setHidden(bool(seen.draft.uses("blocks")))  # it has no holes or lines
        yield

    def _enable(self) -> None:
        may_finish = self.review.revision is not None or self.reader.busy
        self.finish.setEnabled(may_finish)
        self.save.setEnabled(may_finish)
        has_files = bool(self.draft.items)
        self.again.setEnabled(has_files)
        self.next.setEnabled(has_files and self.tabs.currentWidget() is not self.check)

    def _once_read(self, then: Callable[[], None]) -> None:
        """Call `then` once the draft is modelled, with whatever is still being typed."""
        if isinstance(field := self.focusWidget(), NumberEdit):
            field.commit()
        if self.reader.busy:
            self._when_read = then
        elif self.review.revision is not None:
            then()

    def _save(self) -> None:
        self.save_requested.emit(self.review.study)

    def _finish(self) -> None:
        """Finish, but first show the check of sense if it has anything to say."""
        seen = self.review
        is_in_doubt = self.before is None and (seen.assumptions or doubts(seen.findings))
        if is_in_doubt and self.tabs.currentWidget() is not self.check:
            self.tabs.setCurrentWidget(self.check)
            self.status.setText("Look over this check, then press Model and plan again.")
        else:
            self.import_requested.emit(seen.revision)


def _status_text(seen: ImportReview) -> str:
    if seen.revision is None:
        errors = sum(problem.severity == "error" for problem in seen.problems)
        return (
            f"{errors:,} error{'s' if errors > 1 else ''} must be put right first."
            if errors
            else ""
        )
    blocks = seen.revision.study.blocks
    parts = [f"{len(blocks):,} blocks hold {blocks.clean_t.sum():,.0f} {blocks.stage} t."]
    if asked := sum(bool(item.question) for item in seen.draft.items):
        parts.append(f"{asked} question{'s' if asked > 1 else ''} under Files.")
    if doubted := [finding.title for finding in seen.findings if finding.doubt]:
        parts.append(f"⚠ Under Check: {', '.join(doubted)}.")
    if outdated := seen.revision.outdated:
        parts.append(f"Flags the accepted {periods_in_words(outdated)}.")
    return " ".join(parts)
