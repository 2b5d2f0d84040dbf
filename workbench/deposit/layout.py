"""Lay a grid over the coal, with a margin that holds the pit's walls."""

from dataclasses import replace

import numpy as np
import shapely

from workbench.arrays import Bools, Floats
from workbench.deposit.geology import THICKNESS, Geology
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.deposit.outline import in_frame
from workbench.errors import InputError, Problem
from workbench.settings.mine import Settings

MOST_CELLS = 2_000_000
MOST_BLOCKS = 30_000_000  # rows × columns × benches
FLATTEST_WALL = np.tan(np.radians(25))
SPARE_BLOCKS = 2
PROBES_A_SIDE = 40


def lay_out(geology: Geology, settings: Settings) -> Grid:
    """The grid in plan. Its benches are set by `with_benches`, once the seams are gridded."""
    core = _round_the_coal(geology, settings)
    floor_m, crest_m = _deepest_floor_m(geology, core), -np.inf
    grid = core
    for _ in range(3):  # the ground may go on rising in the margin
        crest_m = max(crest_m, geology.ground.at(_probes(grid)).max())
        grid = _widened(core, max(crest_m - floor_m, 0.0), settings.sequence.setback)
    return grid


def with_benches(grid: Grid, lowest_m: float, highest_m: float) -> Grid:
    """Bench floors are whole multiples of the bench height."""
    base_m = np.floor(lowest_m / grid.bench_m + 1e-9) * grid.bench_m
    benches = max(np.ceil((highest_m - base_m) / grid.bench_m - 1e-9), 1)
    _refuse_if_large(grid.rows, grid.columns, benches)
    return replace(grid, base_m=float(base_m), benches=int(benches))


def numbered_from(grid: Grid, has_coal: Bools) -> Grid:
    """With row 1 and column 1 the first that hold coal, whatever the width of the margin."""
    _, across, along = np.nonzero(has_coal)
    return replace(grid, margin_rows=int(across.min()), margin_columns=int(along.min()))


def _round_the_coal(geology: Geology, settings: Settings) -> Grid:
    along_m, across_m, bench_m = settings.model.block_m
    centre = geology.outline.centroid
    frame = Grid(centre.x, centre.y, settings.model.azimuth, along_m, across_m, bench_m, 0, 1, 1, 1)
    back, right, front, left = in_frame(geology.outline, frame).bounds
    columns = max(np.ceil((front - back) / along_m - 1e-7), 1)
    rows = max(np.ceil((left - right) / across_m - 1e-7), 1)
    return _moved(frame, back, right, rows, columns)


def _widened(core: Grid, depth_m: float, setback: int) -> Grid:
    benches = np.ceil(depth_m / core.bench_m)
    columns, rows = (
        max(benches * setback, np.ceil(depth_m / FLATTEST_WALL / size_m)) + SPARE_BLOCKS
        for size_m in (core.along_m, core.across_m)
    )
    back, right = -columns * core.along_m, -rows * core.across_m
    return _moved(core, back, right, core.rows + 2 * rows, core.columns + 2 * columns, benches)


def _moved(
    grid: Grid, along: float, across: float, rows: float, columns: float, benches: float = 1
) -> Grid:
    _refuse_if_large(rows, columns, benches)
    x, y = grid.to_world(np.array(along), np.array(across))
    return replace(grid, origin_x=float(x), origin_y=float(y), rows=int(rows), columns=int(columns))


def _probes(grid: Grid) -> Floats:
    along, across = np.meshgrid(
        np.linspace(0, grid.columns * grid.along_m, PROBES_A_SIDE),
        np.linspace(0, grid.rows * grid.across_m, PROBES_A_SIDE),
    )
    return np.column_stack(grid.to_world(along.ravel(), across.ravel()))


def _deepest_floor_m(geology: Geology, core: Grid) -> float:
    probes = _probes(core)
    floors_m = []
    for index, seam in enumerate(geology.seams):
        points = np.concatenate([probes, seam.roof.samples])
        points = points[shapely.contains_xy(seam.outline, points[:, 0], points[:, 1])]
        points = np.concatenate([points, shapely.get_coordinates(seam.outline)])
        floors_m.append((geology.roofs_at(points)[index] - seam.coal.at(points)[THICKNESS]).min())
    return float(min(floors_m))


def _refuse_if_large(rows: float, columns: float, benches: float) -> None:
    places = float(rows) * float(columns)
    cells, blocks = places * CELLS_A_SIDE**2, places * float(benches)
    if cells <= MOST_CELLS and blocks <= MOST_BLOCKS:
        return
    need = (
        f"{cells:,.0f} cells; the limit is {MOST_CELLS:,}"
        if cells > MOST_CELLS
        else f"{blocks:,.0f} blocks of coal, rock and air; the limit is {MOST_BLOCKS:,}"
    )
    remedy = "Use larger blocks, or look for a mistyped coordinate, elevation, depth or setback."
    message = f"The pit and its walls need at least {need}."
    raise InputError([Problem(message, remedy, column="model.block_m")])
