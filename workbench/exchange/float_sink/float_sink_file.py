"""Reading the file of float-sink tests."""

from pathlib import Path

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.deposit.float_sink import FloatSink, FloatSinkFile
from workbench.deposit.survey import Survey
from workbench.errors import Problem
from workbench.exchange.coal_columns import read_seams
from workbench.exchange.tables.table_file import read_table
from workbench.settings.mine import Settings

COLUMNS = ("seam", "density", "mass", "ash")


def read_float_sink(
    path: Path, settings: Settings, source: Survey | Blocks | None, problems: list[Problem]
) -> FloatSinkFile:
    """Return each seam's test, and add what is amiss to `problems`."""
    table = read_table(path, COLUMNS, problems)
    seam = read_seams(table, settings.seam_names)
    upper = np.nan_to_num(table.numbers("density", required=False), nan=np.inf)
    mass, ash = table.numbers("mass"), table.numbers("ash")
    others = {name: table.numbers(name) for name in table.other_columns(COLUMNS)}
    tests = []
    for index, name in enumerate(settings.seam_names):
        rows = np.flatnonzero(seam == index)
        rows = rows[upper[rows].argsort()]
        if len(rows) < 2:
            table.report(None, "seam", f"Seam {name} has no table.", "Add its fractions.")
            continue
        quality = {quality: values[rows] for quality, values in others.items()}
        shares = mass[rows] / mass[rows].sum()
        tests.append(FloatSink(index, upper[rows[:-1]], shares, ash[rows], quality))
    return FloatSinkFile(path.name, tuple(tests))
