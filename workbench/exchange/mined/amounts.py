"""How much each line of a mined list takes: a share, a percentage, tonnes or a status."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.deposit.mined import MinedLine
from workbench.exchange.mined.amount_headings import (
    AmountHeading,
    Measure,
    amount_heading,
    heading_words,
)
from workbench.exchange.tables.heading_words import QUALITY_OF
from workbench.exchange.tables.headings import TONNES_IN, compact, parse_heading
from workbench.exchange.tables.months import month_readings
from workbench.exchange.tables.numerals import is_unknown, readings
from workbench.exchange.tables.table import MISSPELT, InputTable, nearest

ROUNDING = 1e-5  # of a block: shares that were added up may pass the whole by this
_AMOUNT = "amount mined"  # the key under which a column is read, so that no unit is converted
_GONE = """mined minedout complete completed done finished depleted extracted exhausted gone dug
closed yes y true x"""
_STANDING = """unmined notmined notstarted planned scheduled pending future standing insitu intact
remaining reserve no n false"""
_SHARE_OF_STATUS = dict.fromkeys(_GONE.split(), 1.0) | dict.fromkeys(_STANDING.split(), 0.0)
_LABELS = {"date", "month", "period", "year", "week", "id", "no", "order", "top", "thickness", "z"}
_OF_AN_EXPORT = ("block", "bench", "raw_t", "clean_t")  # as rows copied from blocks.csv have
_NAME_IT = "If it says how much is gone, name it 'Mined (%)', 'Mined (t)' or 'Remaining (t)'."


def mined_amounts(table: InputTable, places: Sequence[str]) -> list[MinedLine]:
    """Return a line for each row, with its amount but no place. Every column is accounted for."""
    meant = amount_columns(table, places)
    lines: dict[int, MinedLine] = {}
    keys = list(meant)
    for key in keys:
        if meant[key].measure == Measure.STATUS:
            _warn_of_other_status(table, key, lines)
        cells = ["" if row in lines else cell for row, cell in enumerate(table.column(key))]
        is_used = not all(map(is_unknown, cells))
        message = _in_words(meant[key]) if is_used else "Another says how much."
        table.note(key, message, unused=not is_used)
        if is_used:
            lines |= read_amounts(table, key, cells, meant[key])
    if keys and "share" not in keys:  # under any other heading, a blank may well mean none
        heading = table.headings[keys[0]]
        is_blank = np.array([row not in lines for row in range(len(table))])
        table.refuse(is_blank, heading, "The cell is empty.", "Say how much is gone, even if none.")
    return [lines.get(row, MinedLine(line)) for row, line in enumerate(table.lines)]


def amount_columns(table: InputTable, places: Sequence[str]) -> dict[str, AmountHeading]:
    """Return the columns that say how much is gone, the surest first, and note the others."""
    others = [key for key in table.headings if key not in places]
    meant = {key: meaning for key in others if (meaning := _meaning(table, key))}
    for key in others:
        if key not in meant:
            _pass_over(table, key, is_said=bool(meant))
    return dict(sorted(meant.items(), key=lambda item: (item[1].measure, item[1].is_left)))


def _meaning(table: InputTable, key: str) -> AmountHeading | None:
    """Return what a column says of the amount, by its heading and then by its cells, or None."""
    meaning = amount_heading(table.headings[key])
    cells = [cell for cell in table.column(key) if not is_unknown(cell)]
    if key == "share":
        return meaning or AmountHeading(Measure.SHARE)
    if meaning is None or not cells:
        return None
    if meaning.measure not in (Measure.UNSTATED, Measure.STATUS):
        return meaning
    if all(map(_is_number, cells)):
        return meaning
    if all(month_readings(cells)):
        return None  # when it was mined
    return AmountHeading(Measure.OTHER if meaning.is_left else Measure.STATUS)


def read_amounts(
    table: InputTable, key: str, cells: Sequence[str], meaning: AmountHeading
) -> dict[int, MinedLine]:
    """Return the amount of each row whose cell says anything, by row. Errors are recorded."""
    rows = [row for row, cell in enumerate(cells) if not is_unknown(cell)]
    if meaning.measure == Measure.STATUS:
        return {row: MinedLine(table.lines[row], _status(table, key, row)) for row in rows}
    if meaning.measure == Measure.OTHER:
        table.report(
            None, table.headings[key], "This does not show what share of a block is gone.", _NAME_IT
        )
        return {row: MinedLine(table.lines[row]) for row in rows}
    headings = table.headings | {_AMOUNT: table.headings[key]}
    own = replace(table, headings=headings, cells=table.cells | {_AMOUNT: cells})
    values = own.numbers(_AMOUNT, required=False)
    rows = [row for row in rows if not (np.isnan(values[row]) and readings(cells[row]))]  # a code
    values = np.nan_to_num(values)
    if meaning.measure != Measure.TONNES:
        shares = _shares(own, values.tolist(), meaning)
        return {row: MinedLine(table.lines[row], shares[row]) for row in rows}
    own.refuse(values < 0, _AMOUNT, "{:g} t is less than nothing.", "Correct it.", values)
    blank = MinedLine(0, is_clean=meaning.is_clean, is_left=meaning.is_left)
    tonnes = (values * TONNES_IN[meaning.unit]).tolist()
    return {row: replace(blank, line=table.lines[row], tonnes=tonnes[row]) for row in rows}


def _shares(table: InputTable, values: list[float], meaning: AmountHeading) -> list[float]:
    """Return the share that is gone in each row, from shares or percentages."""
    cells, is_percent = table.column(_AMOUNT), meaning.measure == Measure.PERCENT
    has_sign = np.array([cell.endswith("%") for cell in cells])
    share = np.array(values) / np.where(has_sign | is_percent, 100, 1)
    if is_percent and 0 < max(values) <= 1 and not has_sign.any():
        message = f"No value is above 1, so {max(values):g} could be a percentage or a share."
        remedy = "Write the % sign in the cells, or name the column 'share'."
        table.report(None, _AMOUNT, message, remedy)
    if is_percent:
        message, remedy = "{} is not a percentage from 0 to 100.", "Correct it."
    else:
        message = "{} is not a share from 0 to 1."
        remedy = "Write 0.4 for 40 % of the block, or put (%) or (t) in the heading."
    table.refuse((share < -ROUNDING) | (share > 1 + ROUNDING), _AMOUNT, message, remedy, cells)
    share = share.clip(0, 1)
    return list(map(float, 1 - share if meaning.is_left else share))


def _status(table: InputTable, key: str, row: int) -> float:
    cell = table.column(key)[row]
    if compact(cell) not in _SHARE_OF_STATUS:
        remedy = "Write 'mined' or 'unmined', or give the part in a column 'Mined (%)'."
        table.report(row, table.headings[key], f"'{cell}' does not say how much is gone.", remedy)
    return _SHARE_OF_STATUS.get(compact(cell), 0.0)


def _warn_of_other_status(table: InputTable, key: str, lines: dict[int, MinedLine]) -> None:
    for row, line in lines.items():
        cell = table.column(key)[row]
        if line.tonnes is None and _SHARE_OF_STATUS.get(compact(cell), line.share) != line.share:
            message = f"The status is '{cell}', but {100 * line.share:g} % was taken as gone."
            table.warn(row, table.headings[key], message, "Correct one of them.", "mined status")


def _pass_over(table: InputTable, key: str, is_said: bool) -> None:
    """Note a column as unused, and speak up if it could hold the amount that no other gives."""
    heading = table.headings[key]
    table.note(key, "It says neither where nor how much.", unused=True)
    cells = [cell for cell in table.column(key) if not is_unknown(cell)]
    is_known = (
        heading_words(heading) & _LABELS or compact(parse_heading(heading).stem) in QUALITY_OF
    )
    if is_said or is_known or not cells or not all(map(_is_number, cells)):
        return
    message = f"The column '{heading}' is not read, so whole blocks count as mined."
    if nearest(heading, ["share", "percent", "fraction"], MISSPELT):
        table.report(
            None, table.headings[key], message, "Name it 'share', with values from 0 to 1."
        )
    elif not all(column in table for column in _OF_AN_EXPORT):
        table.warn(None, table.headings[key], message, _NAME_IT, "unread amount")


def _is_number(cell: str) -> bool:
    return bool(readings(cell.removesuffix("%").rstrip()))


def _in_words(meaning: AmountHeading) -> str:
    if meaning.measure == Measure.STATUS:
        return "Read as whether the coal is gone or standing."
    side = "left" if meaning.is_left else "gone"
    if meaning.measure == Measure.TONNES:
        return f"Read as {'clean' if meaning.is_clean else 'raw'} coal {side}, in {meaning.unit}."
    return f"Read as the {'percentage' if meaning.measure == Measure.PERCENT else 'share'} {side}."
