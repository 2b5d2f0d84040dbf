"""How far to trust the stated risk, and where the next holes would narrow it most."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform
from PySide6.QtWidgets import QVBoxLayout

from workbench.deposit.grid import Grid
from workbench.deposit.survey import Survey
from workbench.exchange.exports.drill_table import drill_table
from workbench.gui.background import BackgroundWorker
from workbench.gui.colour_scales import SANDS, plain_ramp
from workbench.gui.theme import REJECTED
from workbench.gui.views.base import View
from workbench.gui.widgets.controls import Choice, button, label, paragraph
from workbench.gui.widgets.figure_table import FigureTable
from workbench.gui.widgets.layouts import (
    SPACE,
    Grow,
    control_row,
    fill,
    panel,
    scrolling,
    side_by_side,
)
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import MAP_AXES, Plot
from workbench.progress import Progress
from workbench.schedule.explanation.words import capital
from workbench.service.session import Change
from workbench.study.results.drill_sites import USUAL_HOLES, DrillSites, drill_sites
from workbench.study.results.trust import Trust, risk_remarks, trust_in_risk
from workbench.study.study import Study

HOLE_COUNTS = (3, USUAL_HOLES, 10, 20)
SIDE_WIDTH = 400  # pixels, which the table's columns need
MARK_SIZE = 17  # pixels, which holds a number of two digits


@dataclass(frozen=True, eq=False)
class _RiskFigures:
    """What the view shows, as it is worked out off the window's thread."""

    trusts: list[Trust]
    sites: DrillSites | None
    note: str  # on the table of holes


class RiskView(View):
    """A map and a table of the best new holes, beside the cross-validation of the old ones."""

    title = "Risk"

    def build(self, layout: QVBoxLayout) -> None:
        self.sites: DrillSites | None = None
        self._extent = QRectF()
        self.work = BackgroundWorker(self)
        self.work.ready.connect(self._show)
        self.count = Choice("New holes", lambda _: self._show())
        self.count.offer({count: f"{count} holes" for count in HOLE_COUNTS}, USUAL_HOLES)
        self.plot, self.legend, self.table = Plot(to_scale=True), Legend(), FigureTable()
        self.plot.hovered.connect(self._describe)
        self.note, self.trust = paragraph(role="faint"), paragraph()
        self.doubts = paragraph(role="caution")
        words = self.note, label("How far to trust the risk", "heading"), self.doubts, self.trust
        side = panel(self.table, Grow(scrolling(panel(*map(control_row, words), SPACE))))
        side.setFixedWidth(SIDE_WIDTH)
        fit = button("Fit", self.plot.fit, "Show the ground in which a hole would help")
        row = control_row("Where to drill", self.count, fit, Grow(self.legend))
        fill(layout, row, Grow(side_by_side(Grow(self.plot), side)))

    def why_empty(self, study: Study) -> str:
        if not (study.settings.contract.quality or study.settings.heat_limits):
            return "The contract limits no quality, so no delivery can break it."
        if study.errors is None or study.model.terrain is None:
            return "\n".join(risk_remarks(study))
        return ""

    def refresh(self, study: Study, change: Change) -> None:
        self._show()

    def _show(self) -> None:
        if (study := self.session.study) is None or study.model.terrain is None:
            return
        key = study.mine, study.model, study.plan, self.count.value
        figures = self.work.ask(key, partial(_figures, study, self.count.value))
        if figures is None:  # what was last drawn stays meanwhile
            self.note.setText(self.work.failure or "Ranking the places…")
            return
        self.sites, trusts = figures.sites, figures.trusts
        self.note.setText(figures.note)
        found = [f"{capital(trust.subject)}: {trust.in_words}" for trust in trusts]
        self.trust.setText("\n".join([*found, *risk_remarks(study)]))
        doubts = [f"{capital(trust.subject)}: {trust.doubt}" for trust in trusts if trust.doubt]
        self.doubts.setText("\n".join(doubts))
        self.doubts.setVisible(bool(doubts))
        self.table.show_columns(drill_table(self.sites) if self.sites else [])
        rows = min(self.table.figures.rowCount(), USUAL_HOLES)
        heading_height = self.table.horizontalHeader().sizeHint().height()
        self.table.setFixedHeight(heading_height + rows * self.table.rowHeight(0) + 2)
        self.plot.reset(self.context.theme, *MAP_AXES)
        self.legend.show_keys(None)
        if self.sites is not None and isinstance(study.mine.source, Survey):
            self._draw_map(self.sites, study.model.terrain.grid, study.mine.source)

    def _draw_map(self, sites: DrillSites, grid: Grid, survey: Survey) -> None:
        theme, percent = self.context.theme, np.full((grid.rows, grid.columns), np.nan)
        percent[grid.index(sites.row, sites.column)] = (100 * sites.alone).round(2)
        scale = plain_ramp("Narrower by one hole (%)", percent, SANDS)
        pixels = scale.colours(percent) * np.isfinite(percent)[..., None]
        x, y = grid.to_world(np.array([0, grid.along_m, 0]), np.array([0, 0, grid.across_m]))
        turned = QTransform(x[1] - x[0], y[1] - y[0], x[2] - x[0], y[2] - y[0], x[0], y[0])
        self.plot.add_image(pixels).setTransform(turned)
        self.plot.add_dots(*survey.holes.collar_points.T, size=5, pen="w", brush="k")
        x, y = sites.x[sites.chosen], sites.y[sites.chosen]
        self.plot.add_dots(x, y, size=MARK_SIZE, pen="w", brush=REJECTED)
        for number, (east, north) in enumerate(zip(x, y, strict=True), 1):
            self.plot.add_text(str(number), east, north, "#ffffff", anchor=(0.5, 0.5))
        keys = [Swatch("Drill hole", theme.ink, "dot"), Swatch("New hole", REJECTED)]
        self.legend.show_keys(scale, keys)
        seen = np.column_stack([sites.x, sites.y])[sites.in_sight()]
        rim_m = max(grid.along_m, grid.across_m)
        extent = QRectF(*(seen.min(axis=0) - rim_m), *(np.ptp(seen, axis=0) + 2 * rim_m))
        if extent != self._extent:
            self._extent = extent
            self.plot.fit(extent)

    def _describe(self, point: QPointF) -> None:
        if (sites := self.sites) is not None:
            at = np.hypot(sites.x - point.x(), sites.y - point.y()).argmin()
            self.context.status_message.emit(
                f"A hole in column {sites.column[at]}, row {sites.row[at]} would make the likely "
                f"ranges {100 * sites.alone[at]:.1f} % narrower."
            )


def _figures(study: Study, holes: int, _: Progress) -> _RiskFigures:
    from workbench.exchange.reports.risk_tables import drilling_note

    sites, note = drill_sites(study, holes), "No hole would make the coming deliveries surer."
    if sites is not None:
        note = drilling_note(study, sites)
    elif study.plan is None or study.plan.periods <= len(study.closed):
        note = "Places for new holes are ranked once there is a plan."
    return _RiskFigures(trust_in_risk(study), sites, note)
