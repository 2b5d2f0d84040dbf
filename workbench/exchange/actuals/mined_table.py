"""From a table of blocks to the share of each that a period dug, and that it rejected."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.block_model.mined_list import BlockFinder, Cover
from workbench.deposit.mined import MinedLine
from workbench.errors import Problem, warning
from workbench.exchange.actuals.periods import periods_named
from workbench.exchange.mined.amount_headings import AmountHeading, Measure, amount_heading
from workbench.exchange.mined.amounts import amount_columns, read_amounts
from workbench.exchange.mined.mined_file import PLACES, read_places
from workbench.exchange.tables.numerals import is_unknown
from workbench.exchange.tables.table import InputTable
from workbench.exchange.tables.table_file import NoRowsError
from workbench.study.month_end.closing import ROUNDED_SHARE, left_for
from workbench.study.month_end.dug_coal import DugCoal, gone_before
from workbench.study.study import Study

MOST_SPARE = 0.25  # of a block: a seam can be this much thicker than modelled, and more is a slip
_REJECTED = re.compile(r"reject(?:ed|s)?|discard(?:ed)?|spoiled", re.IGNORECASE)
_TO_DATE = re.compile(r"to[ _]?date|so[ _]far", re.IGNORECASE)
_PERIODS = ("period", "month")


@dataclass(frozen=True, eq=False)
class _AmountColumn:
    """One column that says how much, with an amount for each row that gives one."""

    heading: str
    meaning: AmountHeading
    by_row: dict[int, MinedLine]

    @property
    def is_to_date(self) -> bool:
        """Whether it says where a block stands, and not what the one period dug."""
        is_state = self.meaning.is_left or self.meaning.measure == Measure.STATUS
        return is_state or bool(_TO_DATE.search(self.heading))


def read_mined_table(path: Path, study: Study, period: int, problems: list[Problem]) -> DugCoal:
    """Return what a table of blocks says that the period dug, and add to `problems`.

    Raises InputError only where the file holds no table. The other readers here do likewise.
    """
    dug, rejected = np.zeros((2, len(study.blocks)))
    if (found := _table(path, study, period, problems)) is None:
        return DugCoal(dug, rejected)
    table, places = found
    key = _rejected_key(table)
    mined = _mined_amounts(table, key)
    refused = key and _rejected_amounts(table, key, mined)
    left, gone = left_for(study, period), gone_before(study, period)
    for row, (chosen, cover) in _covers(table, places, study):
        if mined is not None and row not in mined.by_row:
            continue  # its cell is in error
        share = _dug(table, row, mined, study, (chosen, cover), (left[chosen], gone[chosen]))
        dug[chosen] += share
        if refused and row in refused.by_row:
            part = _share_of(refused.by_row[row], study, (chosen, cover), share)
            rejected[chosen] += _at_most_dug(table, row, refused.heading, part, share)
    dug = np.minimum(dug, left)
    return DugCoal(dug, np.minimum(rejected, dug))


def read_rejected_table(
    path: Path, study: Study, period: int, coal: DugCoal, problems: list[Problem]
) -> DugCoal:
    """Return the dug coal with the rejected shares that a table gives, for the blocks in it."""
    if (found := _table(path, study, period, problems)) is None:
        return coal
    table, places = found
    key = _rejected_key(table)
    refused = _rejected_amounts(table, key, None) if key else _mined_amounts(table, "")
    rejected, is_listed = np.zeros(len(coal.dug)), np.zeros(len(coal.dug), dtype=bool)
    for row, (chosen, cover) in _covers(table, places, study):
        is_listed[chosen], dug = True, coal.dug[chosen]
        if refused is None:
            rejected[chosen] += dug * cover
        elif row in refused.by_row:
            part = _share_of(refused.by_row[row], study, (chosen, cover), dug)
            rejected[chosen] += _at_most_dug(table, row, refused.heading, part, dug)
    return DugCoal(coal.dug, np.where(is_listed, np.minimum(rejected, coal.dug), coal.rejected))


def _table(
    path: Path, study: Study, period: int, problems: list[Problem]
) -> tuple[InputTable, list[MinedLine]] | None:
    """Return the table with the place of each row, or None for a header alone."""
    try:
        table, places = read_places(path, study.settings.seam_names, problems)
    except NoRowsError as error:
        message, remedy = "The table lists no block.", "That is right only if there were none."
        problems.append(warning(message, remedy, error.problems[0].file, kind="empty table"))
        return None
    name = study.settings.plan.period_name(period)
    for key in (key for key in _PERIODS if key in table):
        cells = table.column(key)
        others = [bool(of) and period not in of for of in periods_named(cells, study.settings.plan)]
        remedy = f"Keep only the rows of month {name}."
        table.refuse(np.array(others), key, "The row is of month {}.", remedy, cells)
    return table, places


def _rejected_key(table: InputTable) -> str:
    """Return the column of what was rejected, or "" if there is none."""
    keys = [key for key, heading in table.headings.items() if _REJECTED.search(heading)]
    for key in keys[1:]:
        table.report(None, key, "Two columns say what was rejected.", "Remove one.")
    return keys[0] if keys else ""


def _mined_amounts(table: InputTable, rejected_key: str) -> _AmountColumn | None:
    """Return the column that best says how much was dug, or None if whole blocks are listed."""
    found: list[Problem] = []
    meant = amount_columns(replace(table, problems=found), (*PLACES, rejected_key))
    # A month is a fact once it is closed, so a doubt about how much was dug must be settled first.
    table.problems.extend(
        replace(each, severity="error") if each.kind == "unread amount" else each for each in found
    )
    if not meant:
        return None
    key, *others = sorted(meant, key=lambda key: all(map(is_unknown, table.column(key))))
    for other in others:
        table.note(other, "Another says how much.", unused=True)
    by_row = read_amounts(table, key, table.column(key), meant[key])
    is_blank = np.array([row not in by_row for row in range(len(table))])
    remedy = "Say how much of the block was dug in this month, or remove the row."
    table.refuse(is_blank, table.heading(key), "The amount is missing or not a number.", remedy)
    return _AmountColumn(table.heading(key), meant[key], by_row)


def _rejected_amounts(table: InputTable, key: str, mined: _AmountColumn | None) -> _AmountColumn:
    """Return what was rejected. A heading with no unit has that of the amount dug."""
    heading, cells = table.heading(key), table.column(key)
    meaning = amount_heading(_REJECTED.sub(" mined ", heading)) or AmountHeading(Measure.OTHER)
    if meaning.measure == Measure.UNSTATED:
        if all(cell.isalpha() or is_unknown(cell) for cell in cells):
            meaning = AmountHeading(Measure.STATUS)
        elif mined is not None and mined.meaning.measure in (Measure.PERCENT, Measure.TONNES):
            meaning = replace(mined.meaning, is_left=False)
    if not any(map(_is_given, cells)) and not any(cell.casefold() == "nan" for cell in cells):
        return _AmountColumn(heading, meaning, {})
    by_row = read_amounts(table, key, cells, meaning)
    is_lost = [
        row not in by_row and (_is_given(cell) or cell.casefold() == "nan")
        for row, cell in enumerate(cells)
    ]
    remedy = "Say how much was rejected, or leave the cell empty for none."
    table.refuse(np.array(is_lost), heading, "'{}' is not an amount.", remedy, cells)
    if meaning.measure == Measure.STATUS:  # yes is all that was dug, however much that is
        by_row = {row: replace(of, is_left=True) for row, of in by_row.items() if of.share}
    return _AmountColumn(heading, meaning, by_row)


def _is_given(cell: str) -> bool:
    return not is_unknown(cell)


def _covers(
    table: InputTable, places: list[MinedLine], study: Study
) -> Iterator[tuple[int, Cover]]:
    """Yield each row that names some blocks for the first time, with them."""
    terrain = study.model.terrain
    finder = BlockFinder(study.blocks, terrain.grid if terrain else None, table.file, [])
    first_row: dict[object, int] = {}
    in_error = _lines_in_error(table)
    lacks_column = table.header_line in in_error and not {"block", "seam"} & set(table.cells)
    for row, line in enumerate([] if lacks_column else places):
        if line.line in in_error and not (line.block or line.column or line.x is not None):
            continue
        finder.problems.clear()
        chosen, cover = finder.cover_of(line)
        if not len(chosen):
            table.problems.extend(map(_as_error, finder.problems))
            continue
        table.problems.extend(finder.problems)
        keys = chosen.tolist() if (cover == 1).all() else [(line.seam, line.x, line.y)]
        earlier = min(first_row.setdefault(key, line.line) for key in keys)
        if earlier != line.line:
            message = f"Row {earlier} names block {study.blocks.name[chosen[0]]} too."
            table.report(row, "", message, "Give one row with all that the month dug of it.")
        else:
            yield row, (chosen, cover)


def _lines_in_error(table: InputTable) -> set[int | None]:
    return {of.row for of in table.problems if of.severity == "error" and of.file == table.file}


def _as_error(problem: Problem) -> Problem:
    if problem.kind != "mined outside the model":
        return replace(problem, severity="error")
    message, remedy = "The model has no coal here.", "Check x, y and the seam, or remove the row."
    return replace(problem, message=message, remedy=remedy, severity="error")


def _share_of(amount: MinedLine, study: Study, cover: Cover, within: Floats) -> Floats:
    """Return an amount as a share of each whole block. Tonnes are spread over those `within`."""
    if amount.tonnes is None:
        return within if amount.is_left else amount.share * cover[1]
    whole_t = (study.likely_product.clean_t if amount.is_clean else study.blocks.raw_t)[cover[0]]
    spread = within if within.any() else cover[1]
    return spread * amount.tonnes / max(float(whole_t @ spread), 1e-9)


def _dug(
    table: InputTable,
    row: int,
    mined: _AmountColumn | None,
    study: Study,
    cover: Cover,
    closed: tuple[Floats, Floats],
) -> Floats:
    """Return the share that a row digs of its blocks, given what is left and was gone before."""
    left, gone = closed
    room = np.minimum(left, cover[1])
    if mined is None and room.any():
        return room
    amount = mined.by_row[row] if mined else MinedLine(0)
    share = _share_of(replace(amount, is_left=False), study, cover, room)
    if mined is not None and mined.is_to_date:
        share = _share_of(replace(amount, is_left=False), study, cover, cover[1])
        share = ((cover[1] - share if amount.is_left else share) - gone * cover[1]).clip(0)
    over = share - left
    if over.max() > ROUNDED_SHARE:
        at, heading = int(over.argmax()), mined.heading if mined else ""
        message = (
            f"The row digs {100 * share[at]:.4g} % of block {study.blocks.name[cover[0][at]]}, "
            f"of which {100 * left[at]:.4g} % is left."
        )
        if amount.tonnes is not None and over.max() <= MOST_SPARE * left[at]:
            remedy = "The block counts as finished. The seam may be thicker than modelled."
            table.warn(row, heading, message, remedy, "mined more than modelled")
        else:
            remedy = "Give what this month alone dug, or correct the month that took too much."
            table.report(row, heading, message, remedy)
    return np.minimum(share, left)


def _at_most_dug(
    table: InputTable, row: int, heading: str, rejected: Floats, dug: Floats
) -> Floats:
    at = int((rejected - dug).argmax())
    if rejected[at] > dug[at] + ROUNDED_SHARE and table.lines[row] not in _lines_in_error(table):
        message = (
            f"{100 * rejected[at]:.4g} % of the block is rejected, but only {100 * dug[at]:.4g} % "
            "was dug."
        )
        remedy = "Count the rejected coal in what was dug too, also where it was left in the floor."
        table.report(row, heading, message, remedy)
    return np.minimum(rejected, dug)
