"""The scenarios side by side, with a map of what differs or their curves by period."""

from PySide6.QtWidgets import QSizePolicy, QSplitter, QVBoxLayout, QWidget

from workbench.gui.context import Steps
from workbench.gui.views.base import REDRAW_ALL, View
from workbench.gui.views.scenarios.commands import ScenarioCommands
from workbench.gui.views.scenarios.curves import curves, draw_curves
from workbench.gui.views.scenarios.difference_map import DifferenceMap
from workbench.gui.views.scenarios.table import ScenarioTable
from workbench.gui.widgets.controls import NARROWEST_CHOICE, Choice, button, paragraph
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, panel, stacked
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.service.session import Change
from workbench.study.project import Project
from workbench.study.results.overlay import can_overlay
from workbench.study.study import Study

MAPS = {"sold": "Map: sold or rejected", "timing": "Map: earlier or later"}
CURRENT = ""  # as the base of the differences; no scenario can have this name
ONE_SCENARIO = (
    "There is one scenario. Copy it and change the copy under Settings, or open a point of a "
    "sweep. The two are then compared here."
)
SIDE_WIDTHS = (510, 400)  # pixels at first, for the table and for the picture


class ScenariosView(View):
    """The table of scenarios, beside a map or a chart that compares them."""

    title = "Scenarios"
    watches = Change.SCENARIOS | Change.SEAM | Change.PERIOD

    def build(self, layout: QVBoxLayout) -> Steps:
        self.map = DifferenceMap()
        yield
        self.chart = PeriodChart()
        yield
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.commands = ScenarioCommands(self, self.context)
        switch = self.context.workflow.scenarios.switch
        self._others: list[str] = []  # the scenarios last chosen or current, the latest first
        self.current, self.table = Choice("Current scenario", switch), ScenarioTable()
        self.table.chosen.connect(switch)
        self.delete = button("Delete", self.commands.delete)
        copy, rename = button("Copy…", self.commands.copy), button("Rename…", self.commands.rename)
        self.base = Choice("Differences from", lambda _: self._note_change(Change.SCENARIOS))
        self._base_row = panel(control_row("Differences from", self.base, SPACE))
        figures = panel(Grow(self.table), self._base_row)
        sides = QSplitter(childrenCollapsible=False)
        sides.addWidget(_side((self.current, copy, rename, self.delete), figures))
        sides.addWidget(self._build_picture())
        sides.setSizes(SIDE_WIDTHS)
        layout.addWidget(sides)

    def _build_picture(self) -> QWidget:
        self.shown = Choice("Shown", lambda _: self._draw())
        self.other = Choice("Against", self.compare_with)
        self.seam = Choice("Seam", lambda seam: self.session.set_focus(seam=seam))
        self.hint = paragraph(role="faint", padding=16, centred=True)
        self.map.status_message.connect(self.context.status_message)
        self.chart.period_chosen.connect(lambda period: self.session.set_focus(period=period))
        self.pictures = stacked(self.hint, self.map, self.chart)
        return _side((self.shown, self.other, self.seam), self.pictures)

    def compare_with(self, name: str) -> None:
        """Map the current scenario against the one called `name`."""
        self._remember(name)
        self._draw()

    def refresh(self, study: Study, change: Change) -> None:
        project = self.context.workflow.scenarios.project
        if change & (REDRAW_ALL | Change.SCENARIOS):
            self.current.offer({name: name for name in project.scenarios}, project.current)
            self.delete.setEnabled(self.commands.has_several())
            # The first scenario comes first, since a copy is as a rule judged against its original.
            bases = {name: name for name in project.scenarios} | {CURRENT: "The current scenario"}
            base = self.base.offer(bases, self.base.last_chosen) or project.current
            self._base_row.setVisible(self.commands.has_several())
            self.table.show_project(project, base, self.context.theme)
        if change & (REDRAW_ALL | Change.SCENARIOS | Change.SEAM):
            self._draw()
        elif self.pictures.currentWidget() is self.chart:
            self.chart.mark(self.session.focus.period)

    def _remember(self, name: str) -> None:
        self._others = list(dict.fromkeys([name, *self._others]))

    def _draw(self) -> None:
        project = self.context.workflow.scenarios.project
        self._remember(project.current)
        by_period = curves(project.study)
        offered = MAPS | {key: f"By month: {curve.title}" for key, curve in by_period.items()}
        shown = self.shown.offer(offered, self.shown.last_chosen)
        for choice in (self.other, self.seam):
            choice.setVisible(shown in MAPS and self.commands.has_several())
        if shown in MAPS:
            self.hint.setText(notice := self._draw_map(project, shown == "timing"))
            self.pictures.setCurrentWidget(self.hint if notice else self.map)
        else:
            self.chart.month = project.study.settings.plan.month
            draw_curves(self.chart, by_period[shown], project, self.context.theme)
            self.chart.mark(self.session.focus.period)
            self.pictures.setCurrentWidget(self.chart)

    def _draw_map(self, project: Project, timing: bool) -> str:
        """Draw the map and return an empty text, or return why there can be no map."""
        others = {name: f"vs {name}" for name in project.scenarios if name != project.current}
        if not others:
            return ONE_SCENARIO
        name = next(name for name in (*self._others, *others) if name in others)
        self.other.offer(others, name)
        seams, seam = project.study.blocks.seam_names, self.session.focus.seam
        self.seam.offer({n: f"Seam {title}" for n, title in enumerate(seams)}, seam)
        pair = (project.current, project.study), (name, project.scenarios[name])
        for title, study in pair:
            if study.plan is None:
                return f"{title} has no plan yet. With it as the current scenario, press F5."
        if not can_overlay(pair[0][1], pair[1][1]):
            return "Only one of the two has true coordinates, so they share no map."
        self.map.draw(*pair, seams[seam], timing, self.context.theme)
        return ""


def _side(controls: tuple[QWidget, ...], body: QWidget) -> QWidget:
    for control in controls:
        if isinstance(control, Choice):
            control.setMinimumWidth(NARROWEST_CHOICE)
    return panel(control_row(*controls, SPACE), Grow(body))
