"""The cells of an xlsx workbook as text, as the spreadsheet shows them but unrounded."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any
from warnings import catch_warnings

from workbench.errors import InputError, Problem, note, warning
from workbench.exchange.input_file import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    read_bytes,
    refusal,
    refusing_errors_of,
    too_large,
)
from workbench.exchange.tables.cell_formats import is_scaled, number_text
from workbench.exchange.tables.sheet_markup import (
    Cell,
    MergedCells,
    SheetMarkup,
    asks_to_recalculate,
    read_markup,
)
from workbench.exchange.tables.table import Row, tidy

_SAVE_AS = "Save it from the spreadsheet as .xlsx without a password, or as CSV."
_RECALCULATE = "Open the workbook in a spreadsheet, recalculate it and save it."


@dataclass(frozen=True)
class Worksheet:
    """One sheet of an open workbook."""

    cells: Any  # openpyxl's sheet
    archive: zipfile.ZipFile
    part: str  # the sheet's name in the archive
    book_recalculates: bool

    @property
    def is_hidden(self) -> bool:
        return bool(self.cells.sheet_state != "visible")

    def first_rows(self, count: int, file: str) -> list[Row]:
        """Return the first rows that hold anything, as they are stored."""
        return list(islice(self._rows(file, {}), count))

    def read(self, file: str, problems: list[Problem]) -> tuple[list[Row], list[MergedCells]]:
        """Return the rows that hold anything, and the cells that are merged."""
        markup = read_markup(self.archive.read(self.part), self.book_recalculates)
        scaled: dict[int, Cell] = {}
        rows = dict(self._rows(file, scaled))
        for line, column in markup.uncalculated:
            if column <= len(rows.get(line, ())):
                rows[line][column - 1] = ""
        problems += _formula_warnings(markup, file)
        for cell in scaled.values():
            message = (
                f"Cells such as {_cell_name(cell)} show thousands or millions, and were read as "
                "the whole numbers that they hold."
            )
            remedy = "See that the heading gives the unit of those."
            problems.append(warning(message, remedy, file, cell[0], kind="scaled cell format"))
        if hidden := [line for line in markup.hidden_rows if line in rows]:
            message = (
                f"Rows that are hidden or filtered out were read too ({len(hidden):,} in all)."
            )
            remedy = "Delete any that should not count."
            problems.append(note(message, remedy, file, hidden[0], kind="hidden rows"))
        return [(line, cells) for line, cells in rows.items() if any(cells)], markup.merged

    def _rows(self, file: str, scaled: dict[int, Cell]) -> Iterator[Row]:
        """Yield the rows, and enter in `scaled` each column's first cell that shows thousands."""
        self.cells.reset_dimensions()  # some programs state them wrongly
        count = 0
        for line, cells in enumerate(self.cells.iter_rows(), 1):
            count += len(cells)
            if count > MAX_CELLS or line > 2 * MAX_ROWS:
                raise too_large(file)
            texts = []
            for column, cell in enumerate(cells, 1):
                value = cell.value
                if isinstance(value, bool) or not isinstance(value, int | float):
                    texts.append("" if value is None else tidy(str(value)).strip())
                    continue
                shown = cell.number_format or ""
                texts.append(number_text(value, shown))
                if is_scaled(value, shown):
                    scaled.setdefault(column, (line, column))
            if any(texts):
                yield line, texts


def is_workbook(path: Path) -> bool:
    """Return whether a file begins as a workbook does, whatever its name."""
    return read_bytes(path, 4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def open_workbook(path: Path) -> Iterator[dict[str, Worksheet]]:
    """Yield the worksheets by name. Damage met while they are read becomes an InputError."""
    from openpyxl.reader.excel import ExcelReader

    data = io.BytesIO(read_bytes(path))
    damage = refusal(path, "The file is damaged, or is not an .xlsx workbook.", _SAVE_AS)
    libraries = "openpyxl", "zipfile", "xml"
    # The warnings are of styles and extensions, which are not read.
    with refusing_errors_of(*libraries, refuse=damage), catch_warnings(action="ignore"):
        _check_unpacked_size(data, path.name)
        reader = ExcelReader(data, read_only=True, data_only=True)
        reader.read()
        if not reader.wb.worksheets:
            raise damage
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        # openpyxl's own flag will not do: it is set where the file leaves it out.
        recalculates = asks_to_recalculate(reader.archive.read(reader.parser.workbook_part_name))
        yield {
            sheet.title: Worksheet(sheet, reader.archive, parts[sheet.title], recalculates)
            for sheet in reader.wb.worksheets
        }


def _check_unpacked_size(data: io.BytesIO, file: str) -> None:
    with zipfile.ZipFile(data) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            message = f"Unpacked, the workbook is larger than {MAX_FILE_BYTES / 1e6:.0f} MB."
            raise InputError.of(message, "Save the table alone, as CSV.", file)


def _formula_warnings(markup: SheetMarkup, file: str) -> Iterator[Problem]:
    for cells, words, kind in (
        (markup.uncalculated, "were never calculated, and read as blank", "uncalculated formula"),
        (markup.doubtful_zeros, "read as 0, but may never have been calculated", "formula of 0"),
    ):
        if cells:
            message = f"Formulas such as {_cell_name(cells[0])} {words} ({len(cells):,} in all)."
            yield warning(message, _RECALCULATE, file, kind=kind)


def _cell_name(cell: Cell) -> str:
    from openpyxl.utils.cell import get_column_letter

    return f"{get_column_letter(cell[1])}{cell[0]}"
