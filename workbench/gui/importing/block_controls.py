"""The controls that correct the reading of a block model or a reserve table."""

from PySide6.QtWidgets import QTableWidget

from workbench.exchange.blocks.block_preview import BlockPreview
from workbench.exchange.blocks.block_words import MEANINGS
from workbench.exchange.coal_columns import quality_name
from workbench.gui.context import Steps
from workbench.gui.importing.fields import ImportPage, ScrollSafeChoice
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.widgets.layouts import SPACE, control_row, tight_column
from workbench.service.importing.draft import ImportDraft
from workbench.settings.holes import IGNORE

TERMS: dict[str, tuple[str, dict[str | None, str]]] = {  # each key's name and choices
    "length_unit": ("Lengths", {None: "metres", "ft": "feet"}),
    "mass_unit": ("Masses", {None: "tonnes", "short ton": "short tons"}),
    "benches": ("Benches", {None: "Not said", "upward": "Upward", "downward": "Downward"}),
}
QUALITIES = {
    "ash": "Ash",
    "sulfur": "Sulfur",
    "moisture": "Moisture",
    "inherent_moisture": "Inherent moisture",
    "cv": "Calorific value",
}
LIST_WIDTH = 220  # pixels, for the longest meaning


class BlockControls(ImportPage):
    """A bar of the table's units, benches and pit. It also puts a meaning over each column."""

    def __init__(self) -> None:
        super().__init__()
        self.terms = {
            key: ScrollSafeChoice(name, self.term_setter("blocks", key))
            for key, (name, _) in TERMS.items()
        }
        set_pits = self.term_setter("blocks", "pits")
        self.pit = ScrollSafeChoice("Pit", lambda pit: set_pits([pit] if pit else None))
        self._pit_label = label("Pit")
        lengths, masses, benches = self.terms.values()
        parts = "Unmarked lengths", lengths, "and masses", masses, "Benches count", benches
        tight_column(self, control_row(*parts, self._pit_label, self.pit, SPACE))

    def show_reading(self, draft: ImportDraft, preview: BlockPreview) -> None:
        for key, choice in self.terms.items():
            choice.offer(TERMS[key][1], draft.get("blocks", key))
        self.terms["benches"].setEnabled("bench" in preview.meanings)
        pits: dict[str | None, str] = {None: "All, in turn"}
        pits |= {pit: pit for pit in preview.pits}
        self.pit.offer(pits, ", ".join(draft.get("blocks", "pits") or ()) or None)
        for part in (self._pit_label, self.pit):
            part.setVisible(len(preview.pits) > 1 or bool(draft.get("blocks", "pits")))

    def add_meanings(self, grid: QTableWidget, preview: BlockPreview) -> Steps:
        """Add a first row to a grid of the table's rows, with a choice of meaning in each cell."""
        grid.insertRow(0)
        grid.verticalHeader().show()
        grid.setVerticalHeaderLabels(["Means", *[""] * len(preview.rows)])
        for at, column in enumerate(preview.columns):
            set_meaning = self.term_setter("blocks", "columns", column.heading)
            choice = ScrollSafeChoice(f"Meaning of {column.heading}", set_meaning)
            titles, own = {IGNORE: "Not read"} | MEANINGS | QUALITIES, quality_name(column.heading)
            choice.offer(titles | {own: titles.get(own, f"Quality “{own}”")}, column.meaning)
            choice.setEnabled(bool(column.heading))
            grid.setCellWidget(0, at, choice)
            if column.doubt and (heading := grid.horizontalHeaderItem(at)):
                heading.setText(f"⚠ {column.heading}")
                heading.setToolTip(tooltip(column.doubt))
            choice.fit_column(grid, at, LIST_WIDTH)
            yield
