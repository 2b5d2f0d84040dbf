"""The blocks that a change moved, with from and to."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView

from workbench.arrays import Ints
from workbench.gui.context import AppContext
from workbench.gui.views.editing.marked import NO_BLOCKS
from workbench.gui.views.inspector.block_facts import place_of
from workbench.gui.views.run.phrases import month_name
from workbench.gui.views.seams.view import SeamsView
from workbench.gui.widgets.controls import tooltip
from workbench.gui.widgets.table import PLAIN, CopyableTable
from workbench.schedule.frames import NEVER, NO_PILE
from workbench.schedule.moves import Moves
from workbench.study.study import Study

HEADINGS = ("Block", "Clean t", "From", "To")
BLOCK, TONNES = 0, 1  # the columns that are as wide as their texts
CELL_PADDING = 20  # pixels
LONGEST_NAME = 20  # letters that are shown of a block's, which leaves the months their room
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()


def soonest_month(moves: Moves) -> Ints:
    """Return the earlier of the two months of each move, leaving out "not planned"."""
    ends = np.array([moves.from_period, moves.to_period])
    return np.asarray(np.where(ends > 0, ends, NEVER).min(axis=0))


class MoveRows(QAbstractTableModel):
    """A row for each move, the soonest first. Its texts are made only as they are seen."""

    study: Study
    moves: Moves
    order = NO_BLOCKS  # of the entries of `moves`
    _is_raw = False  # as the blocks' tonnes are where the plan chooses the washing

    def show_moves(self, study: Study, moves: Moves) -> None:
        self.beginResetModel()
        self.study, self.moves, self._is_raw = study, moves, study.blocks.washability is not None
        self._moved_t = moves.share * study.blocks.clean_t[moves.block]
        self.order = np.lexsort((-self._moved_t, soonest_month(moves)))
        self.endResetModel()

    def block(self, row: int) -> int:
        return int(self.moves.block[self.order[row]])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and role in (Role.DisplayRole, PLAIN)
        if is_heading and section == TONNES and self._is_raw:
            return "Raw t"
        return HEADINGS[section] if is_heading else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role not in (Role.DisplayRole, PLAIN, Role.ToolTipRole):
            return None
        moves, entry, block = self.moves, self.order[index.row()], self.block(index.row())
        if role == Role.ToolTipRole:
            share = f"{100 * moves.share[entry]:.0f} % of it moves. Click to show it."
            return tooltip(f"{place_of(self.study, block)}. {share}")
        return (
            str(self.study.blocks.name[block]),
            format(self._moved_t[entry], ".0f" if role == PLAIN else ",.0f"),
            self._fate(moves.from_period[entry], moves.was_rejected[entry], moves.from_pile[entry]),
            self._fate(moves.to_period[entry], moves.is_rejected[entry], moves.to_pile[entry]),
        )[index.column()]

    def _fate(self, month: int, is_rejected: bool, pile: int) -> str:
        if not month:
            return "Not planned"
        name = month_name(self.study, int(month), capital=True)
        if pile != NO_PILE:
            piles = self.study.settings.pile
            return f"{name}, on {piles[pile].name}" if len(piles) > 1 else f"{name}, piled"
        return f"{name}, rejected" if is_rejected else name


class MoveList(CopyableTable):
    """The table of moves. Choosing a row selects its block, and shows it in the Plan view."""

    def __init__(self, context: AppContext) -> None:
        super().__init__("Moved blocks")
        self._context, self.rows = context, MoveRows(self)
        self.setModel(self.rows)
        self.setSelectionBehavior(CopyableTable.SelectionBehavior.SelectRows)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column in (BLOCK, TONNES):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
        self._fit_column(TONNES, HEADINGS[TONNES])
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 2)
        self.setMinimumHeight(2 * self.fontMetrics().height())
        self.clicked.connect(self._show_block)
        self.activated.connect(self._show_block)

    def show_moves(self, study: Study, moves: Moves) -> None:
        self.rows.show_moves(study, moves)
        names = study.blocks.name[moves.block].tolist()
        longest = max([HEADINGS[BLOCK], *names], key=len)
        self._fit_column(BLOCK, longest[:LONGEST_NAME])

    def _fit_column(self, column: int, text: str) -> None:
        self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(text) + CELL_PADDING)

    def _show_block(self, index: QModelIndex) -> None:
        session = self._context.session
        if session.study is not None and session.study.blocks is self.rows.study.blocks:
            session.set_focus(selection=frozenset({self.rows.block(index.row())}))
            self._context.view_requested.emit(SeamsView)
