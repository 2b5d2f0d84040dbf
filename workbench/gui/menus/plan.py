"""Steering the plan, accepting it, and planning the rest of the mine afresh."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction

from workbench.gui.context import AppContext
from workbench.gui.menus.base import Menu
from workbench.gui.views.changes.view import ChangesView
from workbench.gui.views.editing.block_commands import BlockCommands
from workbench.gui.views.run import commands
from workbench.gui.views.run.phrases import month_name, span
from workbench.gui.views.run.report import ReportView
from workbench.gui.views.seams.view import SeamsView
from workbench.service.session import Change

IMPROVE_TIP = (
    "Look for a better plan inside your pins, frames and locks. You see what would move and what "
    "it gains before anything changes. (F7)"
)
PLAN_TIP = (
    "Plan all that is not accepted afresh, inside your pins and frames. Many blocks may move."
)
UNSEEN = Change.HOVER | Change.PROGRESS | Change.SKETCH | Change.SWEEP_PROGRESS  # by any command


class PlanMenu(Menu):
    """The menu of edits and planning. It also brings an answer that needs a reply to the front."""

    heading = "&Plan"

    def build(self) -> None:
        self._answers: tuple[object, ...] = (None, None, None)
        for add_commands in (
            self._add_block_commands,
            self._add_month_commands,
            self._add_edit_commands,
            self._add_accepting,
        ):
            add_commands()
            self.addSeparator()
        session = self.session
        self._plan = self.command(
            "&Plan the mine", self.workflow.plan, "F5", lambda: session.study, "Plan", PLAN_TIP
        )
        self.command("S&top solving", self.workflow.stop, "Esc", lambda: session.job)
        export = partial(commands.export_programme, self.main, self.context)
        self.command("E&xport the run's LP…", export, "", lambda: session.run_in_view)

    def _add_block_commands(self) -> None:
        blocks = BlockCommands(self.context, self.main)
        months = self.addMenu("&Send the selection to")
        months.aboutToShow.connect(lambda: blocks.list_months(months))
        self._conditions.append((months.menuAction(), lambda: len(blocks.blocks)))
        for each in blocks.listed:
            text = f"{each.text}\t{each.key}"  # no shortcut, which would take the key from tables
            self.command(text, each.run, when=lambda: len(blocks.blocks), tip=each.tip)
        routes = self.addMenu("Pin it to a pile or the plant")
        routes.aboutToShow.connect(lambda: blocks.list_routes(routes))
        self._conditions.append(
            (routes.menuAction(), lambda: len(blocks.blocks) and blocks.routing)
        )

    def _add_month_commands(self) -> None:
        context, session = self.context, self.session

        def on_month(run: Callable[[AppContext, int], None], keys: str, tip: str) -> QAction:
            return self.command(
                "",
                lambda: run(context, commands.current_month(context)),
                keys,
                lambda: commands.is_forecast(context, commands.current_month(context)),
                tip=tip,
            )

        tip = "Keep its digging and its delivery as they are, whatever else you edit or improve."
        self._lock = on_month(commands.switch_lock, "Ctrl+L", tip)
        self._lay_out = on_month(commands.start_layout, "", commands.LAY_OUT_TIP)
        unlock = partial(commands.unlock_all, context)
        self.command(
            "&Unlock everything", unlock, "", lambda: session.study and session.study.locks
        )

    def _add_edit_commands(self) -> None:
        session, runs = self.session, self.context.runs

        def can_improve() -> bool:
            return runs.can_improve and not session.job and not session.focus.laying_out

        def is_unsolved() -> bool:
            return session.run is not None and not session.run.can_accept

        self.command("&Improve", runs.improve, "F7", can_improve, "Improve", IMPROVE_TIP)
        self.command("&Repair the plan now", runs.solve, "F6", is_unsolved)
        self._auto = self.command(
            "Repair after each &edit", lambda: runs.set_auto_solve(not runs.auto_solve)
        )
        self._auto.setCheckable(True)
        tip = "Keep the plan and your pins. Discard will come back to here."
        self.command("&Keep the edits", runs.keep, "", lambda: session.run, tip=tip)
        tip = "Take back every edit since you last kept them or accepted a month."
        self.command("&Discard the edits", runs.discard, "", lambda: session.run, tip=tip)

    def _add_accepting(self) -> None:
        session, offered = self.session, partial(commands.offered_periods, self.context)
        accept, accept_some, reopen = (
            partial(command, self.main, self.context)
            for command in (commands.accept, commands.accept_some, commands.reopen)
        )
        self._accept = self.command("&Accept", accept, "Ctrl+Return", offered, "Accept")
        self.command("Accept t&hrough month…", accept_some, when=offered)
        self.command(
            "Re&open from month…",
            reopen,
            when=lambda: session.study and session.study.accepted > len(session.study.closed),
        )

    def refresh(self, change: Change) -> None:
        if not change & ~UNSEEN:
            return
        super().refresh(change)
        study, month = self.session.study, commands.current_month(self.context)
        text = "Plan the rest" if study and study.accepted else "Plan the mine"
        self._plan.setText(f"&{text}")
        self._plan.setIconText(text)
        name = month_name(study, month) if study else "the month"
        is_locked = study is not None and month in study.locks.periods
        self._lock.setText(f"Un&lock {name}" if is_locked else f"&Lock {name}")
        self._lay_out.setText(f"La&y out {name} from nothing")
        due = commands.due_periods(self.context)
        self._accept.setText(f"&Accept {span(due)}" if due else "&Accept")
        self._auto.setChecked(self.context.runs.auto_solve)
        self._reveal_new_answers()

    def _reveal_new_answers(self) -> None:
        session, request = self.session, self.context.view_requested.emit
        answers = session.infeasibility, session.offer, session.focus.laying_out
        no_plan, offer, layout = (
            new is not None and new != old for new, old in zip(answers, self._answers, strict=True)
        )
        self._answers = answers
        if no_plan and session.failure is not None:
            request(ReportView)
        elif no_plan or offer or layout:
            request(ChangesView)
        if layout:
            request(SeamsView)
