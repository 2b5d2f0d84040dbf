"""From a table of trains or weighbridge tickets to the month's shipment."""

import re
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.bases import dry_share, mass_share
from workbench.errors import Problem
from workbench.exchange.actuals.measured import model_quality, possible_range, range_remedy
from workbench.exchange.actuals.periods import periods_named
from workbench.exchange.qualities.detection_limits import read_results
from workbench.exchange.qualities.masses import read_tonnes
from workbench.exchange.tables.headings import (
    TONNES_IN,
    HeadingGuess,
    compact,
    likeness,
    parse_heading,
)
from workbench.exchange.tables.table import InputTable
from workbench.exchange.tables.table_file import named_table, read_sheet
from workbench.settings.quality import MOISTURE_OF, basis_named
from workbench.settings.quality_kinds import unit_factor, unit_in
from workbench.study.month_end.actuals import MeasuredCoal, Tickets
from workbench.study.study import Study

# Headings without case, spaces or unit, the surest first.
_NAME = re.compile(
    r"(ticket|train|docket|shipment|consignment|barge|truck|lot)(no|number|id)?|name|id"
)
_MASSES = """cleant clean cleantonnes net netweight netmass nett nettweight nettonnes nettons
shipped product tonnes tonnage tons shorttons weight mass payload quantity t"""
_DATES = ("date", "loaded", "shipped", "departed", "dateloaded", "dateshipped", "month", "period")
_IN_A_HEADER = ("ticket", "train", "date", "clean_t", "tonnes", "tons", "net", "weight")


def read_tickets(
    path: Path, study: Study, period: int, problems: list[Problem]
) -> tuple[MeasuredCoal, Tickets]:
    """Return the shipment that a table adds up to, and its rows on the contract's basis.

    A quality is the mean of the rows that have an assay, by their tonnes on its basis.
    """
    sought = (*_IN_A_HEADER, *study.blocks.quality)
    sheet = read_sheet(path, sought, problems, any_header=True)
    table = named_table(sheet, [HeadingGuess()] * len(sheet.headings), problems)
    mass_key = _mass_key(table)
    clean_t = _tonnes(table, mass_key)
    name_key = next((key for key in table.headings if _NAME.fullmatch(compact(key))), "")
    date_key = next((k for k in table.headings if compact(k) in _DATES and k != mass_key), "")
    _check_rows(table, name_key, date_key, study, period)
    quality = _assays(table, study, clean_t, {mass_key, name_key, date_key})
    names = [cell or str(row + 1) for row, cell in enumerate(table.column(name_key))]
    tickets = Tickets(np.array(names, dtype=np.str_), clean_t, quality)
    return shipment_of(study, tickets), tickets


def shipment_of(study: Study, tickets: Tickets) -> MeasuredCoal:
    """Return the tickets' total, with the mean of each quality that any of them has."""
    moistures, means = _moistures(study, tickets.clean_t, dict(tickets.quality)), {}
    for name, values in tickets.quality.items():
        weight_t = tickets.clean_t * mass_share(moistures, study.settings.basis_of(name))
        if (mean := _mean(values, weight_t)) is not None:
            means[name] = mean
    return MeasuredCoal(round(float(tickets.clean_t.sum()), 3), None, means)


def _mean(values: Floats, weight_t: Floats) -> float | None:
    known = np.isfinite(values) & (weight_t > 0)
    return (
        round(float(np.average(values[known], weights=weight_t[known])), 6) if known.any() else None
    )


def _moistures(study: Study, clean_t: Floats, quality: dict[str, Floats]) -> dict[str, Floats]:
    """Return each ticket's moistures. An unknown one is the others' mean, or the mine's."""
    moistures, blocks = {}, study.blocks
    for name in MOISTURE_OF.values():
        values = quality.get(name, np.full(len(clean_t), np.nan))
        usual = _mean(values, clean_t)
        if usual is None and name in blocks.quality:
            usual = _mean(blocks.quality[name], blocks.clean_t)
        if usual is not None:
            moistures[name] = np.where(np.isnan(values), usual, values)
    return moistures


def _mass_key(table: InputTable) -> str:
    """Return the column of the net mass, or "" after recording that there is none."""
    for word in _MASSES.split():
        for key, heading in table.headings.items():
            if word in (compact(heading), compact(parse_heading(heading).stem)):
                return key
    remedy = "Name the column of each train's or ticket's net mass 'clean_t'."
    table.report(None, "clean_t", "No column gives the tonnes.", remedy)
    return ""


def _tonnes(table: InputTable, key: str) -> Floats:
    if not key:
        return np.zeros(len(table))
    heading = table.heading(key)
    is_short = compact(heading) == "shorttons"
    has_unit = is_short or parse_heading(heading).unit in TONNES_IN
    if compact(parse_heading(heading).stem).endswith("tons") and not has_unit:
        message, remedy = "Tons may be short or metric.", "Write (t) or (st) in the heading."
        table.report(None, heading, message, remedy)
    clean_t = read_tonnes(table, key, "st" if is_short else "t")
    table.refuse(clean_t < 0, heading, "{:g} t is less than nothing.", "Correct it.", clean_t)
    return np.nan_to_num(clean_t).clip(0)


def _check_rows(table: InputTable, name_key: str, date_key: str, study: Study, period: int) -> None:
    """Refuse a row that is there twice, and warn of one that is dated in another month."""
    rows = zip(*table.cells.values(), strict=True)
    for row, earlier in table.repeats(rows) if name_key else ():
        message = f"This is the same as row {table.lines[earlier]}."
        table.report(row, name_key, message, "Remove one, or give each its own name.")
    planning, cells = study.settings.plan, table.column(date_key)
    for row, periods in enumerate(periods_named(cells, planning)):
        if periods and period not in periods:
            message = (
                f"{cells[row]} is not in month {planning.period_name(period)}, but is counted."
            )
            remedy = "Remove the row if it belongs to another month."
            table.warn(row, date_key, message, remedy, "ticket of another month")


def _assays(table: InputTable, study: Study, clean_t: Floats, used: set[str]) -> dict[str, Floats]:
    """Return each of the model's qualities that the table has, in the contract's terms."""
    keys: dict[str, str] = {}
    for key in (key for key in table.headings if key not in used):
        name = _quality_of(table.heading(key), study)
        if name is None:
            table.note(key, "It is none of the model's qualities.", unused=True)
        elif keys.setdefault(name, key) != key:
            table.report(None, table.heading(key), f"Two columns give {name}.", "Remove one.")
    values = {name: _in_contract_unit(table, key, name, study) for name, key in keys.items()}
    values = {name: values[name] for name in study.blocks.quality if name in values}
    moistures = _moistures(study, clean_t, values)
    for name, key in keys.items():
        heading, (least, most) = table.heading(key), possible_range(study, name)
        if name not in MOISTURE_OF.values():
            values[name] = values[name] * _basis_factor(table, key, name, study, moistures)
        if least > 0:  # a laboratory's sheet has 0 where nothing was measured
            values[name] = np.where(values[name] == 0, np.nan, values[name])
        is_wrong = (values[name] < least) | (values[name] > most)
        message, remedy = "No coal has a value of {}.", range_remedy(study, name)
        table.refuse(is_wrong, heading, message, remedy, table.column(key))
        if (lacks := np.isnan(values[name]) & (clean_t > 0)).any():
            message = (
                f"Rows with no {name}: {lacks.sum()}, of {clean_t[lacks].sum():,.0f} t. "
                "The mean is that of the others."
            )
            remedy = "Correct the month when their assays come."
            table.warn(int(lacks.argmax()), heading, message, remedy, "ticket not assayed")
        values[name] = np.where(is_wrong, np.nan, values[name])
    return values


def _quality_of(heading: str, study: Study) -> str | None:
    fit, name = max(((likeness(heading, of), of) for of in study.blocks.quality), default=(0, ""))
    return model_quality(study, heading) or (name if fit else None)


def _in_contract_unit(table: InputTable, key: str, name: str, study: Study) -> Floats:
    heading, values = table.heading(key), read_results(table, key, required=False)[0]
    given, wanted = unit_in(heading), unit_in(study.settings.contract_unit(name) or name)
    factor = unit_factor(given, wanted) if given and wanted else 1.0
    if factor is None:
        message = f"The column is in {given}, which cannot be converted to {wanted}."
        table.report(None, heading, message, f"Give it in {wanted}.")
    table.note(key, f"Read as {name}{f', in {given or wanted}' if given or wanted else ''}.")
    return values * (factor or np.nan)


def _basis_factor(
    table: InputTable, key: str, name: str, study: Study, moistures: dict[str, Floats]
) -> Floats | float:
    """Return what brings a column from the basis in its heading, if any, to the contract's."""
    heading, wanted = table.heading(key), study.settings.basis_of(name)
    written = "" if compact(heading) == compact(name) else parse_heading(heading).basis
    if not written or (given := basis_named(written)) == wanted:
        return 1.0
    lacking = [MOISTURE_OF[of] for of in (given, wanted) if of in MOISTURE_OF]
    lacking = [moisture for moisture in lacking if moisture not in moistures]
    if not given or lacking:
        reason = f" without its {lacking[0]}" if given else ""
        message = f"The column's basis, {written}, cannot be converted{reason}."
        table.report(None, heading, message, f"Give it {wanted}, as the contract has it.")
        return np.nan
    table.note(key, f"Converted from {given} to {wanted}.", kind="unit")
    return dry_share(moistures, wanted) / dry_share(moistures, given)
