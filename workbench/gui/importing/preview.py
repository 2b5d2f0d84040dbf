"""One file as it is being read, with each guess open to correction."""

from collections import Counter
from functools import partial

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QCheckBox, QTableWidget, QTableWidgetItem, QWidget

from workbench.errors import Problem
from workbench.exchange.blocks.block_preview import BlockPreview
from workbench.exchange.coal_columns import quality_name
from workbench.exchange.holes.hole_columns import LENGTHS
from workbench.exchange.holes.table_preview import ColumnGuess, TablePreview
from workbench.exchange.lines.drawing import Drawing
from workbench.exchange.maps.geometry_contents import GeometrySummary
from workbench.exchange.tables.headings import METRES_IN
from workbench.gui.context import Steps
from workbench.gui.importing.block_controls import QUALITIES, BlockControls
from workbench.gui.importing.fields import ImportPage, ScrollSafeChoice
from workbench.gui.widgets.controls import button, label, paragraph, tooltip
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, panel, tight_column
from workbench.service.importing.draft import (
    FLOAT_SINK,
    HOLE_TABLES,
    MORE,
    NOT_SURFACES,
    OPENING,
    UNUSED,
    ImportDraft,
    ImportItem,
)
from workbench.service.importing.geometry_guesses import layer_attributes
from workbench.service.importing.preview_cache import Preview
from workbench.settings.holes import IGNORE

MEANINGS = {
    IGNORE: "Not read",
    "hole": "Hole name",
    "x": "Easting",
    "y": "Northing",
    "collar": "Collar level",
    "seam": "Seam",
    "from": "Depth from",
    "to": "Depth to",
    "roof": "Roof level",
    "floor": "Floor level",
    "thickness": "Thickness",
    "parting": "Parting",
    "density": "Density",
    "rock": "Rock type",
    "rock_share": "Rock type's percentage",
    "sequence": "Row of a unit",
    "depth": "Hole length, or survey depth",
    "dip": "Hole dip",
    "azimuth": "Hole azimuth",
    **QUALITIES,
    "vm": "Volatile matter",
    "fc": "Fixed carbon",
    "yield": "Yield",
}
UNITS = {"m": "metres", "ft": "feet", "us-ft": "US survey feet"}
CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1257", "gb18030")
AUTOMATIC: dict[str | None, str] = {None: "Automatic"}
TERMS: dict[tuple[str, str], tuple[str, dict[str | None, str]]] = {  # each one's name and choices
    ("holes", "length_unit"): ("Unit of lengths", AUTOMATIC | UNITS),
    ("holes", "decimal_mark"): ("Decimal mark", AUTOMATIC | {".": "Point", ",": "Comma"}),
    ("holes", "encoding"): ("Code page", AUTOMATIC | {page: page for page in CODE_PAGES}),
    ("holes", "dip_from"): (
        "Dips from",
        AUTOMATIC | {"horizontal": "The horizontal", "vertical": "The vertical"},
    ),
    ("holes", "missing_seams"): (
        "Seams not listed",
        AUTOMATIC | {"absent": "Absent", "unknown": "Unknown"},
    ),
}
KINDS = dict.fromkeys((*HOLE_TABLES, MORE), "holes") | {"blocks": "blocks"}  # of bar, by role
OF_THE_LOG = ("seam", "rock", "rock_share", "sequence", "depth", "dip", "azimuth")
OF_THE_HOLE = (IGNORE, "hole", "x", "y", "collar", *OF_THE_LOG)  # of no one seam
MOST_DOUBTS = 2  # written above the table; more would push it out of sight
MOST_VALUES = 12  # of an attribute, which fill about one line
LIST_WIDTH = 190  # pixels, for the longest meaning
ROW_HEIGHT = 24  # pixels, enough for a drop-down list


class FilePreview(ImportPage):
    """The first rows or the layers of one file, with the controls that correct its reading."""

    def __init__(self) -> None:
        super().__init__()
        self._index, self._unsure = 0, list[ColumnGuess]()
        self.question = paragraph(role="caution")
        self.confirm = button("Right as shown", self._confirm)
        self.grid = QTableWidget()
        self.grid.setAccessibleName("Preview")
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.grid.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.grid.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.terms = {
            key: ScrollSafeChoice(name, self.term_setter(*key)) for key, (name, _) in TERMS.items()
        }
        length_unit, mark, code_page, dip_from, missing_seams = self.terms.values()
        self.blocks = BlockControls()
        self.blocks.edited.connect(self.edited)
        self.unit = ScrollSafeChoice("Unit of x and y", partial(self._set_option, "unit"))
        self.z_unit = ScrollSafeChoice("Unit of heights", partial(self._set_option, "z_unit"))
        self.value = ScrollSafeChoice("Values", partial(self._set_option, "value"))
        self._bars = {
            "holes": panel(
                _bar("Unmarked lengths", length_unit, "Decimal mark", mark, "Code page", code_page),
                _bar("Dips from", dip_from, "Seams that a hole does not list", missing_seams),
            ),
            "blocks": self.blocks,
            "map": _bar("x and y in", self.unit, "Heights in", self.z_unit, "From", self.value),
        }
        asking = control_row(Grow(self.question), self.confirm)
        tight_column(self, asking, *self._bars.values(), self.grid).setSpacing(2)

    def show_item(self, index: int, draft: ImportDraft, preview: Preview) -> Steps:
        """Show the file at `index` of the draft. A wide table takes many steps."""
        self.grid.setUpdatesEnabled(False)  # or its lists would be seen to come one by one
        yield from self._draw(index, draft, preview)
        self.grid.setUpdatesEnabled(True)

    def _draw(self, index: int, draft: ImportDraft, preview: Preview) -> Steps:
        self._index, item = index, draft.items[index]
        kind = KINDS.get(item.role, "map")
        for name, bar in self._bars.items():
            bar.setVisible(name == kind and item.role not in (UNUSED, FLOAT_SINK))
        self._show_reading(item, draft, preview)
        columns = preview.columns if isinstance(preview, TablePreview) and kind != "map" else ()
        unsure = self._unsure = [column for column in columns if column.doubt and column.heading]
        lines = [f"{column.heading}: {column.doubt}" for column in unsure[:MOST_DOUBTS]]
        if len(unsure) > MOST_DOUBTS:
            lines.append(f"{len(unsure) - MOST_DOUBTS} more are marked ⚠.")
        self.question.setText("\n".join(filter(None, [item.question, *lines])))
        for part in (self.question, self.confirm):
            part.setVisible(bool(self.question.text()))
        if isinstance(preview, TablePreview):
            yield from self._show_table(preview, kind == "holes")
        else:
            yield from self._fill(["What the file holds", ""], _facts(preview))
        if isinstance(preview, GeometrySummary):
            yield from self._show_layers(item, preview)
        elif isinstance(preview, BlockPreview) and kind == "blocks":
            self.blocks.show_reading(draft, preview)
            yield from self.blocks.add_meanings(self.grid, preview)

    def _show_layers(self, item: ImportItem, preview: GeometrySummary) -> Steps:
        """Add a box to tick for each layer, above the facts."""
        attribute = next(iter([*item.options.get("where", {}), *layer_attributes(preview)]), "")
        if not isinstance(preview.data, Drawing) or len(item.options.get("where", {})) > 1:
            return
        counts = preview.data.attributes.get(attribute, Counter())
        chosen = [value for value in counts if value in (item.layers or counts)]

        def tick(value: str, on: bool) -> None:
            now = [other for other in counts if (on if other == value else other in chosen)]
            rest = [other for other in counts if other not in now]
            self.change(lambda draft: draft.with_layers(self._index, attribute, now, rest))

        for row, (value, count) in enumerate(counts.items()):
            box = QCheckBox(f"{value.replace('&', '&&')} ({count:,})")
            box.setChecked(value in chosen)
            box.setEnabled(chosen != [value])
            box.clicked.connect(lambda on, value=value: tick(value, on))
            self.grid.insertRow(row)
            self.grid.setItem(row, 0, QTableWidgetItem(f"Use {attribute}" if row == 0 else ""))
            self.grid.setCellWidget(row, 1, box)
            yield

    def _show_reading(self, item: ImportItem, draft: ImportDraft, preview: Preview) -> None:
        for key, choice in self.terms.items():
            choice.offer(TERMS[key][1], draft.get(*key))
        unit = item.options.get("unit", draft.map_unit)
        self.unit.offer(UNITS, unit)
        self.z_unit.offer(UNITS, item.options.get("z_unit", unit))
        values: dict[str | None, str] = {None: "z"}
        if isinstance(preview, GeometrySummary) and isinstance(preview.data, Drawing):
            values = {None: preview.value or "z"}
            values |= {name: name for name in preview.data.attributes if name != preview.value}
        self.value.offer(values, item.options.get("value"))
        for part in (self.z_unit, self.value):
            part.setEnabled(item.role not in NOT_SURFACES or item.role == OPENING)

    def _show_table(self, preview: TablePreview, correctable: bool) -> Steps:
        headings = [
            f"⚠ {c.heading}" if c.doubt and correctable else c.heading for c in preview.columns
        ]
        blank = [("",) * len(headings)] * 2 if correctable else []  # for meanings and units
        yield from self._fill(headings, [*blank, *preview.rows])
        if not correctable:
            return
        self.grid.verticalHeader().show()
        self.grid.setVerticalHeaderLabels(["Means", "Unit", *[""] * len(preview.rows)])
        seams = preview.seams if preview.role == "wide" else ()
        for at, column in enumerate(preview.columns):
            set_meaning = self.term_setter("holes", "columns", column.heading)
            meaning = ScrollSafeChoice(f"Meaning of {column.heading}", set_meaning)
            meaning.offer(_meanings(column, seams), column.meaning)
            meaning.setEnabled(bool(column.heading))
            self.grid.setCellWidget(0, at, meaning)
            if column.meaning.rpartition(":")[2] in LENGTHS:
                set_unit = self.term_setter("holes", "units", column.heading)
                unit = ScrollSafeChoice(f"Unit of {column.heading}", set_unit)
                unit.offer({name: name for name in METRES_IN}, column.unit or "m")
                self.grid.setCellWidget(1, at, unit)
            else:
                self.grid.setCellWidget(1, at, label(f" {column.unit}", "faint"))
            if column.doubt and (heading := self.grid.horizontalHeaderItem(at)):
                heading.setToolTip(tooltip(column.doubt))
                meaning.setFont(QFont(self.font().family(), -1, QFont.Weight.Bold, True))
            meaning.fit_column(self.grid, at, LIST_WIDTH)
            yield

    def _fill(self, headings: list[str], rows: list[tuple[str, ...]]) -> Steps:
        grid, scrolled = self.grid, self.grid.horizontalScrollBar().value()
        grid.setRowCount(0)
        grid.clear()
        grid.verticalHeader().hide()
        grid.setColumnCount(len(headings))
        grid.setRowCount(len(rows))
        grid.setHorizontalHeaderLabels(headings)
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                grid.setItem(row, column, QTableWidgetItem(text))
            yield
        for column in range(len(headings)):
            grid.resizeColumnToContents(column)
            yield
        grid.horizontalScrollBar().setValue(scrolled)

    def _set_option(self, key: str, value: str | None) -> None:
        def edit(draft: ImportDraft) -> ImportDraft:
            options = draft.items[self._index].options | {key: value}
            return draft.with_item(self._index, options={k: v for k, v in options.items() if v})

        self.change(edit)

    def _confirm(self) -> None:
        def edit(draft: ImportDraft) -> ImportDraft:
            section = "blocks" if draft.items[self._index].role == "blocks" else "holes"
            for column in self._unsure:
                draft = draft.with_term((section, "columns", column.heading), column.meaning)
                if section == "holes" and column.meaning.rpartition(":")[2] in LENGTHS:
                    draft = draft.with_term(("holes", "units", column.heading), column.unit)
            return draft.with_item(self._index)

        self.change(edit)


def _bar(*parts: QWidget | str) -> QWidget:
    return panel(control_row(*parts, SPACE))


def _meanings(column: ColumnGuess, seams: tuple[str, ...]) -> dict[str, str]:
    own = quality_name(column.heading)
    titles = MEANINGS | {own: MEANINGS.get(own, f"Quality “{own}”")}
    parts = [(key, title) for key, title in MEANINGS.items() if key not in OF_THE_HOLE]
    for seam in seams:
        titles |= {f"{seam}:{key}": f"{seam}: {title}" for key, title in parts}
    return titles


def _facts(preview: GeometrySummary | Problem) -> list[tuple[str, ...]]:
    if isinstance(preview, Problem):
        return [("Not read", preview.message), ("", preview.remedy)]
    west, south, east, north = preview.extent
    facts: list[tuple[str, ...]] = [
        ("In all", preview.summary),
        ("x", f"{west:,.0f} to {east:,.0f}"),
        ("y", f"{south:,.0f} to {north:,.0f}"),
    ]
    attributes = preview.data.attributes if isinstance(preview.data, Drawing) else {}
    for name, counts in attributes.items():
        values = ", ".join(list(counts)[:MOST_VALUES])
        facts.append((name, f"{values}, …" if len(counts) > MOST_VALUES else values))
    return facts
