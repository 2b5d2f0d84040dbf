"""What a month gives as it is laid out block by block, and the rules that it still breaks."""

from PySide6.QtWidgets import QPushButton, QWidget

from workbench.gui.context import AppContext
from workbench.gui.views.editing.marked import layout_in_hand
from workbench.gui.views.run import commands
from workbench.gui.views.run.phrases import count, limit_text, month_name
from workbench.gui.widgets.cell_table import number
from workbench.gui.widgets.controls import label, paragraph, tooltip
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, panel, scrolling, tight_column
from workbench.gui.wording import quality_title
from workbench.settings.section import by_period
from workbench.study.results.month_risks import range_and_risk
from workbench.study.runs.month_layout import MonthLayout
from workbench.study.study import Study

HOW = (
    "Click or paint blocks in the Plan to add them, and again to take them away. Shift+drag adds "
    "a box."
)
COMPLETE_TIP = (
    "Pin these blocks to the month. Haulback adds what the month still needs, and repairs the "
    "other months to suit."
)


class LayoutPanel(QWidget):
    """The figures of the month in hand, with the buttons that complete or cancel it."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._session = context, context.session
        self.heading = label(role="heading", yielding=True)
        self.figures, self.flaws = paragraph(), paragraph(role="caution")
        self.complete, self.cancel = QPushButton("Complete the month"), QPushButton("Cancel")
        self.add_cover = QPushButton("Add blocks in the way")
        self.complete.setToolTip(tooltip(COMPLETE_TIP))
        self.complete.clicked.connect(lambda: commands.complete_layout(context))
        self.cancel.clicked.connect(lambda: commands.cancel_layout(context))
        self.add_cover.clicked.connect(self._add_cover)
        texts = (control_row(part) for part in (self.figures, self.flaws, paragraph(HOW, "faint")))
        buttons = control_row(self.complete, self.add_cover, SPACE, self.cancel)
        body = scrolling(panel(*texts, SPACE))
        tight_column(self, control_row(self.heading), Grow(body), buttons)

    def show_layout(self, study: Study, month: int, layout: MonthLayout) -> None:
        chosen = len(self._session.focus.selection)
        self.heading.setText(f"Laying out {month_name(study, month)}: {count(chosen, 'block')}")
        figures = _figures(study, month, layout)
        if not layout.flaws:
            how = ", with the piles to mend its blend" if layout.needs_piles else ""
            figures.append(f"It keeps all these rules{how}.")
        self.figures.setText("\n".join(figures))
        self.flaws.setText("\n".join(f"• {flaw.text}" for flaw in layout.flaws))
        self.complete.setEnabled(bool(chosen))
        self.add_cover.setEnabled(any(flaw.blocks for flaw in layout.flaws))

    def _add_cover(self) -> None:
        if (layout := layout_in_hand(self._session)) is not None:
            in_the_way = (flaw.blocks for flaw in layout.flaws)
            self._session.set_focus(selection=self._session.focus.selection.union(*in_the_way))


def _figures(study: Study, month: int, layout: MonthLayout) -> list[str]:
    settings, fed = study.settings, layout.with_stock
    all_t, stock_t = round(fed.clean_t[0]), round(fed.clean_t[0] - layout.chosen.clean_t[0])
    lines = [
        f"Clean coal: {all_t - stock_t:,} t + {stock_t:,} t from stock = {all_t:,} t",
        f"To deliver and restock, it needs {layout.least_t:,.0f} to {layout.most_t:,.0f} t",
    ]
    if settings.pile:
        lines.append(
            f"That allows for the piles, which can give {layout.piles_give_t:,.0f} t or take "
            f"{layout.piles_take_t:,.0f} t"
        )
    for name, limit in settings.contract.quality.items():
        blend = number(fed.quality[name][0], 2)
        lines.append(f"{quality_title(name, settings)}: {blend} (limit {limit_text(limit)})")
    for most in settings.heat_limits:
        pounds = number(fed.lb_per_million_btu[most.key][0], 2)
        lines.append(f"{most.title}: {pounds} (limit ≤ {most.most_lb:g})")
    if fed.clean_t[0] > 0:
        lines += [f"True {risk.name}: {range_and_risk(risk, 0)}" for risk in layout.risks]
    areas = f"Working areas: {layout.areas}"
    if (cap := settings.sequence.max_areas) is not None:
        areas += f" (at most {by_period(cap, month)[-1]:g})"
    return [*lines, areas]
