"""The months in their colours, which are both the key to the blocks and where to send them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.gui.colour_scales import YEAR_COLOURS, month_scale, text_colour_on
from workbench.gui.context import AppContext
from workbench.gui.views.editing.block_commands import FREE_TIP, LOCK_TIP, UNLOCK_TIP, BlockCommands
from workbench.gui.views.run.phrases import month_heading, month_name
from workbench.gui.widgets.controls import tooltip
from workbench.study.runs.bars import Pin
from workbench.study.runs.routes import routes_of
from workbench.study.study import Study

CAPTION = "Send to"
WIDEST_BUTTON = 70  # pixels


@dataclass(frozen=True)
class StripButton:
    text: str
    colour: str
    tip: str
    run: Callable[[], None]
    pin: Pin | None = None  # what blocks that are dropped on it get


class SendStrip(QWidget):
    """A button for each coming month, and for the other fates of the selected blocks."""

    def __init__(self, context: AppContext, commands: BlockCommands) -> None:
        super().__init__()
        self._context, self._commands = context, commands
        self.buttons: list[StripButton] = []
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.setFont(font)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("Send the selected blocks to")

    def show_study(self, study: Study) -> None:
        commands, theme = self._commands, self._context.theme
        scale, months = month_scale(study, theme), commands.months_in_view[: len(YEAR_COLOURS)]

        def sending(text: str, colour: str, tip: str, pin: Pin) -> StripButton:
            return StripButton(text, colour, tip, partial(commands.send, pin), pin)

        looked, self.buttons = self._look(), []
        fills = scale.fills(range(months.start, months.stop + 1))
        for month in months:
            tip = f"Dig the selected blocks in {month_name(study, month)}. Or type {month}."
            colour = fills[month] if study.plan else theme.window
            self.buttons.append(sending(month_heading(study, month), colour, tip, month))
        if len(commands.months) > len(months):
            tip = "Choose any month of the forecast. Later months are grey, with their numbers."
            later = StripButton("Later…", fills[months.stop], tip, commands.ask_month)
            self.buttons.append(later)
        routes = routes_of(study)
        if len(routes) == 1:
            tip = f"Put the selected blocks on {routes[0].name}. (P)"
            self.buttons.append(sending("Pile", theme.window, tip, routes[0]))
        elif routes:
            tip = f"Pin the selected blocks to {' or '.join(route.name for route in routes)}."
            self.buttons.append(StripButton("Route…", theme.window, tip, commands.ask_route))
        self.buttons += [
            sending("Reject", theme.window, "Sell none of the selected blocks. (R)", "reject"),
            sending("Free", theme.window, f"{FREE_TIP} (F)", "free"),
            self._lock_button(study),
        ]
        self.setVisible(bool(months) and not self._context.session.focus.laying_out)
        if self._look() != looked:
            self.update()

    def _look(self) -> list[tuple[str, str]]:
        return [(button.text, button.colour) for button in self.buttons]

    def _lock_button(self, study: Study) -> StripButton:
        blocks, colour = self._commands.blocks.tolist(), self._context.theme.window
        if blocks and set(study.locks.blocks).issuperset(blocks):
            unlock = partial(self._commands.lock, False)
            return StripButton("Unlock", colour, f"{UNLOCK_TIP} (U)", unlock)
        return StripButton("Lock", colour, f"{LOCK_TIP} (L)", partial(self._commands.lock, True))

    def place_of(self, number: int) -> QRectF:
        """Return the rectangle of a button, in pixels."""
        left = self.fontMetrics().horizontalAdvance(CAPTION) + 14
        width = min((self.width() - left - 4) / len(self.buttons), WIDEST_BUTTON)
        return QRectF(left + number * width, 2, width - 2, self.height() - 4)

    def pin_at(self, point: QPoint) -> Pin | None:
        button = self._button_at(point)
        return button.pin if button else None

    def _button_at(self, point: QPoint) -> StripButton | None:
        for number, button in enumerate(self.buttons):
            if self.place_of(number).adjusted(-1, -2, 1, 2).contains(point):
                return button
        return None

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._context.theme
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.ink))
            painter.drawText(
                self.rect().adjusted(8, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, CAPTION
            )
            for number, button in enumerate(self.buttons):
                place, text = self.place_of(number), button.text
                painter.setPen(QColor(theme.line))
                painter.setBrush(QColor(button.colour))
                painter.drawRoundedRect(place, 3, 3)
                painter.setPen(QColor(text_colour_on(button.colour)))
                if self.fontMetrics().horizontalAdvance(text) > place.width():
                    text = text.split("·")[-1]
                painter.drawText(place, Qt.AlignmentFlag.AlignCenter, text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        button = self._button_at(event.position().toPoint())
        if button is not None and event.button() == Qt.MouseButton.LeftButton:
            button.run()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (button := self._button_at(event.pos())):
            QToolTip.showText(event.globalPos(), tooltip(button.tip), self)
            return True
        return super().event(event)
