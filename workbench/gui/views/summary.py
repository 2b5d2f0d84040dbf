"""The mine's name and the plan's totals, in one strip."""

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QVBoxLayout

from workbench.gui.views.base import View
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.wording import warnings_of
from workbench.service.session import Change
from workbench.study.state import Study

FIGURES = {
    "Sold": "Clean tonnes delivered over the whole plan.",
    "Rejected": "Clean tonnes that no delivery could take.",
    "Periods": "The length of the plan.",
    "Upper bound": "No plan that keeps the rules sells more.",
    "Of the bound": "The tonnes sold, as a share of the upper bound.",
}


class SummaryView(View):
    title = "Summary"
    watches = Change.TASK

    def build(self, layout: QVBoxLayout) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        grid = QGridLayout()
        grid.setContentsMargins(10, 4, 16, 4)
        grid.setHorizontalSpacing(32)
        grid.setVerticalSpacing(0)
        self.name = label(role="figure", yielding=True)
        self.contents = label(role="faint")
        self.caution = label(role="caution", yielding=True)
        grid.addWidget(self.name, 0, 0, 1, 2)
        grid.addWidget(self.contents, 1, 0)
        grid.addWidget(self.caution, 1, 1)
        grid.setColumnStretch(1, 1)
        self.figures = {caption: label(role="figure") for caption in FIGURES}
        for column, (caption, value) in enumerate(self.figures.items(), 2):
            value.setToolTip(tooltip(FIGURES[caption]))
            grid.addWidget(value, 0, column)
            grid.addWidget(label(caption, "faint"), 1, column)
        layout.addLayout(grid)

    def refresh(self, study: Study, change: Change) -> None:
        blocks, warnings = study.blocks, len(warnings_of(study))
        self.name.setText(study.settings.name)
        self.contents.setText(f"{len(blocks):,} blocks, {blocks.clean_t.sum():,.0f} clean t")
        cautions = {
            "Made-up data": study.settings.made_up,
            "Failed: see Messages": self.session.failure is not None,
            f"{warnings} warning{'s' * (warnings > 1)} in Messages": warnings,
        }
        self.caution.setText("  ·  ".join(text for text, holds in cautions.items() if holds))
        for value, text in zip(self.figures.values(), _figures(study), strict=True):
            value.setText(text)


def _figures(study: Study) -> list[str]:
    plan, book = study.plan, study.ledger
    if plan is None or book is None:
        return ["–"] * len(FIGURES)
    return [
        f"{book.sold_t:,.0f} t",
        f"{book.rejected_t:,.0f} t",
        f"{plan.periods}",
        f"{plan.bound_t:,.0f} t",
        f"{100 * book.sold_t / plan.bound_t:.1f} %" if plan.bound_t > 0 else "–",
    ]
