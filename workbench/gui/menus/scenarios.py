"""Named scenarios and sweeps."""

from functools import partial

from PySide6.QtGui import QActionGroup

from workbench.gui.menus.base import Menu
from workbench.gui.views.scenarios.commands import ScenarioCommands
from workbench.gui.views.scenarios.sweep_view import SweepView
from workbench.gui.views.scenarios.view import ScenariosView


class ScenariosMenu(Menu):
    """The menu that manages scenarios and sweeps, and lists the scenarios to switch between."""

    heading = "S&cenarios"

    def build(self) -> None:
        self.commands = commands = ScenarioCommands(self.main, self.context)
        session, sweeps = self.session, self.workflow.sweeps
        self.command(
            "&Copy the scenario…",
            commands.copy,
            "Ctrl+D",
            lambda: session.study,
            tip="Start another version of the mine, to change and compare.",
        )
        self.command("&Rename…", commands.rename, when=lambda: session.study)
        self.command("&Delete", commands.delete, when=commands.has_several)
        self.addSeparator()
        self.command("Com&pare", partial(self.context.view_requested.emit, ScenariosView))
        self.command(
            "&Sweep a setting",
            partial(self.context.view_requested.emit, SweepView),
            tip="Plan once for each of several values of one setting.",
        )
        self.command("S&top the sweep", sweeps.stop, when=lambda: sweeps.job)
        self.addSeparator()
        self.names = QActionGroup(self)
        self.aboutToShow.connect(self.list_scenarios)

    def list_scenarios(self) -> None:
        for action in self.names.actions():
            self.names.removeAction(action)
            self.removeAction(action)
            action.deleteLater()
        project = self.session.project
        for name in project.scenarios if project else ():
            switch = partial(self.workflow.scenarios.switch, name)
            action = self.addAction(name.replace("&", "&&"), switch)
            action.setCheckable(True)
            action.setChecked(project is not None and name == project.current)
            self.names.addAction(action)
