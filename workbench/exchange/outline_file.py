"""Reading boundaries and fault traces."""

from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.errors import Problem
from workbench.exchange.table import Table
from workbench.exchange.table_file import read_table


def read_boundary(path: Path, problems: list[Problem]) -> tuple[Floats, ...]:
    """The file's one ring, which may or may not repeat its first vertex at the end."""
    table = read_table(path, ("x", "y"), problems)
    ring = _vertices(table)
    if np.isfinite(ring).all():
        _check_ring(table, ring)
    return (ring,)


def read_faults(path: Path, problems: list[Problem]) -> dict[str, Floats]:
    table = read_table(path, ("fault", "x", "y"), problems)
    names, vertices = table.texts("fault"), _vertices(table)
    traces = {name: vertices[names == name] for name in dict.fromkeys(names.tolist()) if name}
    for name, trace in traces.items():
        if np.isfinite(trace).all() and len(np.unique(trace, axis=0)) < 2:
            row, message = int((names == name).argmax()), f"The fault '{name}' has only one point."
            table.report(row, "fault", message, "Give at least two, in order along its trace.")
    return traces


def _vertices(table: Table) -> Floats:
    return np.column_stack([table.numbers("x"), table.numbers("y")])


def _check_ring(table: Table, ring: Floats) -> None:
    import shapely

    remedy = "List the corners in order, once around the coal."
    if len(np.unique(ring, axis=0)) < 3:
        table.report(0, "x,y", "A boundary needs at least three corners.", remedy)
    elif not (polygon := shapely.Polygon(ring)).is_valid:
        place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()[:2]
        row = int(np.hypot(*(ring - np.array(place or ring[0], dtype=float)).T).argmin())
        table.report(row, "x,y", "The boundary crosses or touches itself near here.", remedy)
