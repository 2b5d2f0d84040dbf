"""The first step: what was mined, on a map and in a table."""

from functools import partial

import numpy as np
from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QHeaderView, QMenu, QToolButton, QWidget

from workbench.gui.context import AppContext
from workbench.gui.month_end.dug_map import DugMap
from workbench.gui.month_end.dug_rows import DUG, DugRows
from workbench.gui.views.seams.signs import SignKey
from workbench.gui.widgets.controls import Choice, button, label, paragraph
from workbench.gui.widgets.layouts import Grow, control_row, panel, side_by_side, tight_column
from workbench.gui.widgets.table import CopyableTable
from workbench.study.month_end.digging import MonthDigging

TABLE_WIDTH = 460  # pixels, which hold its five headings
HOW = (
    "Click a block to switch it between dug and not dug. For part of a block, or for rejected "
    "coal, type in the table. The wheel zooms, and the right button pans."
)


class MinedPage(QWidget):
    """The month's digging, which starts from the plan or from what was recorded."""

    title = "What was mined"
    edited = Signal()
    table_requested, surface_requested, plan_requested = Signal(), Signal(), Signal()
    outline_requested = Signal(int)  # of this seam

    def __init__(self, context: AppContext, digging: MonthDigging) -> None:
        super().__init__()
        self.map, self.rows = DugMap(context, digging), DugRows(self)
        self.table, self.totals, key = CopyableTable("Blocks dug"), label(role="heading"), SignKey()
        self.rows.show_digging(digging)
        self.table.setModel(self.rows)
        self.table.setFixedWidth(TABLE_WIDTH)
        self.table.setSelectionMode(CopyableTable.SelectionMode.ContiguousSelection)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.selectionModel().currentChanged.connect(self._follow_row)
        self.map.block_clicked.connect(self._switch)
        self.rows.edited.connect(self._note_edit)
        key.show_entries(self.map.key())
        tight_column(
            self,
            control_row(Grow(paragraph(HOW))),
            control_row("Or take it from:", *self._source_buttons(), Grow(None), self._seams()),
            Grow(side_by_side(Grow(panel(Grow(self.map), key)), self.table)),
            control_row(self.totals),
        )
        self.show_digging(digging)

    @property
    def digging(self) -> MonthDigging:
        return self.rows.digging

    def show_digging(self, digging: MonthDigging) -> None:
        self.rows.show_digging(digging)
        self.map.look_at_month(digging)
        self._draw()

    def _source_buttons(self) -> list[QToolButton]:
        study = self.digging.study
        tip = "A block on each row, with its share, percentage or tonnes."
        self.from_table = button("A table of blocks…", self.table_requested.emit, tip)
        tip = (
            "The surveyor's outline of the mined ground. It replaces the figures of its seam alone."
        )
        self.from_outline = button("An outline…", lambda: self.outline_requested.emit(0), tip)
        if len(study.blocks.seam_names) > 1:
            seams = QMenu(self)
            for seam, name in enumerate(study.blocks.seam_names):
                text = f"Of seam {name.replace('&', '&&')}…"
                seams.addAction(text, partial(self.outline_requested.emit, seam))
            self.from_outline.setMenu(seams)
            self.from_outline.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        tip = "The pit at the month's end, which gives the waste too. It needs a model from holes."
        self.from_surface = button("The surveyed surface…", self.surface_requested.emit, tip)
        self.from_surface.setEnabled(study.model.terrain is not None)
        self.from_plan = button("The plan", self.plan_requested.emit, "Start again from the plan.")
        return [self.from_table, self.from_outline, self.from_surface, self.from_plan]

    def _seams(self) -> Choice:
        every, names = list(self.map.seams), self.digging.study.blocks.seam_names

        def show(seam: int | None) -> None:
            self.map.seams = every if seam is None else [seam]
            self.map.update()

        choice = Choice("Seams shown", show)
        choice.offer({None: "All seams"} | {seam: f"Seam {names[seam]}" for seam in every})
        choice.setEnabled(len(every) > 1)
        return choice

    def _switch(self, block: int) -> None:
        if self.digging.left[block] > 0:
            self.rows.show_digging(self.digging.switched(block))
            self.table.setCurrentIndex(self.rows.index(self.rows.blocks.index(block), DUG))
            self._note_edit()

    def _note_edit(self) -> None:
        self._draw()
        self.edited.emit()

    def _follow_row(self, index: QModelIndex) -> None:
        if index.isValid():
            self.map.bring_into_sight(np.array([self.rows.blocks[index.row()]]))
            self._draw()

    def _draw(self) -> None:
        digging, row = self.digging, self.table.currentIndex().row()
        self.map.show_digging(digging, self.rows.blocks[row] if row >= 0 else None)
        raw_t, actual = digging.study.blocks.raw_t, digging.actual
        self.totals.setText(
            f"Dug {raw_t @ actual.dug:,.0f} raw t, against {digging.planned_raw_t:,.0f} t "
            f"planned. Of that, {raw_t @ actual.rejected:,.0f} t was rejected."
        )
