"""The table beside the map, in which a block's share, tonnes or rejected part is typed."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from workbench.errors import InputError
from workbench.gui.month_end.typed_figures import typed_figure
from workbench.gui.views.run.phrases import month_name
from workbench.gui.widgets.table import PLAIN
from workbench.schedule.frames import NEVER
from workbench.study.month_end.digging import MonthDigging

HEADINGS = ("Block", "Planned", "Dug (%)", "Dug (raw t)", "Rejected (%)")
NAME, PLANNED, DUG, DUG_T, REJECTED = range(len(HEADINGS))
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()


class DugRows(QAbstractTableModel):
    """A row for each block that could be dug: the month's own first, and then the soonest."""

    edited = Signal(object)  # the MonthDigging with what was typed
    refused = Signal(object)  # the InputError of what was typed

    digging: MonthDigging
    blocks: list[int]

    def show_digging(self, digging: MonthDigging) -> None:
        self.beginResetModel()
        order = np.argsort(np.where(digging.is_concerned, 0, digging.next_month), kind="stable")
        self.digging, self.blocks = digging, order[digging.left[order] > 0].tolist()
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.blocks)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and role in (Role.DisplayRole, PLAIN)
        return HEADINGS[section] if is_heading else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual | Qt.ItemFlag.ItemIsEditable if index.column() >= DUG else usual

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole and index.column() != NAME:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role not in (Role.DisplayRole, Role.EditRole, PLAIN):
            return None
        digging, block = self.digging, self.blocks[index.row()]
        blocks, dug = digging.study.blocks, digging.actual.dug[block]
        if index.column() == NAME:
            return str(blocks.name[block])
        if index.column() == PLANNED:
            return self._planned(block)
        if not dug and not digging.planned.dug[block]:
            return ""
        if index.column() == DUG_T:
            return format(dug * blocks.raw_t[block], ",.0f" if role == Role.DisplayRole else ".0f")
        return _percent(dug if index.column() == DUG else digging.actual.rejected[block])

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value == self.data(index, Role.EditRole):  # or rounding would change the figure
            return False
        digging, block, column = self.digging, self.blocks[index.row()], index.column()
        whole = digging.study.blocks.raw_t[block] if column == DUG_T else 100
        change = digging.with_rejected if column == REJECTED else digging.with_dug
        try:
            amount = typed_figure(str(value).removesuffix("%"), HEADINGS[column]) or 0.0
            self.digging = change(block, amount / whole)
        except InputError as error:
            self.refused.emit(error)
            return False
        self.dataChanged.emit(self.index(index.row(), DUG), self.index(index.row(), REJECTED))
        self.edited.emit(self.digging)
        return True

    def _planned(self, block: int) -> str:
        if share := self.digging.planned.dug[block]:
            return f"{_percent(share)} %"
        month = int(self.digging.next_month[block])
        return "–" if month == NEVER else month_name(self.digging.study, month, capital=True)


def _percent(share: float) -> str:
    return f"{100 * share:.1f}".removesuffix(".0")
