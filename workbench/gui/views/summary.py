"""The mine's name, which periods are decided, and the plan's totals, in one strip."""

from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QVBoxLayout

from workbench.gui.month_end.banner import FlagBanner
from workbench.gui.views.base import DockArea, View
from workbench.gui.views.run.phrases import count, first_to_last
from workbench.gui.widgets.column_meanings import meaning_of
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.wording import money
from workbench.problem_groups import grouped
from workbench.service.session import Change
from workbench.study.results.accounts import accounts, gap
from workbench.study.results.bound import bound_assumes, has_bound
from workbench.study.sense import check_sense, doubts
from workbench.study.study import Study

STANDING = {
    "Closed": "Months that are over. Their figures are actuals, which Reconciliation compares.",
    "Accepted": "Months that are decided. Only Reopen or Undo takes them back.",
    "Flagged": "Accepted months that no longer hold. They stay as they are until repaired.",
    "Forecast": "Months that are planned and not yet decided. Steer them in the Plan view.",
}
CONTENTS = "The coal blocks still to be mined as month 1 begins, and their tonnes."
BOUND, GAP = "Upper bound", "Gap"
CLOSER_BOUND = "Planning afresh (F5) proves a closer one."
PENDING = "…"
FIGURES = {
    "Sold": meaning_of("sold_t"),
    "Rejected": meaning_of("rejected_t"),
    "On piles": meaning_of("left_on_piles_t"),
    BOUND: "No plan that keeps the rules sells more.",
    GAP: "The share of the upper bound that is not sold. No plan can gain more than this.",
    "Areas a month": "The mean number of working areas: separate places in which coal is dug for "
    "sale, each of which takes one loader.",
    "Loader moves": "Working areas that touch none of the month before, over the whole plan.",
    "Margin": "Revenue less cost, as given under Settings ▸ Price and Costs.",
}


class SummaryView(View):
    """The strip of totals at the top of the window."""

    title = "Summary"
    place = DockArea.TOP
    watches = Change.JOB | Change.SCENARIOS

    def build(self, layout: QVBoxLayout) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        grid = QGridLayout()
        grid.setContentsMargins(10, 4, 16, 4)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(0)
        self.name = label(role="figure", yielding=True)
        self.contents = label(role="faint", tip=CONTENTS)
        self.caution = label(role="caution", yielding=True)
        grid.addWidget(self.name, 0, 0, 1, 2)
        grid.addWidget(self.contents, 1, 0)
        grid.addWidget(self.caution, 1, 1)
        grid.setColumnStretch(1, 1)
        self.standing = {caption: label(role="figure") for caption in STANDING}
        self.figures = {caption: label(role="figure") for caption in FIGURES}
        rule = QFrame(frameShape=QFrame.Shape.VLine, frameShadow=QFrame.Shadow.Sunken)
        grid.addWidget(rule, 0, 2 + len(STANDING), 2, 1)
        self._captions = {caption: label(caption, "faint") for caption in STANDING | FIGURES}
        for place, (caption, value) in enumerate((self.standing | self.figures).items()):
            column = place + (3 if caption in FIGURES else 2)  # the figures follow the rule
            for part in (value, self._captions[caption]):
                part.setToolTip(tooltip((STANDING | FIGURES)[caption]))
            grid.addWidget(value, 0, column)
            grid.addWidget(self._captions[caption], 1, column)
        layout.addLayout(grid)
        self.banner = FlagBanner(self.context)
        layout.addWidget(self.banner)

    def refresh(self, study: Study, change: Change) -> None:
        blocks, warnings = study.blocks, len(grouped(study.warnings))
        project, infeasibility = self.session.project, self.session.infeasibility
        scenario = f"{project.current} · " if project and len(project.scenarios) > 1 else ""
        self.name.setText(scenario + study.settings.name)
        self.contents.setText(
            f"{len(blocks):,} blocks, {blocks.clean_t.sum():,.0f} {blocks.stage} t"
        )
        cautions = {
            "Made-up data": study.settings.made_up,
            "Unlikely figures: see Input": doubts(check_sense(study)),
            "No plan: see Report": infeasibility and self.session.failure,
            "No plan: see Changes": infeasibility and not self.session.failure,
            "Failed: see Messages": self.session.failure and not infeasibility,
            f"{count(warnings, 'warning')} in Messages": warnings,
        }
        self.caution.setText("  ·  ".join(text for text, holds in cautions.items() if holds))
        self.caution.setToolTip(tooltip(self.caution.text()))
        closed, accepted, forecast = map(first_to_last, _standing(study))
        spans = [closed, accepted, _flagged(study), forecast]
        values = self.standing | self.figures
        for caption, text in zip(values, [*spans, *_figures(study)], strict=True):
            # A figure that is pending keeps its room, so that the others do not jump.
            values[caption].setMinimumWidth(values[caption].width() if text == PENDING else 0)
            values[caption].setText(text)
            values[caption].setVisible(bool(text))
            self._captions[caption].setVisible(bool(text))
        self._say_what_the_bound_assumes(study)

    def _say_what_the_bound_assumes(self, study: Study) -> None:
        caption = (
            f"Bound, {first_to_last(range(1, study.accepted + 1))} kept"
            if study.accepted
            else BOUND
        )
        self._captions[BOUND].setText(caption)
        assumed = bound_assumes(study, "month") + ("" if has_bound(study) else f" {CLOSER_BOUND}")
        for name in (BOUND, GAP):
            for part in (self.figures[name], self._captions[name]):
                part.setToolTip(tooltip(f"{FIGURES[name]} {assumed}"))


def _standing(study: Study) -> tuple[range, range, range]:
    """Return the periods that are closed, accepted and forecast."""
    closed = range(1, len(study.closed) + 1)
    accepted = range(closed.stop, study.accepted + 1)
    return closed, accepted, range(accepted.stop, study.plan.periods + 1 if study.plan else 0)


def _flagged(study: Study) -> str:
    """Return the flagged periods as in "3–5" or, if they are not in one run, as in "4 months"."""
    periods = [flag.period for flag in study.flags]
    if not periods:
        return ""
    run = range(periods[0], periods[-1] + 1)
    return first_to_last(run) if len(run) == len(periods) else f"{len(periods)} months"


def _figures(study: Study) -> list[str]:
    """Return a text for each of `FIGURES`, which is empty if the figure does not apply."""
    plan, ledger, areas = study.plan, study.ledger, study.areas
    if plan is None or ledger is None or areas is None:
        return ["–", "–"] + [""] * (len(FIGURES) - 2)
    # A reopen or a close can leave no proof, but no plan sells more than the coal there is.
    bounded, about = has_bound(study) or plan.whole_life, "" if has_bound(study) else "≤ "
    return [
        f"{ledger.sold_t:,.0f} t",
        f"{ledger.rejected_t:,.0f} t",
        f"{ledger.left_on_piles_t:,.0f} t" if round(ledger.left_on_piles_t) else "",
        f"{plan.bound_t:,.0f} t" if bounded else "",
        f"{about}{100 * gap(plan, ledger.sold_t):.2f} %" if bounded else "",
        f"{areas.count.mean():.1f}",
        f"{areas.loader_moves.sum():,}",
        _margin(study),
    ]


def _margin(study: Study) -> str:
    """Return the margin as text, but not until stripping, often the largest cost, is planned."""
    earned = accounts(study)
    if earned is None:
        return ""
    if study.waste is None and study.model.has_waste:
        return PENDING
    return f"{money(earned.margin.sum())} {study.settings.price.currency}"
