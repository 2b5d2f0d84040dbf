"""The second step: the shipment, the stockpile and the waste, each beside its planned figure."""

import math
from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from workbench.errors import InputError, Problem
from workbench.exchange.actuals.measured import checked_coal
from workbench.gui.month_end.typed_figures import typed_figure
from workbench.gui.widgets.cell_table import number
from workbench.gui.widgets.controls import button, label, paragraph
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, panel, scrolling, tight_column
from workbench.gui.wording import quality_title
from workbench.settings.plant import HEAVIEST_CUT, LIGHTEST_CUT
from workbench.study.month_end.actuals import Actuals, MeasuredCoal, MeasuredPlant, Tickets
from workbench.study.month_end.as_planned import (
    actuals_as_planned,
    piles_as_planned,
    plant_as_planned,
)
from workbench.study.month_end.heaps import measured
from workbench.study.study import Study

HOW = (
    "Type what was weighed, assayed or surveyed, and leave the rest blank. A blank is worked out "
    "from the model, and is never recorded as measured. A blank stockpile is taken to be empty."
)
OF_PILES = "A blank pile follows from the plan and from what was dug."
ABREAST = 3  # forms
FIELD_WIDTH = 110  # pixels
SHOWN_DECIMALS = 3  # of a figure that was read from a file, which keeps all of its own


class FigureField(QLineEdit):
    """A field for one measured figure. A blank one was not measured."""

    def __init__(self, title: str, may_be_negative: bool = False) -> None:
        super().__init__(placeholderText="not measured", alignment=Qt.AlignmentFlag.AlignRight)
        self.setAccessibleName(title)
        self.setFixedWidth(FIELD_WIDTH)
        self._may_be_negative = may_be_negative
        self._given: tuple[str, float | None] = ("", None)

    def show_value(self, value: float | None) -> None:
        text = "" if value is None else f"{value:.{SHOWN_DECIMALS}f}".rstrip("0").rstrip(".")
        self._given = text, value
        self.setText(text)

    def value(self) -> float | None:
        """Return the figure. Raises InputError for text that is none."""
        if self.text() == self._given[0]:
            return self._given[1]
        return typed_figure(self.text(), self.accessibleName(), self._may_be_negative)


class FigureForm(QWidget):
    """A heading over rows of a title, the planned figure and a field for the measured one."""

    edited = Signal()

    def __init__(self, heading: str) -> None:
        super().__init__()
        self._heading, self._grid = heading, QGridLayout(self)
        self._grid.setHorizontalSpacing(14)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._add_row(
            label(heading, "heading"), label("Planned", "faint"), label("Measured", "faint")
        )

    def add(self, title: str, planned: float | None, is_quality: bool = False) -> FigureField:
        field = FigureField(f"{self._heading}, {title}", may_be_negative=is_quality)
        field.textEdited.connect(self.edited)
        text = number(math.nan if planned is None else planned, 2 if is_quality else 0)
        self._add_row(label(title), label(text), field)
        return field

    def _add_row(self, title: QWidget, *figures: QWidget) -> None:
        row = self._grid.rowCount()
        self._grid.addWidget(title, row, 0)
        for column, part in enumerate(figures, 1):
            self._grid.addWidget(part, row, column, Qt.AlignmentFlag.AlignRight)


class CoalForm(FigureForm):
    """The tonnes of some coal and its qualities, those of the contract first."""

    def __init__(self, heading: str, study: Study, planned: MeasuredCoal) -> None:
        super().__init__(heading)
        self.clean_t = self.add("Clean t", planned.clean_t)
        self.raw_t = self.add("Raw t", planned.raw_t)
        self.quality: Mapping[str, FigureField] = {
            name: self.add(quality_title(name, study.settings), planned.quality.get(name), True)
            for name in dict.fromkeys([*study.settings.contract.quality, *study.blocks.quality])
        }

    def show_coal(self, coal: MeasuredCoal) -> None:
        self.clean_t.show_value(coal.clean_t)
        self.raw_t.show_value(coal.raw_t)
        for name, field in self.quality.items():
            field.show_value(coal.quality.get(name))

    def coal(self) -> MeasuredCoal:
        values = {name: field.value() for name, field in self.quality.items()}
        given = {name: value for name, value in values.items() if value is not None}
        return MeasuredCoal(self.clean_t.value(), self.raw_t.value(), given)


class PlantForm(FigureForm):
    """The wash plant's feed and each seam's cut density."""

    def __init__(self, study: Study, period: int) -> None:
        super().__init__("Wash plant")
        planned = plant_as_planned(study, period)
        self.feed_t = self.add("Feed (raw t)", planned.feed_t)
        self.cut = {
            name: self.add(f"Cut density of seam {name}", planned.cut.get(name), True)
            for name in study.blocks.seam_names
        }
        for field in (self.feed_t, *self.cut.values()):
            field.setPlaceholderText("as planned")

    def show_plant(self, plant: MeasuredPlant) -> None:
        self.feed_t.show_value(plant.feed_t)
        for name, field in self.cut.items():
            field.show_value(plant.cut.get(name))

    def plant(self) -> MeasuredPlant:
        """Return what is typed. Raises InputError for a density that no vessel has."""
        cuts = {name: cut for name, field in self.cut.items() if (cut := field.value()) is not None}
        for name, cut in cuts.items():
            if not LIGHTEST_CUT < cut <= HEAVIEST_CUT:
                message = f"Seam {name} cannot have been washed at a density of {cut:g}."
                raise InputError.of(message, "Give it in t/m³, such as 1.6.")
        return MeasuredPlant(self.feed_t.value(), cuts)


class MeasuredPage(QWidget):
    """Forms side by side, which are blank until the planner or a file fills them."""

    title = "Shipped, stocked and stripped"
    edited, tickets_requested = Signal(), Signal()

    def __init__(self, study: Study, period: int) -> None:
        super().__init__()
        self._study = study
        self.tickets: Tickets | None = None
        shipped, stock = _planned_coal(study, period)
        self.shipped = CoalForm("Shipped", study, shipped)
        self.stock = CoalForm("Stockpile at the end", study, stock)
        waste, (stripped_m3, outside_m3) = FigureForm("Waste"), _planned_waste(study, period)
        self.stripped = waste.add("Stripped (bank m³)", stripped_m3)
        self.outside_dump = waste.add("Outside dump (loose m³)", outside_m3)
        waste.setEnabled(study.model.has_waste)
        self.piles = {
            name: CoalForm(f"Pile {name} at the end", study, planned)
            for name, planned in _planned_piles(study, period).items()
        }
        self.plant = PlantForm(study, period)
        self.plant.setHidden(study.blocks.washability is None)
        for form in (self.shipped, self.stock, waste, self.plant, *self.piles.values()):
            form.edited.connect(self.edited)
        tip = "A train or a ticket on each row, with its tonnes and any assays."
        self.from_tickets = button(
            "A table of trains or tickets…", self.tickets_requested.emit, tip
        )
        self.drop_tickets = button("Remove them", self._remove_tickets)
        self.listed, self.surveyed = label(), label()
        tight_column(
            self,
            control_row(Grow(paragraph(f"{HOW} {OF_PILES}" if self.piles else HOW))),
            control_row(
                "Or take the shipment from:",
                *(self.from_tickets, self.listed, self.drop_tickets, SPACE, self.surveyed),
            ),
            Grow(scrolling(self._abreast(panel(self.plant, waste)))),
        )

    def _abreast(self, last: QWidget) -> QWidget:
        """Return the forms of coal in rows, and then the `last` ones."""
        forms, sheet = [self.shipped, self.stock, *self.piles.values(), last], QWidget()
        grid = QGridLayout(sheet)
        grid.setRowStretch(len(forms), 1)
        for place, form in enumerate(forms):
            corner = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
            grid.addWidget(form, *divmod(place, ABREAST), corner)
        return sheet

    def show_actuals(self, actuals: Actuals) -> None:
        self.show_shipment(actuals.shipped, actuals.tickets)
        self.stock.show_coal(actuals.stock)
        self.plant.show_plant(actuals.plant)
        for name, form in self.piles.items():
            form.show_coal(actuals.piles.get(name, MeasuredCoal()))
        self.stripped.show_value(actuals.stripped_m3)
        self.outside_dump.show_value(actuals.outside_dump_m3)

    def show_shipment(self, coal: MeasuredCoal, tickets: Tickets | None) -> None:
        self.tickets = tickets
        self.shipped.show_coal(coal)
        self.drop_tickets.setVisible(tickets is not None)
        self.listed.setText(
            f"{len(tickets.name):,} listed, of {tickets.clean_t.sum():,.0f} t" if tickets else ""
        )

    def show_survey(self, is_surveyed: bool) -> None:
        self.stripped.setPlaceholderText("as surveyed" if is_surveyed else "not measured")
        self.surveyed.setText("The surveyed surface gives the waste." if is_surveyed else "")

    def filled_in(self, actuals: Actuals, warnings: list[Problem]) -> Actuals:
        """Return the actuals with this page's figures. Raises InputError for impossible ones."""
        shipped = self._checked("shipped", self.shipped, warnings)
        stock = self._checked("stock", self.stock, warnings)
        piles = {
            name: self._checked("pile", form, warnings, name) for name, form in self.piles.items()
        }
        if shipped.clean_t is None and shipped.raw_t is None:
            message = "No shipped tonnes are given, so the coal dug less the gain in stock is used."
            warnings.append(Problem(message, "Give them in step 2.", severity="warning"))
        return replace(
            actuals,
            shipped=shipped,
            stock=stock,
            piles={name: coal for name, coal in piles.items() if coal != MeasuredCoal()},
            tickets=self.tickets,
            plant=self.plant.plant(),
            stripped_m3=self.stripped.value(),
            outside_dump_m3=self.outside_dump.value(),
        )

    def _checked(
        self, section: str, form: CoalForm, warnings: list[Problem], pile: str = ""
    ) -> MeasuredCoal:
        found: list[Problem] = []
        coal = checked_coal(self._study, section, form.coal(), found, pile)
        place = {"shipped": "the shipment", "stock": "the stockpile"}.get(section, f"pile {pile}")
        if errors := [replace(of, column=place) for of in found if of.severity == "error"]:
            raise InputError(errors)
        warnings += (
            replace(of, column="", remedy="Give it in step 2, if it was assayed.") for of in found
        )
        return coal

    def _remove_tickets(self) -> None:
        self.show_shipment(MeasuredCoal(), None)
        self.edited.emit()


def _planned_coal(study: Study, period: int) -> tuple[MeasuredCoal, MeasuredCoal]:
    """Return the shipment and the closing stock that were planned for a period."""
    if period <= len(study.closed):
        month = study.closed[period - 1]
        return measured(month.planned_delivery), measured(month.planned_stock)
    planned = actuals_as_planned(study)
    return planned.shipped, planned.stock


def _planned_piles(study: Study, period: int) -> dict[str, MeasuredCoal]:
    """Return what each of the mine's piles was planned to hold at a period's end, by name."""
    planned = dict.fromkeys((pile.name for pile in study.settings.pile), MeasuredCoal())
    if period <= len(study.closed):
        held = {pile.name: pile.planned for pile in study.closed[period - 1].piles}
    else:
        held = piles_as_planned(study) if planned else {}
    return planned | {name: measured(heap) for name, heap in held.items() if name in planned}


def _planned_waste(study: Study, period: int) -> tuple[float | None, float | None]:
    """Return the bank m³ to be stripped in a period and the loose m³ to go outside, if known."""
    if period <= len(study.closed):
        waste = study.closed[period - 1].waste
        return (waste.planned_m3, waste.planned_outside_m3) if waste else (None, None)
    if study.waste is None or period >= len(study.waste.stripped_m3):
        return None, None
    return float(study.waste.stripped_m3[period]), float(study.waste.outside_dump_m3[period])
