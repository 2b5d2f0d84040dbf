"""Units of a log that take several rows, as CoalLog writes interbedded rock."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.holes.hole_log import LEFT_OUT, NO_SEAM, HoleLog
from workbench.exchange.holes.hole_notes import note_column
from workbench.exchange.tables.numerals import readings
from workbench.exchange.tables.table import InputTable, name_key

ROUNDING = 2.0  # points by which the percentages of a unit may miss 100


def fill_in_depths(table: InputTable) -> None:
    """Add the depths that a log of lithologies leaves to be understood from the row above.

    A row that continues a unit may have none, and a log may give only the base of each unit.
    """
    if "rock" not in table or "to" not in table:
        return
    is_bases_alone = not any(name in table for name in ("from", "roof", "thickness"))
    holes, bases = list(map(name_key, table.column("hole"))), list(table.column("to"))
    tops = list(table.column("from"))
    marks = zip(table.column("sequence"), table.column("rock_share"), strict=True)
    above: dict[str, int] = {}
    for row, (sequence, share) in enumerate(marks):
        last = above.get(holes[row])
        may_continue = last is not None and not tops[row] and bool(sequence or share)
        if last is not None and may_continue and bases[row] in ("", bases[last]):
            tops[row], bases[row] = tops[last], bases[last]
        elif is_bases_alone and readings(bases[row]):
            tops[row] = "0" if last is None else bases[last]
        if bases[row]:
            above[holes[row]] = row
    # A list of seams' floors has no rows of rock between them, and gives no tops.
    if is_bases_alone and not (len(set(table.column("rock"))) > 1 and "" in table.column("seam")):
        return
    if is_bases_alone:
        table.headings["from"], table.units["from"] = "from", table.units.get("to", "")
        note_column(table, "to", "With no column of tops, each unit begins where the last ended.")
    if is_bases_alone or "from" in table:
        table.cells["from"], table.cells["to"] = tops, bases


def merge_interbeds(table: InputTable, log: HoleLog) -> HoleLog:
    """Return a table's log with each unit in one of its rows, and nothing in its other rows.

    Rows of one hole and depth are a unit if they are numbered or have percentages, or if they are
    different rocks outside any seam. A unit with coal is a ply, of which its rock is parting.
    """
    if "rock" not in table:
        return log
    percent = table.numbers("rock_share", required=False)
    rows_of: dict[tuple[int, float, float], list[int]] = {}
    message, remedy = "{:g} is not a possible percentage.", "Give a value from 0 to 100."
    table.refuse((percent < 0) | (percent > 100), "rock_share", message, remedy, percent)
    keys = zip(log.hole.tolist(), log.from_m.tolist(), log.to_m.tolist(), strict=True)
    for row, key in enumerate(keys):
        if key[2] > key[1]:
            rows_of.setdefault(key, []).append(row)
    units = [rows for rows in rows_of.values() if _is_one_unit(table, log, rows, percent)]
    if not units:
        return log
    arrays = ("seam", "material", "rock_share", "from_m", "to_m", "thickness_m", "density")
    merged = replace(
        log,
        quality={name: values.copy() for name, values in log.quality.items()},
        **{name: getattr(log, name).copy() for name in arrays},
    )
    for rows in units:
        _merge(merged, rows, _shares(table, log, rows, percent))
    message = (
        f"Rows of one hole and depth were read as one interbedded unit ({len(units):,} in all)."
    )
    note_column(table, "rock", message)
    return merged


def _is_one_unit(table: InputTable, log: HoleLog, rows: list[int], percent: Floats) -> bool:
    if len(rows) == 1 or len(set(log.seam[rows].tolist()) - {NO_SEAM}) > 1:
        return False
    sequence, rock = table.column("sequence"), table.column("rock")
    if len({(sequence[row], rock[row], str(percent[row])) for row in rows}) < len(rows):
        return False  # a row is there twice
    is_marked = any(sequence[row] for row in rows) or bool(np.isfinite(percent[rows]).any())
    return is_marked or bool((log.seam[rows] < 0).all())


def _shares(table: InputTable, log: HoleLog, rows: list[int], percent: Floats) -> Floats:
    """Return each row's share of its unit. Lithologies with no percentage share what is left."""
    given = percent[rows]
    is_open = np.isnan(given) & (log.material[rows] != "")
    left = max(100 - np.nansum(given), 0)
    shares = np.where(is_open, left / max(is_open.sum(), 1), np.nan_to_num(given))
    is_mixed = (log.seam[rows] >= 0).any() and len(set(log.is_rock[rows][shares > 0])) > 1
    if is_mixed and (is_open.sum() > 1 or abs(shares.sum() - 100) > ROUNDING):
        rock = shares[log.is_rock[rows]].sum() / shares.sum()
        message = f"The unit's percentages do not add up to 100, and {rock:.0%} was taken as rock."
        remedy = "Give each lithology its percentage."
        table.warn(rows[0], "rock_share", message, remedy, "shares of interbeds")
    return shares / shares.sum() if shares.sum() > 0 else np.full(len(rows), 1 / len(rows))


def _merge(log: HoleLog, rows: list[int], shares: Floats) -> None:
    """Put a unit into its first row of coal, or else its first row, and empty the others."""
    may_be_coal = ~log.is_rock[rows] & (shares > 0)
    lead = rows[int(may_be_coal.argmax())]
    named = log.seam[rows][log.seam[rows] != NO_SEAM]
    log.rock_share[lead] = shares[log.is_rock[rows]].sum() if may_be_coal.any() else 0
    others = [row for row in rows if row != lead]
    masses = shares * log.density[rows] if np.isfinite(log.density[rows]).all() else shares
    weighed = [(values, masses) for values in log.quality.values()]
    for values, weights in [*weighed, (log.density, shares)]:
        known = np.isfinite(values[rows])
        if known.any():
            own = weights[known] if weights[known].any() else None
            values[lead] = np.average(values[rows][known], weights=own)
        values[others] = np.nan
    log.seam[lead], log.seam[others] = named[0] if len(named) else NO_SEAM, LEFT_OUT
    log.from_m[others] = log.to_m[others] = log.thickness_m[others] = np.nan
