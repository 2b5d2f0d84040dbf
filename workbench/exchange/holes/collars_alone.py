"""Where the holes are, for a map, although their intervals cannot be read."""

from pathlib import Path

import numpy as np

from workbench.deposit.survey import Holes
from workbench.exchange.holes.collars import Collars
from workbench.exchange.holes.hole_columns import MEANINGS, PLACE, hole_table
from workbench.exchange.tables.table_file import read_sheet
from workbench.settings.holes import HolesSource


def read_collars(path: Path, source: HolesSource) -> Holes:
    """`path` is the table that has the collars."""
    name = source.collars_sheet if source.collars or source.collars_sheet else source.sheet
    others = (*MEANINGS, *source.columns)
    sheet = read_sheet(path, ("hole", *PLACE), [], others, name, source.encoding)
    collars = Collars()
    collars.add(hole_table(sheet, source, (), []))
    x, y, collar_m = collars.place().T
    none = np.full(len(x), np.nan)
    return Holes(np.array(collars.names, str), x, y, collar_m, np.full(len(x), -1), none, none, {})
