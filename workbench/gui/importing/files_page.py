"""The files, each with what it is used for, over a preview of the chosen one."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QFileDialog,
    QHeaderView,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
)

from workbench.errors import Problem
from workbench.exchange.holes.table_preview import TablePreview
from workbench.exchange.lines.drawing import Drawing
from workbench.gui.context import AppContext, Steps
from workbench.gui.importing.fields import ImportPage, ScrollSafeChoice
from workbench.gui.importing.preview import FilePreview
from workbench.gui.widgets.controls import button, paragraph, tooltip
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill, stacked
from workbench.service.importing.draft import (
    FLOAT_SINK,
    MORE,
    OPENING,
    OUTLINES,
    UNUSED,
    ImportDraft,
    ImportItem,
)
from workbench.service.importing.preview_cache import Preview
from workbench.service.importing.review import ImportReview

TABLE_ROLES = {
    "holes": "Seam intervals",
    "collars": "Collars",
    "qualities": "Qualities",
    "survey": "Downhole survey",
    MORE: "More holes, assays",
    "blocks": "Block model",
    FLOAT_SINK: "Float-sink tests",
}
MAP_ROLES = {
    "boundary": "Boundary",
    "faults": "Faults",
    "ground": "Ground",
    "mined": "Mined outline",
    OPENING: "Surveyed pit",
    "roof": "Seam roof",
    "floor": "Seam floor",
    "thickness": "Seam thickness",
    "ash": "Map of ash",
    "sulfur": "Map of sulfur",
    "cv": "Map of cv",
}
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
INVITATION = (
    "Drop your files, or their folder, here.\n\n"
    "Drill holes or a block model, and float-sink tests: CSV, text, xlsx, Geo-EAS\n"
    "Boundaries, faults, contours and meshes: DXF, shapefile, GeoJSON, Surpac, CSV\n"
    "Grids: Surfer, ESRI ASCII, GeoTIFF, ZMAP, XYZ\n\n"
    "They are only read, and never changed."
)
ROW_HEIGHT = 26  # pixels, enough for a drop-down list
ROLE_WIDTH, SEAM_WIDTH = 140, 115  # pixels; the other two columns share the rest
PART_HEIGHTS = (215, 335)  # pixels at first, for the files and for the preview


class FilesPage(ImportPage):
    """The page that lists the files and their uses."""

    title = "Files"

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._review = context, ImportReview(ImportDraft())
        table = self.table = QTableWidget(0, 4)
        table.setAccessibleName("Files")
        table.setHorizontalHeaderLabels(["File", "Holds", "Use as", "Seam"])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        table.horizontalHeader().setHighlightSections(False)
        for column in (0, 1):
            table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        table.setColumnWidth(2, ROLE_WIDTH)
        table.setColumnWidth(3, SEAM_WIDTH)
        table.itemSelectionChanged.connect(self._show_preview)
        self.replace = button("Replace…", self._choose_replacement)
        self.replace.setToolTip("Read a newer file in the same way as the chosen one")
        adding = button("Add files…", self._add_files), button("Add a folder…", self._add_folder)
        split = self._split = QSplitter(Qt.Orientation.Vertical)
        split.addWidget(self.table)
        self._pages = stacked(paragraph(INVITATION, "faint", centred=True), split)
        fill(QVBoxLayout(self), control_row(*adding, self.replace, SPACE), Grow(self._pages))

    def build_preview(self) -> Steps:
        """Add the preview. It comes last, since Qt styles it again for each new parent."""
        self.preview = FilePreview()
        yield
        self.preview.edited.connect(self.edited)
        self._split.addWidget(self.preview)
        self._split.setSizes(PART_HEIGHTS)
        yield

    def add(self, paths: list[Path]) -> None:
        self.change(lambda draft: replace(draft, arrivals=(*draft.arrivals, *paths)))

    def show_review(self, review: ImportReview) -> None:
        items, is_longer = review.draft.items, len(review.draft.items) > self.table.rowCount()
        self._review = review
        self._pages.setCurrentIndex(bool(items))
        self.table.setRowCount(len(items))
        for row, (item, preview) in enumerate(zip(items, review.previews, strict=True)):
            self._show_item(row, item, preview)
        if is_longer:
            asked = (n for n, item in enumerate(items) if item.question and item.role != UNUSED)
            with QSignalBlocker(self.table):  # the preview is drawn once, below
                self.table.selectRow(next(asked, 0))
        self._show_preview()

    def _show_item(self, row: int, item: ImportItem, preview: Preview) -> None:
        is_unsure = isinstance(preview, TablePreview) and any(
            column.doubt for column in preview.columns
        )
        is_doubted = item.question or (is_unsure and item.role not in (UNUSED, FLOAT_SINK))
        mark = "⚠ " if is_doubted else ""
        holds = _holds(item, preview)
        for column, (text, tip) in enumerate([(mark + item.title, item.path), (holds, holds)]):
            cell = QTableWidgetItem(text)
            cell.setToolTip(tooltip(str(tip)))
            self.table.setItem(row, column, cell)
        seams: dict[str | None, str] = {None: "Every seam"} if item.role in OUTLINES else {}
        seams |= {seam.name: seam.name for seam in self._review.draft.seams}
        self._choice_at(row, 2, "role").offer(
            _roles(item, preview) | {UNUSED: "Not used"}, item.role
        )
        seam = self._choice_at(row, 3, "seam")
        seam.offer(seams if item.has_seam else {None: ""}, item.seam)
        seam.setEnabled(item.has_seam)

    def _choice_at(self, row: int, column: int, key: str) -> ScrollSafeChoice:
        if not isinstance(pick := self.table.cellWidget(row, column), ScrollSafeChoice):
            pick = ScrollSafeChoice(f"The file's {key}", partial(self._set, row, key))
            pick.setMaximumWidth(self.table.columnWidth(column))
            self.table.setCellWidget(row, column, pick)
        return pick

    def _set(self, row: int, key: str, value: object) -> None:
        self.table.selectRow(row)
        self.change(lambda draft: draft.with_item(row, **{key: value}))

    def _show_preview(self) -> None:
        row = self.table.currentRow()
        self.replace.setEnabled(row >= 0)
        if 0 <= row < len(self._review.previews):
            steps = self.preview.show_item(row, self._review.draft, self._review.previews[row])
            self._context.run_steps(self.preview, steps)

    def _folder(self) -> str:
        return str(self._review.draft.folder or self._context.folder)

    def _add_files(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "Add files", self._folder())[0]:
            self.add([Path(name) for name in names])

    def _add_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "Add a folder", self._folder()):
            self.add([Path(name)])

    def _choose_replacement(self) -> None:
        old = self._review.draft.items[self.table.currentRow()].path
        if name := QFileDialog.getOpenFileName(self, f"Replace {old.name}", self._folder())[0]:
            self.change(lambda draft: draft.with_file_replaced(old, Path(name)))


def _holds(item: ImportItem, preview: Preview) -> str:
    if isinstance(preview, Problem):
        return preview.message
    if isinstance(preview, TablePreview):
        return f"{preview.row_count:,} rows, {len(preview.columns)} columns"
    if isinstance(preview.data, Drawing) and item.layers:
        attribute = next(iter(item.options["where"]))
        if own := [f for f in preview.data.features if f.attribute(attribute) in item.layers]:
            preview = replace(preview, data=replace(preview.data, features=own))
    return preview.summary


def _roles(item: ImportItem, preview: Preview) -> dict[str, str]:
    if item.sheet:
        return TABLE_ROLES
    may_be_table = isinstance(preview, TablePreview) or item.path.suffix.lower() in TABLE_SUFFIXES
    return TABLE_ROLES | MAP_ROLES if may_be_table or item.role in TABLE_ROLES else MAP_ROLES
