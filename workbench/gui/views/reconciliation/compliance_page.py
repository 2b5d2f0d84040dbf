"""The map and the totals of what was mined as planned, and what was not."""

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from workbench.arrays import Floats
from workbench.exchange.reports.colours import COMPLIANCE
from workbench.exchange.reports.reconciliation_tables import compliance_fields
from workbench.gui.context import AppContext
from workbench.gui.views.reconciliation.page import ReconciliationPage, ShownMonths, SideTable
from workbench.gui.widgets.controls import Choice, paragraph
from workbench.gui.widgets.layouts import Grow, control_row, panel, side_by_side, tight_column
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import MAP_AXES, Plot
from workbench.study.month_end.compliance import coal_compliance, waste_caveat, waste_compliance

if TYPE_CHECKING:
    from workbench.study.month_end.compliance_map import ComplianceMap

WASTE = ""  # among the seams' names, none of which is empty
RIM = 0.06  # of the map's size, left clear round it
MAP_NOTE = "On the map, each colour's area within a block is its share of that block."


class CompliancePage(ReconciliationPage):
    """A map of one seam or of the waste, beside the totals of all coal and waste."""

    title = "Compliance"

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.subject, self.legend = Choice("Map of", self.redraw), Legend(tall=False)
        self.plot, self.table = Plot(to_scale=True), SideTable("Compliance")
        self.remark = paragraph(role="faint", padding=8)
        drawn = panel(control_row(self.subject, self.legend), Grow(self.plot))
        tight_column(self, side_by_side(Grow(drawn), panel(Grow(self.table), self.remark)))

    def draw(self, shown: ShownMonths) -> None:
        from workbench.study.month_end.compliance_map import CLASSES, coal_map, seams_in, waste_map

        months = shown.months
        subjects = {seam: f"Seam {seam}" for seam in seams_in(months)}
        columns = {"Coal\n(raw t)": coal_compliance(months)}
        if any(month.waste for month in months):
            subjects[WASTE] = "Waste"
            columns["Waste\n(bank m³)"] = waste_compliance(months)
        fields = compliance_fields(list(columns.values()), "")
        rows = [[of.name, *(of.shown(at) or "–" for at in range(len(columns)))] for of in fields]
        self.table.show_rows(["", *columns], rows)
        self.remark.setText(f"{waste_caveat(months)} {MAP_NOTE}".strip())
        self.remark.setFixedWidth(self.table.width())
        self.legend.show_keys(None, [Swatch(*key) for key in zip(CLASSES, COMPLIANCE, strict=True)])
        subject = self.subject.offer(subjects or {WASTE: "Coal"}, self.subject.last_chosen)
        self._draw_map(waste_map(months) if subject == WASTE else coal_map(months, subject))

    def _draw_map(self, shapes: "ComplianceMap") -> None:
        theme, points = self.context.theme, shapes.points
        self.plot.reset(theme, *(MAP_AXES if shapes.has_coordinates else ("Column", "Row")))
        for side in ("left", "bottom"):
            self.plot.item.showAxis(side, bool(len(points)))
        if not len(points):
            text = "Nothing is known of where this was mined."
            self.plot.add_text(text, 0, 0, theme.faint_ink, anchor=(0.5, 0.5))
            self.plot.fit(QRectF(-1, -1, 2, 2))
            return
        for layer, (rings, colour) in enumerate(zip(shapes.by_class, COMPLIANCE, strict=True)):
            item = QGraphicsPathItem(_path(rings))
            item.setPen(pg.mkPen(None))
            item.setBrush(pg.mkBrush(colour))
            self.plot.add(item, -layer)
        self.plot.add_lines([np.vstack([of, of[:1]]) for of in shapes.outlines], theme.line, 1)
        rim = RIM * np.ptp(points, axis=0).max()
        self.plot.fit(QRectF(*(points.min(axis=0) - rim), *(np.ptp(points, axis=0) + 2 * rim)))


def _path(rings: list[Floats]) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)  # months of different models can overlap
    for ring in rings:
        path.addPolygon(pg.functions.arrayToQPolygonF(*ring.T))
    return path
