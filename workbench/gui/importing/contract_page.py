"""The contract, beside the tonnes and qualities that the mine has."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QVBoxLayout, QWidget

from workbench.gui.importing.fields import (
    ImportPage,
    KeyedRows,
    NumberEdit,
    ProposedLabel,
    QuestionLabel,
    form_row,
)
from workbench.gui.importing.quality_kinds import QualityKinds
from workbench.gui.widgets.controls import label, paragraph
from workbench.gui.widgets.layouts import Grow, fill, panel
from workbench.gui.wording import figure, quality_title
from workbench.service.importing.review import ImportReview
from workbench.settings.heat_limits import POLLUTANTS
from workbench.study.proposals import QualityRange, quality_ranges

HEADINGS = ["Quality", "Lowest block", "Mean", "Highest block", "At least", "At most"]


class ContractPage(ImportPage):
    """The page of the mine's name, its delivery and its quality limits."""

    title = "Contract"

    def __init__(self) -> None:
        super().__init__()
        self._ranges: dict[str, QualityRange] = {}
        self.name = QLineEdit()
        self.name.editingFinished.connect(self._rename)
        self.tonnes = {
            key: NumberEdit(name, self.term_setter("contract", key, settles=key), by_period=True)
            for key, name in (("min_t", "Least delivery"), ("max_t", "Most delivery"))
        }
        self.limits = KeyedRows(HEADINGS, self._quality_row)
        self.kinds = QualityKinds(self.term_setter)
        self.per_million_btu = {
            key: NumberEdit(
                f"Most lb of {pollutant.name} per million Btu",
                self.term_setter("contract", "per_million_btu", key, settles="limits"),
            )
            for key, pollutant in POLLUTANTS.items()
        }
        self.proposals = {
            frozenset(ends): ProposedLabel(reason)
            for ends, reason in (
                (("min_t", "max_t"), "a rate that mines the pit in at most 60 months"),
                (("min_t",), "the least, about a fifth under your most"),
                (("max_t",), "the most, about a fifth over your least"),
            )
        }
        self.question = QuestionLabel("It sets none", partial(self.answer, "limits"))
        self.no_qualities = paragraph(
            "The data has no qualities, so the contract is for tonnes alone.", "faint"
        )
        band = form_row(self.tonnes["min_t"], "to", self.tonnes["max_t"], "clean t a month")
        form = QFormLayout()
        form.addRow(label("Mine", "heading"), self.name)
        form.addRow(label("Delivery", "heading"), band)
        form.addRow("", panel(*self.proposals.values()))
        heading = label("Qualities, after the plant", "heading")
        so2, ash = self.per_million_btu.values()
        self._by_heat = panel(
            form_row("In a million Btu, at most", so2, "lb of SO₂ and", ash, "lb of ash")
        )
        tables = Grow(self.limits, 3), self._by_heat, Grow(self.kinds)
        qualities = heading, self.question, self.no_qualities, *tables
        rest = "Bases, capacities, prices and costs follow under Settings."
        fill(QVBoxLayout(self), form, *qualities, paragraph(rest, "faint"))

    def show_review(self, review: ImportReview) -> None:
        draft, study = review.draft, review.study
        if study is not None:
            self._ranges = quality_ranges(study.blocks)
        if not self.name.isModified():
            self.name.setText(draft.get("name") or "")
        for key, field in self.tonnes.items():
            field.show_value(draft.get("contract", key))
        limits = draft.get("contract", "quality") or {}
        self.limits.keep(list(dict.fromkeys([*self._ranges, *limits])))
        for name, (title, *range_, least, most) in self.limits.rows.items():
            if study is not None:
                title.setText(quality_title(name, study.settings))
            spread = self._ranges.get(name)
            values = map(figure, (spread.least, spread.mean, spread.most)) if spread else "–––"
            for shown, text in zip(range_, values, strict=True):
                shown.setText(text)
            least.show_value(limits.get(name, {}).get("min"))
            most.show_value(limits.get(name, {}).get("max"))
        self.kinds.show_qualities(self.limits.rows, draft)
        self._by_heat.setVisible(bool(self.kinds.rows))
        for key, field in self.per_million_btu.items():
            field.show_value(draft.get("contract", "per_million_btu", key))
        for ends, proposal in self.proposals.items():
            proposal.setVisible(ends == draft.proposed & self.tonnes.keys())
        self.question.ask(review.questions.get("limits"))
        self.no_qualities.setVisible(study is not None and not self.limits.rows)

    def _quality_row(self, name: str) -> list[QWidget]:
        setter = partial(self.term_setter, "contract", "quality", name, settles="limits")
        sides = [NumberEdit(f"{name}, {side}", setter(side)) for side in ("min", "max")]
        return [label(quality_title(name)), label(), label(), label(), *sides]

    def _rename(self) -> None:
        if self.name.isModified():
            self.name.setModified(False)
            self.change(lambda draft: draft.with_term(("name",), self.name.text().strip() or None))
