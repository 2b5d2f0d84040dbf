"""One seam's washability, with the current month's cut, and what the plant does month by month."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.exchange.exports.plant_table import seam_table
from workbench.gui.context import Steps
from workbench.gui.views.base import View
from workbench.gui.views.washing.curves_page import ChosenCut, CurvesPage
from workbench.gui.widgets.controls import Choice, paragraph
from workbench.gui.widgets.figure_table import FigureTable
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill, stacked
from workbench.gui.wording import quality_title
from workbench.service.session import Change
from workbench.study.results.washability_curves import curves_of, washed_in
from workbench.study.study import Study

NO_TABLES = (
    "With float-sink tables, the plan chooses what is washed and at which density. "
    "Name their file under Settings ▸ Wash plant."
)


class WashingView(View):
    """The curves or the table of the chosen seam."""

    title = "Washing"
    watches = Change.PERIOD

    def build(self, layout: QVBoxLayout) -> Steps:
        self.curves = CurvesPage()
        yield
        self.table, self.remark = FigureTable(), paragraph(padding=4)
        self.seam, self.page = Choice("Seam", lambda _: self._draw()), Choice("Page")
        pages = stacked(self.curves, self.table)
        self.page.offer(dict(enumerate(["Curves", "By month"])))
        self.page.currentIndexChanged.connect(pages.setCurrentIndex)
        choices = control_row("Seam", self.seam, "Show", self.page, SPACE)
        fill(layout, choices, self.remark, Grow(pages))

    def why_empty(self, study: Study) -> str:
        return NO_TABLES if study.blocks.washability is None else ""

    def refresh(self, study: Study, change: Change) -> None:
        blocks = study.blocks
        names = {seam: blocks.seam_names[seam] for seam in np.unique(blocks.seam).tolist()}
        self.seam.offer(names, self.seam.last_chosen)
        self._draw()

    def _draw(self) -> None:
        study, seam, period = self.session.study, self.seam.value, self.session.focus.period
        if study is None or (fractions := study.blocks.washability) is None:
            return
        blocks, share, cut = study.blocks, np.ones(len(study.blocks)), None
        own = study.washing[seam] if study.washing else None
        if own and study.plan and 1 <= period <= len(own.cut) and own.feed_t[period - 1] > 0:
            ash = own.product.quality[fractions.ash][period - 1] if fractions.ash else np.nan
            cut = ChosenCut(own.cut[period - 1], 100 * own.plant_yield[period - 1], ash)
            share = washed_in(study.plan, period, len(blocks))
        curves = curves_of(blocks, seam, share) or curves_of(blocks, seam, np.ones(len(blocks)))
        if curves is not None:
            title = quality_title(fractions.ash or "ash", study.settings)
            self.curves.draw(self.context.theme, curves, title, cut)
            self.remark.setText(_in_words(study, seam, period, cut, curves.raw_ash))
        months = PeriodColumn("Period", "period", np.arange(1.0, len(own.cut) + 1 if own else 0))
        self.table.show_columns([months, *seam_table(own, study.settings)] if own else [])


def _in_words(study: Study, seam: int, period: int, cut: ChosenCut | None, raw_ash: float) -> str:
    """Return whose curves are drawn, and the month's figures."""

    def at(ash: float) -> str:
        return f" at {ash:.2f} % ash" if np.isfinite(ash) else ""

    month, whole = study.settings.plan.period_name(period), f"the whole seam{at(raw_ash)}"
    if not study.washing or not 1 <= period <= len(study.washing[seam].cut):
        return f"These are the curves of {whole}. A plan adds each month's cut."
    own, row = study.washing[seam], period - 1
    passed = f" {own.bypass_t[row]:,.0f} t bypass the plant." if own.bypass_t[row] >= 1 else ""
    if cut is None:
        return (
            f"Month {month} washes none of this seam, so these are the curves of {whole}.{passed}"
        )
    return (
        f"Month {month} washes {own.feed_t[row]:,.0f} raw t{at(raw_ash)}, whose curves these are. "
        f"A cut at {cut.density:.3f} yields {cut.plant_yield:.1f} %: "
        f"{own.product.clean_t[row]:,.0f} t of product{at(cut.ash)}, and "
        f"{own.discard_t[row]:,.0f} t of discard.{passed}"
    )
