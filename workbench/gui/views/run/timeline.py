"""One draggable bar for each seam and column, across the coming months."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.gui.colour_scales import month_scale, text_colour_on
from workbench.gui.context import AppContext
from workbench.gui.theme import REJECTED, translucent
from workbench.gui.views.editing.block_commands import BlockCommands
from workbench.gui.views.run.phrases import periods_of, tonnage_unit
from workbench.gui.views.seams.signs import draw_pin
from workbench.gui.widgets.controls import tooltip
from workbench.study.runs.bars import FrameBar, bars_of
from workbench.study.runs.coal_in_reach import contradictions, usable_frames
from workbench.study.runs.run import Run
from workbench.study.study import Study

LEAST_PERIOD_WIDTH = 46  # pixels, enough for a figure
LEAST_SHOWN_T = 0.5  # less would read as 0
GRIP = 12  # pixels at each end of a bar that move that end alone
START, END, WHOLE = (1, 0), (0, 1), (1, 1)  # which ends move
Align = Qt.AlignmentFlag
HELP = (
    "The bar is the months in which it may be dug, and its figures are the {stage} {unit} dug.\n"
    "Drag an end to set a limit. A solid end is yours, and an arrow is open.\n"
    "↑ ↓ choose a bar, and ← → move it. With Shift they move its end, and with Alt its start.\n"
    "A diamond is a block pinned to that month. Other frames rule out a hatched month."
)


@dataclass(frozen=True, eq=False)
class _BarDrag:
    run: Run  # as it was at the press
    bar: FrameBar
    ends: tuple[int, int]
    x: float
    step: object  # of the history, which an undo or another edit ends the drag by changing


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
        self._drag: _BarDrag | None = None
        self._span = (0, 0)
        self._commands = BlockCommands(context, self)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.88)
        self.setFont(font)
        self.row_height = self.fontMetrics().height() + 4
        self.gutter = self.fontMetrics().horizontalAdvance("Seam 00, column 000") + 4
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Timeline of frames")

    def show_run(self, study: Study, run: Run) -> None:
        if self._drag and self._drag.step != self._step():
            self._end_drag()
        self._unit, self._unit_t = tonnage_unit(study)
        self._stage = study.blocks.stage
        self.fills = month_scale(study, self._context.theme).fills(periods_of(run))
        self.run, self.bars = run, bars_of(study, run)
        is_kept = run.can_accept and self._context.session.focus.sketch is None
        self._contradicting = (
            np.zeros(len(study.blocks), bool) if is_kept else contradictions(study, run)
        )
        self._usable = usable_frames(study, run)
        self._dug_t = np.zeros((len(study.blocks), run.periods))
        if study.plan is not None:
            digs = study.plan.digs
            digs = digs.where((digs.period >= run.first_period) & (digs.period <= run.last_period))
            dug_t = digs.removed * study.blocks.clean_t[digs.block]
            self._dug_t[digs.block, digs.period - run.first_period] = dug_t
        self.current = max(0, min(self.current, len(self.bars) - 1))
        width = self.gutter + run.periods * LEAST_PERIOD_WIDTH
        self.setMinimumSize(width, len(self.bars) * self.row_height)
        self.update()

    def show_selection(self) -> None:
        """Scroll to the first bar that holds a selected block, unless the keys are on one."""
        selection = self._context.session.focus.selection
        rows = [
            n for n, bar in enumerate(self.bars) if not selection.isdisjoint(bar.blocks.tolist())
        ]
        if rows and self.current not in rows and self._drag is None:
            self.current = rows[0]
            self.bar_reached.emit(int((self.current + 0.5) * self.row_height))

    def own_ends(self, bar: FrameBar) -> tuple[bool, bool]:
        """Return whether a bar's start and its end are limits that were set, rather than open."""
        assert self.run is not None
        run, first, last = self.run, self.run.frames.first, self.run.frames.last
        if run.method == "thesis":
            return True, True
        return first[bar.moving].min() > run.first_period, last[bar.moving].max() <= run.last_period

    def pin_at(self, point: QPoint) -> int | None:
        if self.run is None or point.x() < self.gutter:
            return None
        month = self.run.first_period + int((point.x() - self.gutter) // self.period_width)
        return min(month, self.run.last_period)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (hit := self._hit(QPointF(event.pos()))):
            how = HELP.format(unit=self._unit, stage=self._stage)
            text = f"{self.bars[hit[0]].title}. {how}"
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def _step(self) -> object:
        history = self._context.session.history
        return history, history.moves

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
                if (
                    event.rect().top() - self.row_height
                    <= row * self.row_height
                    <= event.rect().bottom()
                ):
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
        painter.drawText(name.adjusted(6, 0, 0, 0), Align.AlignVCenter, self._title(bar))
        rect, own_ends = (
            self.cells(row, bar.first, bar.last).adjusted(1, 1, -1, -1),
            self.own_ends(bar),
        )
        edge = REJECTED if clashes or blamed else theme.accent
        focused = self.hasFocus() and row == self.current
        painter.setPen(QPen(QColor(theme.ink), 1) if focused else Qt.PenStyle.NoPen)
        painter.setBrush(translucent(edge, 80 if any(own_ends) or clashes else 22))
        painter.drawRoundedRect(rect, 3, 3)
        if not clashes:
            self._hatch_unusable(painter, row, bar)
        self._paint_digs(painter, run, row, bar)
        for x, outward, is_own in zip((rect.left(), rect.right()), (-1, 1), own_ends, strict=True):
            if is_own:
                cap = QRectF(x, rect.top(), -5 * outward, rect.height()).normalized()
                painter.fillRect(cap, QColor(REJECTED if clashes or blamed else theme.ink))
            else:
                tip = QPointF(x - outward, rect.center().y())
                painter.setPen(QPen(QColor(theme.faint_ink), 1.2))
                painter.drawPolyline(
                    [tip - QPointF(3 * outward, 4), tip, tip - QPointF(3 * outward, -4)]
                )

    def _title(self, bar: FrameBar) -> str:
        """Return a bar's title or, if that does not fit, as much of its seam as does."""
        metrics, room, column = self.fontMetrics(), self.gutter - 8, f", col. {bar.column}"
        if metrics.horizontalAdvance(bar.title) <= room:
            return bar.title
        room -= metrics.horizontalAdvance(column)
        return metrics.elidedText(bar.seam, Qt.TextElideMode.ElideMiddle, room) + column

    def _paint_digs(self, painter: QPainter, run: Run, row: int, bar: FrameBar) -> None:
        """Paint the tonnes that the plan digs of a bar in each month, and its pinned blocks."""
        for month, tonnes in enumerate(self._dug_t[bar.blocks].sum(axis=0), run.first_period):
            if tonnes >= LEAST_SHOWN_T:
                cell = self.cells(row, month, month).adjusted(4, 2, -4, -2)
                text = f"{tonnes / self._unit_t:,.{1 if self._unit_t > tonnes else 0}f}"
                painter.fillRect(cell, QColor(self.fills[month]))
                painter.setPen(QColor(text_colour_on(self.fills[month])))
                painter.drawText(cell.adjusted(-4, -2, 4, 2), Align.AlignCenter, text)
        first, last = run.frames.first[bar.blocks], run.frames.last[bar.blocks]
        for month in np.unique(first[first == last]).tolist():
            if month in periods_of(run) and bar.first < bar.last:
                draw_pin(painter, self.cells(row, month, month).adjusted(0, 2, 2, -2))

    def _hatch_unusable(self, painter: QPainter, row: int, bar: FrameBar) -> None:
        """Hatch the periods in which the slopes and other frames let none of a bar be dug."""
        first, last = (ends[bar.blocks] for ends in self._usable)
        months = np.arange(bar.first, bar.last + 1)[:, None]
        hatching = QBrush(QColor(self._context.theme.faint_ink), Qt.BrushStyle.BDiagPattern)
        for month in months[~((first <= months) & (months <= last)).any(axis=1), 0].tolist():
            painter.fillRect(self.cells(row, month, month).toRect().adjusted(0, 3, 0, -3), hatching)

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
            self._drag = _BarDrag(self.run, bar, hit[1], event.position().x(), self._step())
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
            self._context.runs.sketch(drag.bar.framed(drag.run, drag.run.frames, *span))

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
        elif not self._commands.take_key(event):
            super().keyPressEvent(event)

    def _go_to(self, row: int) -> None:
        self.current = max(0, min(row, len(self.bars) - 1))
        if not self._context.session.focus.laying_out:  # when the selection is the month's blocks
            blocks = self.bars[self.current].blocks.tolist()
            self._context.session.set_focus(selection=frozenset(blocks))
        self.bar_reached.emit(int((self.current + 0.5) * self.row_height))
        self.update()

    def _end_drag(self) -> None:
        self._drag = None
        self._context.runs.sketch(None)

    def _set_frame(self, run: Run, bar: FrameBar, span: tuple[int, int]) -> None:
        if span != (bar.first, bar.last):
            self._context.runs.set_frames("moving a frame", bar.framed(run, run.frames, *span))
