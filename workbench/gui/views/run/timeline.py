"""One draggable bar for each seam and column, across the periods of the run."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from workbench.gui.context import AppContext
from workbench.gui.theme import DELIVERED, REJECTED, translucent
from workbench.gui.views.run.phrases import periods_of
from workbench.study.runs.bars import FrameBar, bars_of
from workbench.study.runs.coal_in_reach import contradictions, usable_frames
from workbench.study.runs.run import Run
from workbench.study.study import Study

LEAST_PERIOD_WIDTH = 38  # pixels, enough for a figure
LEAST_SHOWN_T = 50  # less would read as 0.0 kt
GRIP = 12  # pixels at each end of a bar that move that end alone
START, END, WHOLE = (1, 0), (0, 1), (1, 1)  # which ends move
Align = Qt.AlignmentFlag


@dataclass(frozen=True, eq=False)
class _Drag:
    run: Run  # as it was at the press
    bar: FrameBar
    ends: tuple[int, int]
    x: float


def moved(run: Run, bar: FrameBar, ends: tuple[int, int], by: int) -> tuple[int, int]:
    """Return a bar's first and last period once its `ends` move `by` periods, within the run."""
    first, last = (
        min(max(period + by * moves, run.first_period), run.last_period)
        for period, moves in zip((bar.first, bar.last), ends, strict=True)
    )
    return (min(first, last), last) if ends == START else (first, max(first, last))


class Timeline(QWidget):
    """The run's frames as bars, which the mouse and the arrow keys move."""

    bar_reached = Signal(int)  # the y of the bar that the keys have come to

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self.run: Run | None = None
        self.bars: list[FrameBar] = []
        self.current = 0
        self._drag: _Drag | None = None
        self._span = (0, 0)
        self.row_height = self.fontMetrics().height() + 6
        self.gutter = self.fontMetrics().horizontalAdvance("Seam 00, column 000") + 4
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Timeline of frames")

    def show_run(self, study: Study, run: Run) -> None:
        if self._drag and study.run and study.run.frames is not self._drag.run.frames:
            self._end_drag()
        self.run, self.bars = run, bars_of(study, run)
        self._contradicting = contradictions(study, run)
        self._usable = usable_frames(study, run)
        self._dug_t = np.zeros((len(study.blocks), run.periods))
        if study.plan is not None and run.can_accept:
            digs = study.plan.digs
            digs = digs.where((digs.period >= run.first_period) & (digs.period <= run.last_period))
            dug_t = digs.removed * study.blocks.clean_t[digs.block]
            self._dug_t[digs.block, digs.period - run.first_period] = dug_t
        self.current = max(0, min(self.current, len(self.bars) - 1))
        width = self.gutter + run.periods * LEAST_PERIOD_WIDTH
        self.setMinimumSize(width, len(self.bars) * self.row_height)
        self.update()

    @property
    def period_width(self) -> float:
        """The width of one period, in pixels."""
        return (self.width() - self.gutter - 4) / (self.run.periods if self.run else 1)

    def cells(self, row: int, first: int, last: int) -> QRectF:
        """Return the rectangle, in pixels, of periods `first` to `last` in a row."""
        start = self.run.first_period if self.run else 1
        x, width = self.gutter + (first - start) * self.period_width, self.period_width
        return QRectF(x, row * self.row_height, (last - first + 1) * width, self.row_height)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.run is None:
            return
        theme, now = self._context.theme, self._context.session.focus.period
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            for period in periods_of(self.run):
                strip = self.cells(0, period, period)
                strip.setHeight(self.height())
                if period == now:
                    painter.fillRect(strip, QColor(theme.window))
                painter.setPen(QColor(theme.line))
                painter.drawLine(strip.topLeft(), strip.bottomLeft())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row, bar in enumerate(self.bars):
                self._paint_bar(painter, self.run, row, bar)

    def _paint_bar(self, painter: QPainter, run: Run, row: int, bar: FrameBar) -> None:
        theme, session = self._context.theme, self._context.session
        clashes = self._contradicting[bar.blocks].any()
        blamed = run.infeasibility and np.isin(bar.blocks, run.infeasibility.blocks).any()
        chosen = not session.focus.selection.isdisjoint(bar.blocks.tolist())
        name = QRectF(0, row * self.row_height, self.gutter - 2, self.row_height)
        if chosen:
            painter.fillRect(name, QColor(theme.window))
        painter.setPen(QColor(theme.caution if clashes or blamed else theme.ink))
        room = self.gutter - 8
        title = self.fontMetrics().elidedText(bar.title, Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(name.adjusted(6, 0, 0, 0), Align.AlignVCenter, title)
        rect = self.cells(row, bar.first, bar.last).adjusted(2, 2, -2, -2)
        edge = QColor(REJECTED if clashes or blamed else DELIVERED)
        focused = self.hasFocus() and row == self.current
        painter.setPen(QPen(QColor(theme.ink), 2) if focused else QPen(edge, 1))
        painter.setBrush(translucent(edge.name(), 130 if clashes else 70))
        painter.drawRoundedRect(rect, 3, 3)
        if not clashes:
            self._hatch_unusable(painter, row, bar)
        for x in (rect.left(), rect.right() - 4):
            painter.fillRect(QRectF(x, rect.top() + 1, 4, rect.height() - 2), edge)
        painter.setPen(QColor(theme.ink))
        if clashes:
            painter.drawText(rect, Align.AlignCenter, "✕ slopes" if rect.width() > 70 else "✕")
        elif session.focus.sketch is None:
            for period, tonnes in enumerate(self._dug_t[bar.blocks].sum(axis=0), run.first_period):
                if tonnes >= LEAST_SHOWN_T:
                    cell = self.cells(row, period, period)
                    painter.drawText(cell, Align.AlignCenter, f"{tonnes / 1000:,.1f}")
        painter.setBrush(QColor(theme.ink))
        for period in np.unique(run.frames.first[np.setdiff1d(bar.blocks, bar.moving)]).tolist():
            if period < run.last_period:
                painter.drawEllipse(self.cells(row, period, period).topLeft() + QPointF(9, 6), 2, 2)

    def _hatch_unusable(self, painter: QPainter, row: int, bar: FrameBar) -> None:
        """Hatch the periods in which the slopes and other frames let none of a bar be dug."""
        first, last = (ends[bar.blocks] for ends in self._usable)
        hatching = QBrush(QColor(self._context.theme.faint_ink), Qt.BrushStyle.BDiagPattern)
        for period in range(bar.first, bar.last + 1):
            if not ((first <= period) & (period <= last)).any():
                painter.fillRect(self.cells(row, period, period).adjusted(1, 3, -1, -3), hatching)

    def _hit(self, point: QPointF) -> tuple[int, tuple[int, int] | None] | None:
        """Return the row at `point`, and which ends of its bar a drag from there would move."""
        row = int(point.y() // self.row_height)
        if not 0 <= row < len(self.bars):
            return None
        rect, x = self.cells(row, self.bars[row].first, self.bars[row].last), point.x()
        if not rect.left() - 4 <= x <= rect.right() + 4:
            return row, None
        if x < rect.left() + GRIP:
            return row, START
        return row, END if x > rect.right() - GRIP else WHOLE

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hit = self._hit(event.position())
        if hit is None or self.run is None or event.button() != Qt.MouseButton.LeftButton:
            return
        self._go_to(hit[0])
        if hit[1] is not None:
            bar = self.bars[hit[0]]
            self._drag = _Drag(self.run, bar, hit[1], event.position().x())
            self._span = bar.first, bar.last

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag, shape = self._drag, Qt.CursorShape
        if drag is None:
            ends = (self._hit(event.position()) or (0, None))[1]
            shapes = {None: shape.ArrowCursor, WHOLE: shape.OpenHandCursor}
            self.setCursor(shapes.get(ends, shape.SizeHorCursor))
            return
        by = round((event.position().x() - drag.x) / self.period_width)
        if (span := moved(drag.run, drag.bar, drag.ends, by)) != self._span:
            self._span = span
            self._context.runs.sketch(drag.run.frames.between(drag.bar.moving, *span))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (drag := self._drag) is not None and event.button() == Qt.MouseButton.LeftButton:
            self._end_drag()
            self._set_frame(drag.run, drag.bar, self._span)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = Qt.Key(event.key()), event.modifiers()
        self._context.flush()  # a key that repeats quickly must find the bar where it last put it
        if self._drag is not None:
            if key == Qt.Key.Key_Escape:
                self._end_drag()
        elif self.run is None or not self.bars:
            super().keyPressEvent(event)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._go_to(self.current + (1 if key == Qt.Key.Key_Down else -1))
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            alone = {Qt.KeyboardModifier.ShiftModifier: END, Qt.KeyboardModifier.AltModifier: START}
            ends = next((ends for modifier, ends in alone.items() if modifier in held), WHOLE)
            bar, by = self.bars[self.current], 1 if key == Qt.Key.Key_Right else -1
            self._set_frame(self.run, bar, moved(self.run, bar, ends, by))
        else:
            super().keyPressEvent(event)

    def _go_to(self, row: int) -> None:
        self.current = max(0, min(row, len(self.bars) - 1))
        self._context.session.set_focus(
            selection=frozenset(self.bars[self.current].blocks.tolist())
        )
        self.bar_reached.emit(int((self.current + 0.5) * self.row_height))
        self.update()

    def _end_drag(self) -> None:
        self._drag = None
        self._context.runs.sketch(None)

    def _set_frame(self, run: Run, bar: FrameBar, span: tuple[int, int]) -> None:
        if span != (bar.first, bar.last):
            self._context.runs.set_frames("moving a frame", run.frames.between(bar.moving, *span))
