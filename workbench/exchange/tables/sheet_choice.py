"""Choosing the sheet of a workbook that holds a table, and saying which were passed over."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from workbench.errors import InputError, Problem, note, warning
from workbench.exchange.tables.table import name_key, nearest
from workbench.exchange.tables.text_rows import HEADER_WITHIN_ROWS, Fit
from workbench.exchange.tables.workbook_rows import Worksheet

UNREAD_SHEET = "unread sheet"  # the kind of the note that names one


def chosen_sheet(
    sheets: Mapping[str, Worksheet],
    asked: str | None,
    fits: Sequence[Fit],
    file: str,
    problems: list[Problem],
) -> str:
    """Return the name of the sheet that is `asked` for, or else of the one that fits best.

    `fits` count the required columns, and then all. A hidden sheet is chosen only if it has more of
    the required columns than any that is shown.
    """
    if asked is not None:
        if name := next((name for name in sheets if name_key(name) == name_key(asked)), None):
            return name
        remedy = f"The nearest is '{nearest(asked, sheets)}'."
        raise InputError.of(f"There is no sheet '{asked}'.", remedy, file)
    scores = {}
    for name, sheet in sheets.items():
        rows = sheet.first_rows(HEADER_WITHIN_ROWS, file)
        required, every = (max((fit(cells) for _, cells in rows), default=0) for fit in fits)
        scores[name] = required, not sheet.is_hidden, every
    best = max(scores, key=scores.__getitem__)
    alike = [name for name in scores if name != best and scores[name] == scores[best]]
    if alike and scores[best][-1]:
        message = f"Sheet '{best}' was read, and not '{alike[0]}', which has the same columns."
        remedy = "Name the sheet with the key 'sheet', or put the right one first."
        problems.append(warning(message, remedy, file, kind="sheets alike"))
    if sheets[best].is_hidden:
        message = f"The hidden sheet '{best}' was read, as no other has so many of the columns."
        remedy = "If it is the right one, unhide it. If not, check the headings of the others."
        problems.append(warning(message, remedy, file, kind="hidden sheet"))
    return best


def sheet_place(file: str, name: str, sheets: Mapping[str, Worksheet]) -> str:
    """Return what problems call a sheet: "logs.xlsx [Collars]", or the file if it has only one."""
    return f"{file} [{name}]" if len(sheets) > 1 else file


def unread_sheets(sheets: Mapping[str, Worksheet], read: str, file: str) -> Iterator[Problem]:
    """Yield a note for each sheet that holds anything, but for the one that was `read`."""
    for name, sheet in sheets.items():
        if name != read and sheet.first_rows(1, file):
            message = f"The {'hidden ' if sheet.is_hidden else ''}sheet '{name}' was not read."
            yield note(message, "", sheet_place(file, name, sheets), kind=UNREAD_SHEET, unused=True)


def without_sheets_read_later(notes: Iterable[Problem]) -> tuple[Problem, ...]:
    """Return the notes, less those that call a sheet unread which was read for another table."""
    notes = tuple(notes)
    read = {each.file for each in notes if each.kind != UNREAD_SHEET}
    return tuple(each for each in notes if each.kind != UNREAD_SHEET or each.file not in read)
