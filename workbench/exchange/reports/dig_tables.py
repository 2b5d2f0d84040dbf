"""The lists for the pit: each month's coal in its order, and its waste by bench."""

import numpy as np

from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.exchange.reports.reserve_tables import main_qualities, with_unit
from workbench.exchange.reports.spans import PRE_PRODUCTION
from workbench.exchange.reports.table import Field, Table
from workbench.schedule.plan import Digs
from workbench.study.dig_list import dig_list, turns
from workbench.study.state import Study
from workbench.waste.layout import Stripped


def dig_table(study: Study, digs: Digs) -> Table:
    blocks, planning = study.blocks, study.settings.plan
    digs = dig_list(blocks, study.settings.sequence, digs)
    at, raw_t = digs.block, blocks.raw_t[digs.block]
    fields = [
        Field("Month", [planning.period_name(period) for period in digs.period.tolist()]),
        Field("Order", turns(digs)),
        Field("Block", blocks.name[at].tolist()),
        Field("Seam", [blocks.seam_names[seam] for seam in blocks.seam[at].tolist()]),
        Field("Bench", blocks.bench[at]),
        Field("Column", blocks.column[at]),
        Field("Row", blocks.row[at]),
        Field("Share dug", digs.removed, 0, is_share=True),
        Field("To plant (raw t)", raw_t * digs.delivered),
        Field("To stock (raw t)", raw_t * digs.stockpiled),
        Field("Rejected (raw t)", raw_t * digs.rejected),
        *(
            Field(f"Clean {with_unit(study.settings, name)}", blocks.quality[name][at], 2)
            for name in main_qualities(study)
        ),
    ]
    note = (
        "Dug in this order, no block waits for a later one: face by face from the rear, and down "
        "each face from its top bench."
    )
    return Table("Dig list", "Dig list", fields, note, keys=3)


def first_months(digs: Digs, most: int) -> Digs:
    """As many whole months as `most` entries allow, and at least one."""
    if len(digs) <= most:
        return digs
    return digs.where(digs.period < max(digs.period[most], digs.period[0] + 1))


def strip_table(study: Study, grid: Grid, stripped: Stripped) -> Table:
    """One row for each month and bench, from the top."""
    across, along = np.divmod(stripped.cell, grid.cell_shape[1])
    row, column = grid.numbers(across // CELLS_A_SIDE, along // CELLS_A_SIDE)
    benches = int(stripped.bench.max(initial=0)) + 1
    keys, entry = np.unique(
        stripped.period * benches + benches - 1 - stripped.bench, return_inverse=True
    )
    names = [study.settings.plan.period_name(n) if n else PRE_PRODUCTION for n in keys // benches]
    fields = [
        Field("Month", names),
        Field("Bench", benches - keys % benches),
        Field("Stripped (bank m³)", np.bincount(entry, stripped.bank_m3, len(keys)).astype(float)),
    ]
    for name, number in (("column", column), ("row", row)):
        for end, extreme in (("From", np.fmin), ("To", np.fmax)):
            ends = np.full(len(keys), np.nan)
            extreme.at(ends, entry, number.astype(float))
            fields.append(Field(f"{end} {name}", ends))
    note = "Where each month's waste lies. Columns and rows below 1 are in the pit's wall."
    return Table("Strip list", "Stripping by month and bench", fields, note, keys=2)
