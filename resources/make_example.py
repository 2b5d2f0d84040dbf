"""Write the example mine. All of its data is made up.

    python resources/make_example.py [FOLDER]

Its size, structure and contract resemble the case study in F. J. Samaniego's thesis (Colorado
School of Mines, T-2710, 1983), whose drill holes were never published. Here `east` and `north`
are metres from the western tip of the deposit.
"""

import sys
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SEED = 1983
ORIGIN = np.array([402_000.0, 4_279_000.0])
LENGTH_M, HALF_LENGTH_M, HALF_WIDTH_M = 2275.0, 1300.0, 455.0
HOLES, UPPER_HOLES = 96, 69
# Each fault's east at north = −600, 0 and 600, and how far it drops the ground east of it.
FAULT_NORTH = np.array([-600.0, 0.0, 600.0])
FAULTS = {
    "F1": ((455.0, 500.0, 520.0), 12.0),
    "F2": ((1080.0, 1050.0, 1065.0), -9.0),
    "F3": ((1560.0, 1610.0, 1690.0), 26.0),
    "F4": ((LENGTH_M, LENGTH_M, LENGTH_M), 0.0),  # ends the deposit; nothing is drilled beyond it
}

MADE_UP = "# Made-up data"
SCENARIOS = """\
# Further scenarios of the made-up example. Under each name stand the keys that it adds to
# mine.toml, or has in their place.

[["With a pile".pile]]
name = "Poor coal"
max_t = 100000
rehandling_t = 1.5

["With washing".plant]
washability = "float-sink.csv"
ep = 0.04

["With washing".capacity]
plant_t = 24000
"""
ACTUALS = """\
# Made-up actuals of the example's first month. One planned block was missed, and one dug early.
# To record them: haulback close FILE.haulback actuals-2027-01.toml
period = "2027-01"             # or the month's number, 1
mined = "mined-2027-01.csv"    # or as_planned = true, or [outline], or surface = "survey.dxf"

[shipped]
tickets = "trains-2027-01.csv" # or the totals: clean_t = 47300, and quality as under [stock]

[stock]                        # measured at the month's end, and delivered in the next
raw_t = 7200
clean_t = 6630
quality = { ash = 35.1 }

[waste]
stripped_m3 = 441000           # bank
outside_dump_m3 = 571500       # loose
"""
# The first month of the plan, with S2-14-2 in place of S2-16-2.
DUG = """
S2-9-4 S2-10-3 S2-10-4 S2-11-2 S2-11-3 S2-11-4 S2-12-1 S2-12-2 S2-13-1 S2-13-2 S2-14-1 S2-15-1
S2-16-1 S2-17-1 S3-8-2 S3-8-3 S3-9-1 S3-9-2 S3-10-1 S2-14-2
"""
TRAINS = """\
train,date,clean_t,ash,sulfur,cv
T-101,2027-01-04,5880,35.2,0.60,20.31
T-102,2027-01-07,5965,36.4,0.62,19.95
T-103,2027-01-11,5910,35.7,0.61,20.14
T-104,2027-01-14,5845,36.6,0.63,19.88
T-105,2027-01-18,5990,35.9,0.59,20.10
T-106,2027-01-21,5870,35.4,0.61,20.26
T-107,2027-01-25,5935,36.1,0.62,20.02
T-108,2027-01-29,5905,35.8,0.60,20.12
"""
MINE = """\
# Everything in this mine is made up: holes, boundaries, faults and contract.
# To plan your own pit, replace the files that are named here and change the numbers.
# Lengths are metres and masses tonnes.
name = "Example pit (made up)"
made_up = true            # remove this line once the data is your own

[[seam]]                  # top seam first
name = "2"
density = 1.534           # of the coal, t/m3
parting_m = 0.2
boundary = "seam2.csv"

[[seam]]
name = "3"
density = 1.6
parting_share = 0.15
boundary = "seam3.csv"

[holes]
file = "holes.csv"        # made up; ash and sulfur in %, cv (calorific value) in MJ/kg, in situ

[model]
azimuth = 90              # direction of advance, degrees clockwise from north
block_m = [32, 32, 10]    # along the advance, across it, bench height
faults = "faults.csv"

[losses]
roof_m = 0.06
floor_m = 0.06
plant_loss = 0.02
parting_removed = 0.8

[assay.quality]           # add basis = "adb" or "dry" where it is not the contract's
cv = { unit = "MJ/kg" }

[contract]
min_t = 45000             # clean tonnes a month
max_t = 55000

[contract.quality]
ash = { max = 36.0 }

[price]
per_t = 62.0              # a clean tonne
quality = "ash"
at = [30.0, 34.0, 36.0]   # % ash in the delivery
bonus = [2.0, 0.0, -2.0]  # a clean tonne, at each of those

[costs]
mining_t = 4.0            # a raw tonne
plant_t = 5.0
rehandling_t = 1.0
stripping_m3 = 2.5        # a bank m3
outside_dump_m3 = 0.8     # more, for a loose m3
fixed = 350000            # a month

[stockpile]
min_t = 6000              # raw tonnes
max_t = 10000

# [[pile]]                # a lasting pile, on which poor coal waits for good coal; any number
# name = "Poor coal"
# max_t = 100000          # raw tonnes
# rehandling_t = 1.5      # the cost of a raw tonne put on it

# [plant]                 # the plan chooses each month's washing, in place of the plant's losses
# washability = "float-sink.csv"
# ep = 0.04               # of the vessel; 0 is an ideal one

[sequence]
setback = 1
max_lead = 2
max_areas = 3             # working areas a month: one for each coal loader

[waste]
swell = 1.3

[plan]
start = "2027-01"         # the month of period 1
"""


def outline(west_m: float, scale: float) -> shapely.Polygon:
    """An ellipse with a blunt western end, cut off in the east by the last fault."""
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    east = HALF_LENGTH_M - 60 + HALF_LENGTH_M * scale**0.25 * np.cos(angle)
    north = HALF_WIDTH_M * scale * np.sin(angle) * (1 + 0.03 * np.sin(5 * angle))
    ellipse = shapely.Polygon(np.column_stack([east, north]))
    cut = ellipse.intersection(shapely.box(west_m, -1000, LENGTH_M, 1000))
    return shapely.Polygon(shapely.get_coordinates(cut))


def ground_m(east: Floats, north: Floats) -> Floats:
    swells_m = 2.5 * np.sin(east / 420) + 2 * np.cos(north / 300 + east / 900)
    return np.asarray(683 + 0.002 * east + swells_m)


def upper_roof_m(east: Floats, north: Floats) -> Floats:
    """A syncline that plunges east, stepped by the faults."""
    trough_m = 666 - 22 * (1 - np.exp(-east / 450))
    limbs_m = 22 * (np.abs(north) / HALF_WIDTH_M) ** 2.6
    dropped_m = sum(
        throw_m * (east > np.interp(north, FAULT_NORTH, trace))
        for trace, throw_m in FAULTS.values()
    )
    return np.asarray(trough_m + limbs_m - dropped_m)


def drill_sites(area: shapely.Polygon, random: np.random.Generator) -> Floats:
    """Evenly spread but irregular: each hole is the loneliest of a few random tries."""
    tries = random.uniform(area.bounds[:2], area.bounds[2:], (20_000, 2))
    tries = tries[shapely.contains_xy(area.buffer(-12), tries[:, 0], tries[:, 1])]
    sites = tries[:1]
    for batch in tries[1 : 1 + 40 * (HOLES - 1)].reshape(-1, 40, 2):
        gap_m = np.linalg.norm(batch[:, None] - sites, axis=2).min(axis=1)
        sites = np.vstack([sites, batch[gap_m.argmax()]])
    return sites[sites[:, 0].argsort()].round(1)


def around(mean: float, pattern: Floats, drilled: NDArray[np.bool_]) -> Floats:
    return np.asarray(mean + pattern - pattern[drilled].mean())


def hole_rows(lower: shapely.Polygon, upper: shapely.Polygon) -> list[str]:
    random = np.random.default_rng(SEED)
    sites = drill_sites(lower, random)
    east, north = sites.T
    inward_m = shapely.distance(upper.exterior, shapely.points(sites))
    inward_m *= np.where(shapely.contains_xy(upper, east, north), 1, -1)
    in_upper = inward_m >= np.sort(inward_m)[-UPPER_HOLES]
    collar_m, roof_m = ground_m(east, north), upper_roof_m(east, north)
    # The west is dirty, but for a cleaner band that gives each month something to blend with.
    poor = np.exp(-((east / 300) ** 4)) * (1 - 1.35 * np.exp(-(((north + 70) / 85) ** 2)))
    rows = []
    for seam, drilled, mean_m, mean_ash, dirt in (
        ("2", in_upper, 3.99, 36.46, 17.0),
        ("3", np.ones(HOLES, dtype=bool), 2.27, 44.3, 13.0),
    ):
        swell = 0.1 * np.sin(east / 330 + mean_m) - 0.2 * (north / HALF_WIDTH_M) ** 2
        thickness_m = around(mean_m, mean_m * (swell + random.normal(0, 0.06, HOLES)), drilled)
        patches = 2.0 * np.sin(east / 260 + north / 210 + mean_m) + random.normal(0, 1.5, HOLES)
        ash = around(mean_ash, dirt * poor + patches, drilled)
        sulfur = 0.55 + 0.12 * np.sin(east / 500) + random.normal(0, 0.05, HOLES)
        cv = 0.315 * (100 - ash) + random.normal(0, 0.25, HOLES)
        from_m = collar_m - roof_m
        rows += [
            f"MU{i + 1:03},{point_text(sites[i])},{collar_m[i]:.2f},{seam},{from_m[i]:.2f},"
            f"{from_m[i] + thickness_m[i]:.2f},{ash[i]:.2f},{sulfur[i]:.2f},{cv[i]:.2f}"
            for i in np.flatnonzero(drilled)
        ]
        roof_m = roof_m - thickness_m - 9 - 2 * np.sin(east / 600)
    return sorted(rows)


def float_sink_rows() -> list[str]:
    """A hard coal to wash: much of it lies near the cut, and the lower seam has more stone."""
    middles = np.array([1.35, 1.45, 1.55, 1.65, 1.75, 1.9, 2.4])
    uppers = ["1.40", "1.50", "1.60", "1.70", "1.80", "2.00", ""]
    rows = []
    for seam, coal_at, stone, lightest_ash in (("2", 1.5, 0.17, 11.0), ("3", 1.58, 0.23, 13.0)):
        coal = np.exp(-(((middles[:-1] - coal_at) / 0.24) ** 2)) + 0.12
        mass = (100 * np.append((1 - stone) * coal / coal.sum(), stone)).round(1)
        mass[-1] = 100 - mass[:-1].sum()
        # Ash is in proportion to the volume that a tonne has lost against the lightest coal.
        ash = lightest_ash + 218 * (1 / middles[0] - 1 / middles)
        sulfur = 0.5 + 0.004 * ash
        rows += [
            f"{seam},{upper},{own:.1f},{dirt:.1f},{pyrite:.2f}"
            for upper, own, dirt, pyrite in zip(uppers, mass, ash, sulfur, strict=True)
        ]
    return rows


def point_text(point: Floats) -> str:
    x, y = ORIGIN + point
    return f"{x:.1f},{y:.1f}"


def write_example(folder: Path) -> None:
    lower, upper = outline(0.0, 1.0), outline(20.0, 0.84)
    fault_rows = [
        f"{name},{point_text(vertex)}"
        for name, (trace, _) in FAULTS.items()
        for vertex in np.column_stack([trace, FAULT_NORTH])
    ]
    files = {
        "mine.toml": MINE.splitlines(),
        "scenarios.toml": SCENARIOS.splitlines(),
        "holes.csv": ["hole,x,y,collar,seam,from,to,ash,sulfur,cv", *hole_rows(lower, upper)],
        "seam2.csv": ["x,y", *map(point_text, shapely.get_coordinates(upper))],
        "seam3.csv": ["x,y", *map(point_text, shapely.get_coordinates(lower))],
        "float-sink.csv": [MADE_UP, "seam,density,mass,ash,sulfur", *float_sink_rows()],
        "faults.csv": ["fault,x,y", *fault_rows],
        "actuals-2027-01.toml": ACTUALS.splitlines(),
        "mined-2027-01.csv": [MADE_UP, "block,share,rejected", *(f"{b},1,0" for b in DUG.split())],
        "trains-2027-01.csv": [MADE_UP, *TRAINS.splitlines()],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write_example(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "example")
