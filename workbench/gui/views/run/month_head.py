"""The head of the timeline: each month in its colour, over its figures."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from workbench.gui.colour_scales import text_colour_on
from workbench.gui.context import AppContext
from workbench.gui.theme import REJECTED, SELECTED, translucent
from workbench.gui.views.run import commands
from workbench.gui.views.run.month_figures import HeadLine, plan_lines, reach_lines
from workbench.gui.views.run.phrases import month_heading, month_name, periods_of, span
from workbench.gui.views.run.timeline import Timeline
from workbench.gui.views.seams.signs import draw_lock
from workbench.gui.widgets.controls import tooltip
from workbench.study.runs.run import Run
from workbench.study.study import Study

MONTH_TIP = (
    "Click to outline its areas, double-click to select its blocks, or drop blocks here. "
    "A right click locks it, lays it out or accepts it."
)
Align = Qt.AlignmentFlag


class MonthHead(QWidget):
    """The figures over the months of `timeline`. By the thesis's method they are of reach."""

    def __init__(self, context: AppContext, timeline: Timeline) -> None:
        super().__init__()
        self._context, self._timeline = context, timeline
        self.lines: list[HeadLine] = []
        self.months = range(0)
        self.setFont(timeline.font())
        self._line = self.fontMetrics().height()
        self._top = self._line + 6  # of the figures, under the months

    def show_run(self, study: Study, run: Run) -> None:
        self._study, self.months = study, periods_of(run)
        self.lines, self._last = plan_lines(study, run), study.plan.periods if study.plan else 0
        self._troubled = set(run.infeasibility.periods if run.infeasibility else ())
        if run.method == "thesis":
            reach, short = reach_lines(study, run)
            self.lines = [self.lines[0], *reach]
            self._troubled |= {
                m for m, is_short in zip(self.months, short, strict=True) if is_short
            }
        self.setFixedHeight(self._top + len(self.lines) * self._line + 3)
        self.update()

    def strip(self, month: int) -> QRectF:
        """Return the rectangle of a month, in pixels."""
        cell = self._timeline.cells(0, month, month)
        return QRectF(cell.x() + self._timeline.x(), 0, cell.width(), self.height())

    def pin_at(self, point: QPoint) -> int | None:
        if point.x() < self._timeline.gutter:
            return None
        return next((month for month in self.months if self.strip(month).contains(point)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, gutter = self._context.theme, self._timeline.gutter
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.panel))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for month in self.months:
                self._paint_month(painter, month)
            painter.fillRect(0, 0, gutter - 1, self.height(), QColor(theme.panel))
            painter.setPen(QColor(theme.faint_ink))
            painter.drawText(QRectF(6, 0, gutter, self._top), Align.AlignVCenter, "Month")
            for row, line in enumerate(self.lines):
                title = self.fontMetrics().elidedText(
                    line.title, Qt.TextElideMode.ElideMiddle, gutter - 8
                )
                cell = QRectF(6, self._top + row * self._line, gutter - 6, self._line)
                painter.drawText(cell, Align.AlignVCenter, title)

    def _paint_month(self, painter: QPainter, month: int) -> None:
        theme, strip, study = self._context.theme, self.strip(month), self._study
        fill = self._timeline.fills[month] if month <= self._last else theme.window
        if month in self._troubled:
            painter.fillRect(strip, translucent(REJECTED, 80))
        chip = QRectF(strip.x() + 1, 2, strip.width() - 2, self._top - 3)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(chip, 3, 3)
        if month in study.locks.periods:
            draw_lock(painter, chip.adjusted(1, 0, 0, 0))
            chip.adjust(10, 0, 0, 0)
        painter.setPen(QColor(text_colour_on(fill)))
        painter.drawText(chip, Align.AlignCenter, month_heading(study, month))
        painter.setPen(QColor(theme.ink))
        for row, line in enumerate(self.lines):
            cell = QRectF(strip.x(), self._top + row * self._line, strip.width(), self._line)
            painter.drawText(cell, Align.AlignCenter, line.texts[month - self.months.start])
        if month == self._context.session.focus.period:
            painter.setPen(QPen(QColor(SELECTED), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(strip.adjusted(0, 1, 0, -1), 3, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if month := self.pin_at(event.position().toPoint()):
            self._context.session.set_focus(period=month)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if month := self.pin_at(event.position().toPoint()):
            commands.select_month(self._context, month)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        context, month = self._context, self.pin_at(event.pos())
        if month is None:
            return
        menu, name = QMenu(self), month_name(self._study, month)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        lock = "Unlock" if month in self._study.locks.periods else "Lock"
        for text, command in (
            (f"{lock} {name}", commands.switch_lock),
            (f"Select the blocks of {name}", commands.select_month),
            (f"Lay out {name} from nothing", commands.start_layout),
        ):
            action = menu.addAction(text, partial(command, context, month))
            action.setEnabled(commands.is_forecast(context, month))
        accept = partial(commands.accept, self, context, month)
        action = menu.addAction(f"Accept {span(range(self.months.start, month + 1))}", accept)
        action.setEnabled(month in commands.offered_periods(context))
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        row, month = (event.y() - self._top) // self._line, self.pin_at(event.pos())
        if 0 <= row < len(self.lines):
            text = f"{self.lines[row].title.strip()}: {self.lines[row].tip}"
            QToolTip.showText(event.globalPos(), tooltip(text), self)
        elif month is not None:
            text = f"{month_name(self._study, month, capital=True)}. {MONTH_TIP}"
            QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True
