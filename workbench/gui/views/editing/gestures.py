"""The mouse and the keys on a picture of blocks: selecting, carrying, painting and panning."""

from enum import Enum, auto
from typing import Protocol, runtime_checkable

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QRubberBand, QWidget

from workbench.arrays import Ints
from workbench.gui.context import AppContext
from workbench.gui.views.base import pick
from workbench.gui.views.editing.block_commands import BlockCommands
from workbench.gui.views.editing.block_months import area_around, block_months
from workbench.gui.views.editing.marked import standing_before
from workbench.gui.views.run.phrases import count, month_name
from workbench.gui.widgets.controls import label
from workbench.study.runs.bars import Pin
from workbench.study.runs.routes import Route

Button, Held, Happened = Qt.MouseButton, Qt.KeyboardModifier, QEvent.Type
LEAST_DRAG = 5  # pixels; a shorter move is an unsteady click
STROKE_STEP = 4  # pixels between the points of a stroke that are painted


class BlockPicture(Protocol):
    """A picture of blocks. Points are pixels of the widget that shows it."""

    def block_at(self, point: QPoint) -> int | None: ...

    def blocks_in(self, box: QRect) -> Ints: ...

    def pan(self, by: QPoint) -> None: ...

    def take_double_click(self, point: QPoint) -> bool:
        """Return whether a double click there had a meaning of the picture's own."""


@runtime_checkable
class DropTarget(Protocol):
    """A widget on which blocks can be dropped."""

    def pin_at(self, point: QPoint) -> Pin | None: ...


class Drag(Enum):
    BOX = auto()
    CARRY = auto()
    PAINT = auto()
    PAN = auto()


class BlockGestures(QObject):
    """Takes the presses and keys of `widget`, which shows `picture`.

    A drag from a selected block carries the selection, and any other draws a box. While a month is
    laid out, a drag paints. The right and the middle button pan.
    """

    def __init__(self, context: AppContext, widget: QWidget, picture: BlockPicture) -> None:
        super().__init__(widget)
        self._context, self._session = context, context.session
        self._widget, self._picture = widget, picture
        self.commands = BlockCommands(context, widget)
        self._box = QRubberBand(QRubberBand.Shape.Rectangle, widget)
        self._tag: QLabel | None = None  # beside the cursor, while blocks are carried
        self._drag: Drag | None = None
        self._has_moved = self._is_adding = False
        self._start = self._last = QPoint()
        self._kept: frozenset[int] = frozenset()  # the selection at the press
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QContextMenuEvent):  # that of the mouse waits for the release
            if event.reason() == QContextMenuEvent.Reason.Keyboard:
                self.commands.pop_up(event.globalPos())
            return True
        if isinstance(event, QKeyEvent) and event.type() == Happened.KeyPress:
            return self._take_key(event)
        if not isinstance(event, QMouseEvent) or watched is not self._widget:
            return False
        point, kind = event.position().toPoint(), event.type()
        if kind == Happened.MouseMove and self._drag is None:
            return False
        self._context.flush()  # the picture must be that of the present study
        if kind == Happened.MouseMove:
            self._move(point)
        elif kind == Happened.MouseButtonRelease:
            self._release(point, event)
        elif kind == Happened.MouseButtonPress or not self._double_click(point, event):
            self._press(point, event)
        return True

    def _take_key(self, event: QKeyEvent) -> bool:
        if event.key() != Qt.Key.Key_Escape:
            return self.commands.take_key(event)
        if self._drag is not None:
            self._end_drag()
            self._session.set_focus(selection=self._kept)
        elif not self._session.focus.laying_out:
            self._session.set_focus(selection=frozenset())
        return True

    def _press(self, point: QPoint, event: QMouseEvent) -> None:
        self._end_drag()
        focus, block, held = self._session.focus, self._picture.block_at(point), event.modifiers()
        self._start = self._last = point
        self._has_moved, self._kept = False, focus.selection
        self._is_adding = Held.ControlModifier in held
        if event.button() != Button.LeftButton:
            self._drag = Drag.PAN
        elif focus.laying_out:
            self._is_adding = block not in focus.selection
            self._drag = Drag.BOX if Held.ShiftModifier in held else Drag.PAINT
        elif held == Held.NoModifier and block is not None and block in self.commands.blocks:
            self._drag = Drag.CARRY
        else:
            self._drag = Drag.BOX
        if self._drag is Drag.PAINT:
            self._paint(point)

    def _move(self, point: QPoint) -> None:
        self._has_moved |= (point - self._start).manhattanLength() >= LEAST_DRAG
        if not self._has_moved:
            return
        if self._drag is Drag.PAN:
            self._picture.pan(point - self._last)
        elif self._drag is Drag.PAINT:
            self._paint(point)
        elif self._drag is Drag.CARRY:
            self._carry(point)
        else:
            self._draw_box(QRect.span(self._start, point))
        self._last = point

    def _release(self, point: QPoint, event: QMouseEvent) -> None:
        drag, block = self._drag, self._picture.block_at(point)
        self._end_drag()
        if self._has_moved:
            if drag is Drag.CARRY and (pin := self._pin_under(point)) is not None:
                self.commands.send(pin)
        elif drag is None or self._session.focus.laying_out:
            return
        elif event.button() == Button.LeftButton:
            pick(self._session, block, event.modifiers())
        elif event.button() == Button.RightButton:
            if block is not None and block not in self._session.focus.selection:
                pick(self._session, block, Held.NoModifier)
            self.commands.pop_up(self._widget.mapToGlobal(point))

    def _double_click(self, point: QPoint, event: QMouseEvent) -> bool:
        """Select the area at a point, and return whether the click meant more than a press."""
        study, block = self._session.study, self._picture.block_at(point)
        if study is None or event.button() != Button.LeftButton or self._session.focus.laying_out:
            return False
        if self._picture.take_double_click(point):
            return True
        if block is not None:
            kept = self._kept if Held.ControlModifier in event.modifiers() else frozenset()
            area = area_around(study, block).tolist()
            self._session.set_focus(selection=kept.union(area))
        return block is not None

    def _draw_box(self, box: QRect) -> None:
        self._box.setGeometry(box)
        self._box.show()
        inside = set(self._picture.blocks_in(box).tolist())
        if self._session.focus.laying_out:
            self._lay(self._kept, inside)
        else:
            self._session.set_focus(
                selection=self._kept | inside if self._is_adding else frozenset(inside)
            )

    def _paint(self, point: QPoint) -> None:
        stroke = point - self._last
        shares = np.linspace(0, 1, stroke.manhattanLength() // STROKE_STEP + 2).tolist()
        crossed = (self._picture.block_at(self._last + stroke * share) for share in shares)
        self._lay(self._session.focus.selection, {block for block in crossed if block is not None})

    def _lay(self, laid: frozenset[int], blocks: set[int]) -> None:
        """Add standing blocks to the month being laid out or, from a laid one, take them away."""
        study, month = self._session.study, self._session.focus.laying_out
        if study is not None and month is not None:
            is_standing = standing_before(study, month)
            standing = {block for block in blocks if is_standing[block]}
            self._session.set_focus(selection=laid | standing if self._is_adding else laid - blocks)

    def _carry(self, point: QPoint) -> None:
        study, pin, window = self._session.study, self._pin_under(point), self._widget.window()
        if self._tag is None:
            self._tag = label(role="heading")
            self._tag.setParent(window)
            self._tag.setMargin(4)
            self._tag.setFrameShape(QLabel.Shape.Box)
            self._tag.setBackgroundRole(QPalette.ColorRole.Base)
            self._tag.setAutoFillBackground(True)
            self._tag.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        what = count(len(self.commands.blocks), "block")
        if pin is None or study is None:
            self._tag.setText(f"Drop {what} on a month, or on a block of that month")
        elif isinstance(pin, int):
            self._tag.setText(f"Send {what} to {month_name(study, pin)}")
        elif isinstance(pin, Route):
            self._tag.setText(f"Pin {what} to {pin.name}")
        else:
            self._tag.setText(f"{pin.capitalize()} {what}")
        self._tag.adjustSize()
        self._tag.move(self._widget.mapTo(window, point) + QPoint(14, -self._tag.height() - 4))
        self._tag.show()
        self._widget.setCursor(Qt.CursorShape.ClosedHandCursor)

    def _pin_under(self, point: QPoint) -> Pin | None:
        """Return what a drop at a point would ask for, in this widget or another."""
        study, on_screen = self._session.study, self._widget.mapToGlobal(point)
        if study is not None and self._widget.rect().contains(point):
            block = self._picture.block_at(point)
            if block is None or block in self._session.focus.selection:
                return None
            month = int(block_months(study).month[block])
            return month if month in self.commands.months else None
        window = self._widget.window()
        under = window.childAt(window.mapFromGlobal(on_screen)) or QApplication.widgetAt(on_screen)
        if isinstance(under, DropTarget):
            return under.pin_at(under.mapFromGlobal(on_screen))
        return None

    def _end_drag(self) -> None:
        self._drag = None
        self._box.hide()
        self._widget.unsetCursor()
        if self._tag is not None:
            self._tag.hide()
