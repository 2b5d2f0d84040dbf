"""The model against the weighbridge and the laboratory, and the offer to remove a bias."""

import numpy as np

from workbench.exchange.exports.period_column import with_unit
from workbench.exchange.reports.reconciliation_tables import MODEL_NOTE
from workbench.gui.context import AppContext
from workbench.gui.theme import DELIVERED, REJECTED
from workbench.gui.views.model.reviser import SettingsReviser
from workbench.gui.views.reconciliation.page import ReconciliationPage, ShownMonths, SideTable
from workbench.gui.widgets.cell_table import number
from workbench.gui.widgets.controls import Choice, button, paragraph
from workbench.gui.widgets.layouts import (
    SPACE,
    Grow,
    control_row,
    panel,
    side_by_side,
    tight_column,
)
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.study.month_end.bias import bias_in_words, offered_adjustment, with_adjustment
from workbench.study.month_end.model_check import ModelCheck, combined, model_checks
from workbench.study.study import Study

TONNES = ""  # among the qualities' names, none of which is empty
APPLY_TIP = (
    "Puts this under Settings ▸ Adjustment, and repairs the plan. No closed month changes, and "
    "Undo takes it back."
)


class ModelCheckPage(ReconciliationPage):
    """The figures of the shown months, and one figure's difference in every closed month."""

    title = "Model and measured"

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.reviser = SettingsReviser(self, context, repairs=True)
        self.finding, self.offer = paragraph(), button("", self._apply, APPLY_TIP)
        self.figure, self.chart = Choice("Figure", self.redraw), PeriodChart()
        self.chart.period_chosen.connect(lambda period: context.session.set_focus(period=period))
        self.table = SideTable("Model and measured")
        self.remark = paragraph(MODEL_NOTE, "faint", padding=8)
        drawn = panel(control_row(self.figure, SPACE), Grow(self.chart))
        both = side_by_side(Grow(drawn), panel(Grow(self.table), self.remark))
        tight_column(self, control_row(Grow(self.finding), self.offer), Grow(both))

    def draw(self, shown: ShownMonths) -> None:
        study, checks = shown.study, model_checks(shown.study.closed)
        self.finding.setText(" ".join(bias_in_words(study)))
        offered = offered_adjustment(study)
        self.offer.setVisible(offered is not None)
        if offered is not None:  # a button takes a single & for the mark of its key
            self.offer.setText(f"Apply to the forecast:\n{offered.in_words}".replace("&", "&&"))
        check = combined([checks[period - 1] for period in shown.periods])
        self.table.show_rows(["", "Model", "Measured", "Difference"], _rows(study, check))
        self.remark.setFixedWidth(self.table.width())
        titles = {TONNES: "Clean tonnes"} | {name: name for name in study.blocks.quality}
        self._draw_chart(study, checks, self.figure.offer(titles, self.figure.last_chosen))
        self.chart.mark(shown.period)

    def _draw_chart(self, study: Study, checks: list[ModelCheck], name: str) -> None:
        chart, adjustment = self.chart, study.settings.adjustment
        if name == TONNES:
            gaps = np.array([100 * (check.clean_t.ratio - 1) for check in checks])
            unit, in_force = "% of the model", 100 * (adjustment.tonnes_factor - 1)
        else:
            gaps = np.array([check.of(name).difference for check in checks])
            unit, in_force = with_unit(study.settings, name), adjustment.quality.get(name, 0.0)
        chart.month = study.settings.plan.month
        chart.begin(self.context.theme, "Measured less model", unit, range(1, len(checks) + 1))
        chart.add_bars("Difference", np.nan_to_num(gaps).round(6), DELIVERED)
        if in_force:
            chart.add_limit("Adjustment", in_force, REJECTED)
        chart.finish()

    def _apply(self) -> None:
        study = self.context.session.study
        if study is not None and (offered := offered_adjustment(study)) is not None:
            self.reviser.propose("applying the bias", with_adjustment(study.settings, offered))


def _rows(study: Study, check: ModelCheck) -> list[list[str]]:
    tonnes = check.clean_t
    share = "–" if np.isnan(tonnes.ratio) else f"{100 * (tonnes.ratio - 1):+z.1f} %"
    rows = [["Clean t", number(tonnes.model), number(tonnes.measured), share]]
    for name, of in check.quality.items():
        gap = f"{of.difference:+z,.2f}" if of.is_measured else "–"
        title = with_unit(study.settings, name)
        rows.append([title, number(of.model, 2), number(of.measured, 2), gap])
    return rows
