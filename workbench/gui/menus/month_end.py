"""Closing a month, correcting one, and repairing the months that no longer hold."""

import tomllib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.gui.context import Steps
from workbench.gui.dialogs.problems import show_failure
from workbench.gui.menus.base import Menu
from workbench.gui.menus.plan import UNSEEN
from workbench.gui.month_end.banner import REPAIR_TIP, needs_repair
from workbench.gui.views.reconciliation.plan_page import KEEP_TIP, ask_to_keep_baseline
from workbench.gui.views.reconciliation.view import ReconciliationView
from workbench.gui.views.run.phrases import month_name
from workbench.service.month_end_controller import MonthEndController
from workbench.service.session import Change

if TYPE_CHECKING:
    from workbench.gui.month_end.dialog import MonthEndDialog
    from workbench.study.month_end.digging import MonthDigging

CLOSE_TIP = (
    "Record what was really mined, shipped and stocked, and repair the plan from there. You see "
    "what would move before anything changes. (Ctrl+M)"
)
KEYS_OF_ACTUALS = {"period", "shipped", "stock", "as_planned"}  # none of which a mine.toml has


class MonthEndMenu(Menu):
    """The menu that opens the month-end routine, which is imported when it is first needed."""

    heading = "&Month end"

    def build(self) -> None:
        self.controller = controller = MonthEndController(self.workflow)
        self.dialog: MonthEndDialog | None = None
        self._close = self.command(
            "", self.close_month, "Ctrl+M", lambda: controller.can_close, "Close", CLOSE_TIP
        )
        self._closed_months = self.addMenu("C&orrect a closed month")
        self._closed_months.aboutToShow.connect(self._list_closed_months)
        self._conditions.append((self._closed_months.menuAction(), lambda: controller.can_correct))
        self.addSeparator()
        self.command(
            "&Repair the flagged months",
            partial(self.workflow.repair, step="the repair"),
            when=lambda: needs_repair(self.session.study) and self.session.job is None,
            tip=REPAIR_TIP,
        )
        self.command(
            "&Keep as baseline…",
            partial(ask_to_keep_baseline, self.main, self.session),
            when=lambda: self.session.study and self.session.study.plan and not self.session.job,
            tip=KEEP_TIP,
        )
        reconcile = partial(self.context.view_requested.emit, ReconciliationView)
        self.command("&Show the reconciliation", reconcile, when=lambda: self.session.study)

    def refresh(self, change: Change) -> None:
        if not change & ~UNSEEN:
            return
        super().refresh(change)
        study = self.session.study
        name = month_name(study, len(study.closed) + 1) if study else "the month"
        self._close.setText(f"&Close {name}…")
        self._close.setIconText("Close month")

    def close_month(self, actuals: Path | None = None) -> None:
        self.open_month(len(self.session.require_project().study.closed) + 1, actuals)

    def open_month(self, period: int, actuals: Path | None = None) -> None:
        """Open the routine on the first open period, or on a closed one to correct it.

        It starts by reading the file of `actuals`, if there is one.
        """
        show, failed = partial(self._build_dialog, actuals), partial(show_failure, self.main)
        self.controller.begin(period, show, failed)

    def _build_dialog(self, actuals: Path | None, digging: "MonthDigging") -> None:
        from workbench.gui.month_end.dialog import MonthEndDialog

        def build_and_open() -> Steps:
            yield from dialog.build()
            if self.dialog is None:
                self._open(dialog, actuals)
            else:  # it was asked for twice
                dialog.deleteLater()

        dialog = MonthEndDialog(self.main, self.context, self.controller, digging)
        self.context.run_steps(dialog, build_and_open())

    def _open(self, dialog: "MonthEndDialog", actuals: Path | None) -> None:
        self.dialog = dialog
        dialog.accepted.connect(partial(self._show_recorded, dialog.period, dialog.is_correction))
        dialog.finished.connect(lambda: setattr(self, "dialog", None))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        if actuals is not None:
            dialog.read_actuals(actuals)

    def take_dropped(self, paths: list[Path]) -> bool:
        """Start to close a month from a file of actuals among `paths`. Return whether one is."""
        found = [path for path in paths if _holds_actuals(path)]
        if not found or any(path.name == "mine.toml" for path in paths):
            return False
        if self.controller.can_close:
            self.close_month(found[0])
        else:
            message = f"{found[0].name} holds actuals. Drop it once the mine is open and planned."
            self.context.status_message.emit(message)
        return True

    def _list_closed_months(self) -> None:
        self._closed_months.clear()
        study = self.session.require_project().study
        for period in range(len(study.closed), 0, -1):
            text = f"Month {study.settings.plan.period_name(period)}…"
            self._closed_months.addAction(text, partial(self.open_month, period, None))

    def _show_recorded(self, period: int, is_correction: bool) -> None:
        study, path = self.session.require_project().study, self.session.path
        self.session.set_focus(
            period=period if is_correction else period + 1, selection=frozenset()
        )
        kept = f", and saved {path.name}." if path else ". Save the project to keep this."
        done = "Corrected" if is_correction else "Closed"
        self.context.status_message.emit(f"{done} {month_name(study, period)}{kept}")


def _holds_actuals(path: Path) -> bool:
    """Return whether a file is one of actuals, by its keys or, if it is unreadable, its name."""
    if path.suffix.lower() != ".toml":
        return False
    try:
        return bool(KEYS_OF_ACTUALS & tomllib.loads(path.read_text("utf-8-sig")).keys())
    except (OSError, ValueError):
        return "actual" in path.name.casefold()
