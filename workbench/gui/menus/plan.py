"""Starting and stopping a solve."""

from workbench.gui.menus.base import Menu


class PlanMenu(Menu):
    heading = "&Plan"

    def build(self) -> None:
        session = self.session
        self.command(
            "&Plan the mine",
            self.workflow.plan,
            "F5",
            lambda: session.study and not session.task,
            tool="Plan",
        )
        self.command("&Cancel", self.workflow.cancel, "Esc", lambda: session.task)
