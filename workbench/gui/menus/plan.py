"""Runs, accepting, and planning the rest of the mine."""

from functools import partial

from workbench.gui.menus.base import Menu
from workbench.gui.views.run import commands
from workbench.gui.views.run.report import ReportView
from workbench.gui.views.run.view import RunView
from workbench.gui.widgets.controls import tooltip
from workbench.schedule.infeasibility import Infeasibility
from workbench.service.session import Change

START_RUN_TIP = (
    "Steer the next few months yourself: set when each column may be dug, see the plan that "
    "follows, and accept it. (Ctrl+R)"
)


class PlanMenu(Menu):
    """The menu of runs and planning. It also brings a new run or infeasibility to the front."""

    heading = "&Plan"

    def build(self) -> None:
        self._run_from: int | None = None
        self._infeasibility: Infeasibility | None = None
        self._add_run_commands()
        self.addSeparator()
        self._add_accepting()
        self.addSeparator()
        session = self.session
        self._plan = self.command(
            "&Plan the mine", self.workflow.plan, "F5", lambda: session.study, tool="Plan"
        )
        self.command("S&top solving", self.workflow.stop, "Esc", lambda: session.job)

    def _add_run_commands(self) -> None:
        session, runs = self.session, self.context.runs
        self.command(
            "Start a &run", runs.start, "Ctrl+R", lambda: not session.run and runs.can_start, "Run"
        ).setToolTip(tooltip(START_RUN_TIP))
        self.actions()[-1].setIconText("Start a run")
        self.command("&Solve the run", runs.solve, "F6", lambda: session.run)
        self._auto = self.command(
            "Solve each &edit", lambda: runs.set_auto_solve(not runs.auto_solve)
        )
        self._auto.setCheckable(True)
        self.command("&Discard the run", runs.discard, "", lambda: session.run)
        export = partial(commands.export_programme, self.main, self.context)
        self.command("Export the run's &LP…", export, "", lambda: session.run)

    def _add_accepting(self) -> None:
        session, offered = self.session, partial(commands.offered_periods, self.context)
        accept, accept_some, reopen = (
            partial(command, self.main, self.context)
            for command in (commands.accept, commands.accept_some, commands.reopen)
        )
        self.command(
            "&Accept the run", accept, "Ctrl+Return", lambda: session.run and offered(), "Accept"
        )
        self.command("Accept t&hrough month…", accept_some, when=offered)
        self.command(
            "Re&open from month…", reopen, when=lambda: session.study and session.study.accepted
        )

    def refresh(self, change: Change) -> None:
        if not change & (Change.STUDY | Change.JOB | Change.FILE):
            return
        super().refresh(change)
        study = self.session.study
        text = "Plan the rest" if study and study.accepted else "Plan the mine"
        self._plan.setText(f"&{text}")
        self._plan.setIconText(text)
        self._auto.setChecked(self.context.runs.auto_solve)
        self._reveal_new_results()

    def _reveal_new_results(self) -> None:
        run, infeasibility = self.session.run, self.session.infeasibility
        run_from = run.first_period if run else None
        if run_from not in (None, self._run_from):
            self.context.view_requested.emit(RunView)
            self.context.view_requested.emit(ReportView)
            self.session.set_focus(period=run_from, selection=frozenset())
        if infeasibility not in (None, self._infeasibility):
            self.context.view_requested.emit(ReportView)
        self._run_from, self._infeasibility = run_from, infeasibility
