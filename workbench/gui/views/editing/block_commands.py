"""What can be done with the selected blocks, by a menu, a key, a button or a drag."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QColor, QCursor, QIcon, QKeyEvent, QPixmap
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from workbench.arrays import Ints
from workbench.destinations import Treatment
from workbench.gui.colour_scales import month_scale
from workbench.gui.context import AppContext
from workbench.gui.views.editing.block_months import area_around, block_months
from workbench.gui.views.editing.marked import NO_BLOCKS, selected
from workbench.gui.views.run.phrases import count, month_name, periods_of
from workbench.gui.widgets.controls import tooltip
from workbench.study.runs.bars import Pin
from workbench.study.runs.routes import Route, routes_of

SECOND_DIGIT_MS = 700  # for which a typed 1 waits to become 12
NONE_SELECTED = "First select blocks that are still to be dug: click one, or drag a box."
FREE_TIP = "Take away their pins and frames. They stay where they are until Improve moves them."
UNPIN_TIP = "Let the plan choose which way their coal goes. Their months stay pinned."
ROUTE_KEYS = {Treatment.EITHER: "P", Treatment.BYPASS: "B", Treatment.WASH: "W"}
ROUTE_TIPS = {
    Treatment.EITHER: "Put all their coal on this pile.",
    Treatment.BYPASS: "Wash none of their coal.",
    Treatment.WASH: "Wash all that is sold of their coal.",
}
UNLOCK_TIP = "Let edits move them again."
LOCK_TIP = "Keep them exactly as planned, whatever else you edit or improve."


@dataclass(frozen=True)
class BlockCommand:
    text: str
    key: str  # pressed while a view of the blocks has the keyboard
    run: Callable[[], None]
    tip: str


class BlockCommands(QObject):
    """The commands on the selection. Each is one undo step."""

    def __init__(self, context: AppContext, owner: QWidget) -> None:
        super().__init__(owner)
        self._context, self._session, self._owner = context, context.session, owner
        self._typed = ""
        self._typing = QTimer(self, singleShot=True, interval=SECOND_DIGIT_MS)
        self._typing.timeout.connect(self._send_to_typed)
        send, shift, lock = self.send, self.shift, self.lock
        self.listed = (
            BlockCommand("A month later", "+", partial(shift, 1), "Each to its next month."),
            BlockCommand("A month earlier", "-", partial(shift, -1), "Each to the month before."),
            BlockCommand("Reject", "R", partial(send, "reject"), "Sell none of their coal."),
            BlockCommand("Free", "F", partial(send, "free"), FREE_TIP),
            BlockCommand("Lock", "L", partial(lock, True), LOCK_TIP),
            BlockCommand("Unlock", "U", partial(lock, False), UNLOCK_TIP),
            BlockCommand("Select the whole area", "A", self.select_areas, "Or double-click."),
        )

    @property
    def routing(self) -> list[BlockCommand]:
        """The commands that pin to each pile, bypass and the plant, where the mine has them."""
        study, commands = self._session.study, []
        for route in routes_of(study) if study else ():
            key = "" if route.pile > 0 else ROUTE_KEYS[route.treatment]  # P is the first pile's
            text, tip = f"Pin to {route.name}".replace("&", "&&"), ROUTE_TIPS[route.treatment]
            commands.append(BlockCommand(text, key, partial(self.send, route), tip))
        unpin = BlockCommand("Let the plan choose", "", partial(self.send, "unpin"), UNPIN_TIP)
        return [*commands, unpin] if commands else []

    @property
    def blocks(self) -> Ints:
        """The selected blocks that can still be steered. None can while a month is laid out."""
        study, chosen = self._session.study, selected(self._session)
        if study is None or self._session.focus.laying_out:
            return NO_BLOCKS
        return np.asarray(chosen[study.left[chosen] > 0])

    @property
    def months(self) -> range:
        """The months to which blocks can be sent."""
        study, run = self._session.study, self._session.run_in_view
        if study is None or run is None:
            return range(0)
        if run.method == "thesis" or study.plan is None or not study.plan.whole_life:
            return periods_of(run)
        return range(run.first_period, study.plan.periods + 1)

    @property
    def months_in_view(self) -> range:
        run = self._session.run_in_view
        return self.months[: run.periods] if run else range(0)

    def send(self, pin: Pin) -> None:
        """Pin the selection to a month, to a route or to reject, or free it."""
        study, months = self._session.study, self.months
        if study is None or not self._has_blocks():
            return
        if isinstance(pin, int) and pin not in months:
            self._say(f"Blocks can be sent to months {months[0]} to {months[-1]}, not to {pin}.")
            return
        blocks = pin.open_to(study, self.blocks) if isinstance(pin, Route) else self.blocks
        what, steps = count(len(blocks), "block"), self._session.history.moves
        if isinstance(pin, int):
            label = f"sending {what} to {month_name(study, pin)}"
        elif isinstance(pin, Route):
            label = f"pinning {what} to {pin.name}"
        else:
            label = f"rejecting {what}" if pin == "reject" else f"freeing {what}"
        refused = len(self.blocks) - len(blocks)
        self._context.runs.pin(label, blocks.tolist(), pin)
        if refused:
            self._say(f"Left as before: {count(refused, 'block')} that the pile does not accept.")
        elif steps == self._session.history.moves:
            lacking = {"free": "have no pin or frame", "unpin": "have no such pin"}
            already = lacking.get(str(pin), "have that pin already")
            self._say(f"Nothing changed: the selected blocks {already}.")

    def shift(self, by: int) -> None:
        """Pin each selected block `by` months after its own."""
        study, run, months = self._session.study, self._session.run_in_view, self.months
        if study is None or run is None or not self._has_blocks():
            return
        blocks, frames = self.blocks, run.frames
        is_pinned = (frames.first == frames.last) & np.isin(frames.first, months)
        # A pin comes first, since the plan may not yet have followed the last press of the key.
        month = np.where(is_pinned, frames.first, block_months(study).month)[blocks] + by
        can_go = np.isin(month, months) & (month != by)
        if not can_go.any():
            self._say(f"There is no {'later' if by > 0 else 'earlier'} month to send them to.")
            return
        what = count(int(can_go.sum()), "block")
        self._context.runs.set_frames(
            f"sending {what} a month {'later' if by > 0 else 'earlier'}",
            frames.between(blocks[can_go], month[can_go], month[can_go]),
        )

    def ask_month(self) -> None:
        """Ask for any month of the forecast, and send the selection there."""
        if self._has_blocks():
            first, last = self.months[0], self.months[-1]
            usual = min(self.months_in_view.stop, last)
            prompt = f"Send to month ({first} to {last}):"
            month, agreed = QInputDialog.getInt(self._owner, "Haulback", prompt, usual, first, last)
            if agreed:
                self.send(month)

    def lock(self, locked: bool) -> None:
        study = self._session.study
        if study is None or not self._has_blocks():
            return
        if not study.has_forecast:
            self._say("There is no forecast to lock. Plan the mine first.")
            return
        self._context.runs.lock(blocks=self.blocks.tolist(), locked=locked)
        if (
            not locked
            and np.isin(block_months(study).month[self.blocks], study.locks.periods).any()
        ):
            self._say("Their month is still locked. Right-click it in the Timeline to unlock it.")

    def select_areas(self) -> None:
        """Widen the selection to the whole of each working area in it."""
        if (study := self._session.study) is not None and self._has_blocks():
            shown, blocks = block_months(study), self.blocks
            _, each = np.unique(
                [shown.month[blocks], shown.area[blocks]], axis=1, return_index=True
            )
            whole = np.concatenate([blocks, *(area_around(study, block) for block in blocks[each])])
            self._session.set_focus(selection=frozenset(whole.tolist()))

    def take_key(self, event: QKeyEvent) -> bool:
        """Carry out the command of a key, and return whether it has one."""
        text = event.text().upper().replace("=", "+")  # which share a key on many keyboards
        if text.isascii() and text.isdigit():
            self._type_digit(text)
        elif self._typed and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._send_to_typed()
        elif keyed := [of for of in (*self.listed, *self.routing) if text and of.key == text]:
            keyed[0].run()
        else:
            return False
        return True

    def list_months(self, menu: QMenu) -> None:
        """Fill a menu with the months to which the selection can be sent."""
        menu.clear()
        if (study := self._session.study) is None:
            return
        scale, patch = month_scale(study, self._context.theme), QPixmap(12, 12)
        for month in self.months_in_view:
            patch.fill(QColor(scale.colour(month)))
            text = f"{month_name(study, month, capital=True)}\t{month}"
            menu.addAction(QIcon(patch), text, partial(self.send, month))
        menu.addAction("Another month…", self.ask_month)

    def list_routes(self, menu: QMenu) -> None:
        """Fill a menu with the piles and treatments to which the selection can be pinned."""
        menu.clear()
        menu.setToolTipsVisible(True)
        _add_to(menu, self.routing)

    def ask_route(self) -> None:
        """Open a menu of the routes under the pointer."""
        if self._has_blocks():
            menu = self._passing_menu()
            self.list_routes(menu)
            menu.popup(QCursor.pos())

    def _passing_menu(self) -> QMenu:
        menu = QMenu(self._owner, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def pop_up(self, where: QPoint) -> None:
        """Open the menu of these commands at a point of the screen."""
        if not self._has_blocks():
            return
        menu = self._passing_menu()
        self.list_months(menu.addMenu(f"Send {count(len(self.blocks), 'block')} to"))
        _add_to(menu, self.listed)
        if routing := self.routing:
            menu.addSeparator()
            _add_to(menu, routing)
        menu.popup(where)

    def _type_digit(self, digit: str) -> None:
        if not self._has_blocks():
            return
        self._typed += digit
        number = int(self._typed)
        if number in self.months_in_view and 10 * number >= self.months_in_view.stop:
            self._send_to_typed()
        else:
            self._say(f"Send to month {self._typed}…")
            self._typing.start()

    def _send_to_typed(self) -> None:
        self._typing.stop()
        typed, self._typed = self._typed, ""
        self.send(int(typed))

    def _has_blocks(self) -> bool:
        """Return whether there are blocks to act on. If not, tell the planner why."""
        if self._session.focus.laying_out:
            self._say("Complete or cancel the month that you are laying out first.")
        elif not len(self.blocks):
            self._say(NONE_SELECTED)
        return bool(len(self.blocks))

    def _say(self, text: str) -> None:
        self._context.status_message.emit(text)


def _add_to(menu: QMenu, commands: Iterable[BlockCommand]) -> None:
    for command in commands:
        action = menu.addAction(f"{command.text}\t{command.key}", command.run)
        action.setToolTip(tooltip(command.tip))
