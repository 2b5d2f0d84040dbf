"""A made-up pit whose volumes are known in closed form, and files that report on it.

One seam lies from x = 0 to 200 and y = 0 to 60, under flat ground at 100 m. Its roof is at 88 m,
and it is 4 m thick. A block is 20 m square, and holds 2,400 t.
"""

import numpy as np

from workbench import api
from workbench.exchange.actuals.actuals_file import read_actuals

DENSITY, BLOCK_T = 1.5, 2400
MINE = """
name = "Made up"
seam = [{{ name = "A", density = 1.5, boundary = "edge.csv"{seam} }}]
holes = {{ file = "holes.csv"{holes} }}
model = {{ azimuth = {azimuth}, block_m = [20, 20, 10] }}
losses = {{ roof_m = {loss}, floor_m = {loss}, plant_loss = 0 }}
contract = {{ min_t = 12000, max_t = 15000, quality = {{ ash = {{ {limit} }} }} }}
stockpile = {{ min_t = 1000, max_t = 4000 }}
plan = {{ effort = 0, start = "2027-01" }}
{more}
"""
USUAL = {"azimuth": 90, "loss": 0, "limit": "max = 30", "seam": "", "holes": "", "more": ""}


def write_mine(folder, roof=lambda x: 88, thickness=lambda x: 4, ash=lambda x: 28, **changes):
    rows = [
        f"H{x}/{y},{x},{y},100,A,{100 - roof(x)},{100 - roof(x) + thickness(x)},{ash(x)},10,20"
        for x in range(-40, 241, 40)
        for y in (-30, 30, 90)
    ]
    header = "hole,x,y,collar,seam,from,to,ash,moisture,cv"
    (folder / "holes.csv").write_text("\n".join([header, *rows]))
    write_ring(folder / "edge.csv", box(0, 200))
    (folder / "mine.toml").write_text(MINE.format(**USUAL | changes))
    return folder / "mine.toml"


def modelled(folder, **changes):
    return api.build_model(api.load_mine(write_mine(folder, **changes)))


def box(west, east, south=0, north=60):
    return [(west, south), (east, south), (east, north), (west, north)]


def write_ring(path, corners):
    path.write_text("\n".join(["x,y", *(f"{x},{y}" for x, y in corners)]))


def write_survey(path, height, west=-60, east=260):
    """Write `height(x, y)` as an ESRI grid of 1 m squares, from y = -60 to 120."""
    x, y = np.meshgrid(np.arange(west, east) + 0.5, np.arange(120, -60, -1) - 0.5)
    header = f"ncols {x.shape[1]}\nnrows {len(x)}\nxllcorner {west}\nyllcorner -60\ncellsize 1"
    np.savetxt(path, height(x, y) + 0.0 * x, "%.3f", header=header, comments="")


def cut(*steps):
    """Return the ground with the seam's width cut down to each level as far east as its x."""

    def height(x, y):
        is_within = (x > 0) & (y > 0) & (y < 60)
        return np.select([is_within & (x < east) for east, _ in steps], [z for _, z in steps], 100)

    return height


def write_actuals(folder, text, **files):
    for name, content in files.items():
        (folder / f"{name}.csv").write_text(content)
    (folder / "actuals.toml").write_text(text)
    return folder / "actuals.toml"


def reported(study, folder, text, **files):
    """Return the report of the first open month, from these keys and tables."""
    text = f"period = {len(study.closed) + 1}\n{text}"
    return read_actuals(write_actuals(folder, text, **files), study)


def by_column(study, shares, row=2):
    """Return the shares of one row's blocks, from the west."""
    own = np.flatnonzero(study.blocks.row == row)
    return shares[own[np.argsort(study.blocks.column[own])]].tolist()
