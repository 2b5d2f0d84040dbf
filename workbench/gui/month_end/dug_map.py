"""The map of each seam, on which a click says whether a block was dug."""

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent

from workbench.exchange.reports.colours import COMPLIANCE
from workbench.gui.colour_scales import QUIET_COLOURS, Classes
from workbench.gui.context import AppContext
from workbench.gui.theme import Theme
from workbench.gui.views.editing.marked import NO_BLOCKS, Marked
from workbench.gui.views.seams import signs
from workbench.gui.views.seams.canvas import SeamCanvas
from workbench.gui.views.seams.drawing import SELECTION_COLOUR, Outline, SeamDrawing
from workbench.gui.views.seams.grid import SeamGrid
from workbench.schedule.moves import MOVED
from workbench.study.month_end.compliance_map import CLASSES
from workbench.study.month_end.digging import MonthDigging

AS_PLANNED, NOT_MINED, NOT_PLANNED, STANDING, GONE = range(5)
UNMARKED = Marked(NO_BLOCKS, NO_BLOCKS, NO_BLOCKS, NO_BLOCKS, NO_BLOCKS, NO_BLOCKS, "", "")
MONTHS_IN_SIGHT = 2  # after the one being closed, since coal that was dug early is mostly theirs


class DugMap(SeamCanvas):
    """Blocks in the colours of compliance, with the percentage dug on each."""

    block_clicked = Signal(int)

    def __init__(self, context: AppContext, digging: MonthDigging) -> None:
        super().__init__(context)
        self.setAccessibleName("What was mined")
        self.grid = SeamGrid(digging.study.blocks)
        self.seams = np.unique(digging.study.blocks.seam).tolist()
        self._scale = _scale(context.theme)
        self._dragged_from = QPoint()

    def look_at_month(self, digging: MonthDigging) -> None:
        is_near = digging.next_month < digging.next_month.min() + MONTHS_IN_SIGHT
        self.look_at(np.flatnonzero(digging.is_concerned | is_near))

    def show_digging(self, digging: MonthDigging, current: int | None) -> None:
        """Draw the month, with a ring round the block of the table's current row."""
        dug, planned = digging.actual.dug, digging.planned.dug
        kind = np.select(
            [planned - dug > MOVED, dug - planned > MOVED, dug > 0, digging.left > 0],
            [NOT_MINED, NOT_PLANNED, AS_PLANNED, STANDING],
            GONE,
        )
        fill, is_current = self._scale.colours(kind), np.arange(len(dug)) == current
        self.drawing = SeamDrawing(
            fill,
            self._scale,
            np.where(digging.is_concerned, 100 * dug, -1.0),
            lambda percent: (f"{percent:.0f} %", f"{percent:.0f}") if percent >= 0 else (),
            np.zeros_like(fill),
            digging.actual.rejected,
            (Outline("", is_current.astype(np.int64), SELECTION_COLOUR, 2, "#000000"),),
            UNMARKED,
        )
        self.update()

    def key(self) -> list[tuple[str, signs.Sign]]:
        rejected = signs.strokes(QColor(self._context.theme.ink), True)
        colours = [(title, signs.patch(colour)) for title, colour in self._scale.named.items()]
        return [*colours, ("Rejected", rejected)]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = point = event.position().toPoint()
        if (
            event.button() == Qt.MouseButton.LeftButton
            and (block := self.block_at(point)) is not None
        ):
            self.block_clicked.emit(block)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.buttons() & (Qt.MouseButton.RightButton | Qt.MouseButton.MiddleButton):
            self.pan(point - self._dragged_from)
            self._dragged_from = point


def _scale(theme: Theme) -> Classes:
    gone, standing = QUIET_COLOURS[theme][:2]
    named = dict(zip(CLASSES, COMPLIANCE, strict=True))
    return Classes("", named | {"In the ground": standing, "Mined in another month": gone})
