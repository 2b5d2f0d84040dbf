"""One made-up mine, drawn from a seed, and writers of it in the layouts that Haulback reads.

Each writer puts its files in a folder, and returns the part of mine.toml that names them.
"""

import csv
import struct
from dataclasses import dataclass, replace
from itertools import product

import ezdxf
import numpy as np
import openpyxl

EAST, NORTH, GROUND = 412_000, 6_543_000, 200.0
SEAMS = ("A", "B")
SIDE, BENCH = 50, 10
CORNERS = [(EAST + x, NORTH + y) for x, y in ((-100, -100), (400, -100), (400, 300), (-100, 300))]
NODES_X, NODES_Y = EAST + np.arange(-100, 401, 100), NORTH + np.arange(-100, 301, 100)
BAND = 70, 1.6, 6, 2.1  # the ash, sulfur, heat and density of a stone band
BELOW_DETECTION = 0.05  # % sulfur, which a laboratory writes as <0.1


@dataclass(frozen=True)
class Unit:
    name: str
    size: float  # in metres, MJ/kg, t/m³, tonnes or m³


@dataclass(frozen=True)
class Units:
    length: Unit
    heat: Unit
    density: Unit
    mass: Unit
    volume: Unit


METRE, FOOT = Unit("m", 1), Unit("ft", 0.3048)
PLAIN = Units(METRE, Unit("MJ/kg", 1), Unit("t/m3", 1), Unit("t", 1), Unit("m3", 1))
OTHER_UNITS = [
    Units(
        METRE,
        Unit("kcal/kg", 0.0041868),
        Unit("kg/m3", 0.001),
        Unit("kt", 1000),
        Unit("kbcm", 1000),
    ),
    Units(
        FOOT,
        Unit("Btu/lb", 0.002326),
        Unit("lb/ft3", 0.01601846),
        Unit("short tons", 0.90718474),
        Unit("bcy", 0.764554858),
    ),
    Units(METRE, Unit("MJ/kg", 1), Unit("t/m3", 1), Unit("'000 t", 1000), Unit("bcm", 1)),
]


@dataclass(frozen=True)
class Cut:
    """One seam in one vertical hole. With no thickness, the seam is absent."""

    hole: str
    x: float
    y: float
    seam: str
    depth: float
    thickness: float
    parting: float
    ash: float
    sulfur: float
    cv: float
    density: float


class Deposit:
    """Two seams under level ground. One hole is barren of the lower.

    The roofs are planes, or with `fold_m` have ridges and troughs that run north through the nodes.
    """

    def __init__(self, seed, fold_m=0):
        self.random = random = np.random.default_rng(seed)
        self.rise = random.uniform(0.025, 0.035, 2) * random.choice([-1, 1], 2)
        self.fold = fold_m * random.uniform(0.5, 1, len(NODES_X)) * np.resize([1, -1], len(NODES_X))
        self.cuts = []
        for number, (a, b) in enumerate(product(range(5), range(4))):
            x, y = np.array([EAST + 100 * a - 50, NORTH + 100 * b - 50]) + random.uniform(
                -20, 20, 2
            )
            for seam in SEAMS:
                thickness = 0 if (a, b, seam) == (2, 1, "B") else random.uniform(3, 4)
                ash, parting = random.uniform(18, 24), thickness * random.uniform(0.04, 0.08)
                sulfur = BELOW_DETECTION if number == 6 else random.uniform(0.4, 0.8)
                values = ash, sulfur, 0.32 * (100 - ash), 1.28 + ash / 100
                depth = GROUND - self.roof(seam, x, y)
                self.cuts.append(Cut(f"H{number}", x, y, seam, depth, thickness, parting, *values))
        self.holes = {cut.hole: (cut.x, cut.y) for cut in self.cuts}

    def roof(self, seam, x, y):
        plane = {"A": 171.3, "B": 143.7}[seam] + self.rise @ (x - EAST, y - NORTH)
        return plane + np.interp(x, NODES_X, self.fold)


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def assay_headings(units):
    return ["Ash %", "Total Sulphur %", f"CV ({units.heat.name})", f"RD ({units.density.name})"]


def assay(cut, units):
    if not cut.thickness:
        return [""] * 4
    sulfur = "<0.1" if cut.sulfur == BELOW_DETECTION and units is not PLAIN else cut.sulfur
    return [cut.ash, sulfur, cut.cv / units.heat.size, cut.density / units.density.size]


def interval_headings(units):
    return [f"{name} ({units.length.name})" for name in ("from", "to", "parting")]


def interval(cut, units):
    return [m / units.length.size for m in (cut.depth, cut.depth + cut.thickness, cut.parting)]


PLACE = ["hole", "x (m)", "y (m)", "collar (m)"]


def one_table(folder, mine, units):
    rows = [
        [c.hole, c.x, c.y, GROUND, c.seam, *interval(c, units), *assay(c, units)] for c in mine.cuts
    ]
    header = [*PLACE, "seam", *interval_headings(units), *assay_headings(units)]
    write_csv(folder / "holes.csv", [header, *rows])
    return '[holes]\nfile = "holes.csv"'


def one_row_a_hole(folder, mine, units):
    own = [*interval_headings(units), *assay_headings(units)]
    rows = {hole: [hole, *place, GROUND] for hole, place in mine.holes.items()}
    for cut in mine.cuts:
        rows[cut.hole] += [*interval(cut, units), *assay(cut, units)]
    header = [*PLACE, *(f"{seam} {heading}" for seam in SEAMS for heading in own)]
    write_csv(folder / "holes.csv", [header, *rows.values()])
    return '[holes]\nfile = "holes.csv"'


def long_form_and_a_barren_hole(folder, mine, units):
    """The barren hole shows only in its depth, and each result has its own unit of heat."""
    cuts = [cut for cut in mine.cuts if cut.thickness]
    collars = [[hole, *place, GROUND, 120] for hole, place in mine.holes.items()]
    write_csv(folder / "collars.csv", [[*PLACE, "Total depth (m)"], *collars])
    intervals = [[cut.hole, cut.seam, *interval(cut, units)] for cut in cuts]
    write_csv(folder / "seams.csv", [["hole", "seam", *interval_headings(units)], *intervals])
    results = [["hole", "seam", "Analyte", "Result", "Unit"]]
    for cut in cuts:
        own = units if mine.random.random() < 0.7 else PLAIN
        values = [*assay(cut, own)[:3], assay(cut, units)[3]]
        marks = ["%", "%", own.heat.name, units.density.name]
        results += [
            [cut.hole, cut.seam, *of]
            for of in zip(("Ash", "TS", "CV", "RD"), values, marks, strict=True)
        ]
    write_csv(folder / "lab.csv", results)
    files = 'file = "seams.csv"\ncollars = "collars.csv"\nqualities = "lab.csv"'
    return f'[holes]\n{files}\nmissing_seams = "absent"'


def coallog(folder, mine, units):
    """A workbook with every metre logged: the parting is a band of siltstone between two coals."""
    logs, samples, reached = [], [], dict.fromkeys(mine.holes, 0.0)
    for cut in (cut for cut in mine.cuts if cut.thickness):
        band, floor = cut.depth + cut.thickness / 3, cut.depth + cut.thickness
        ends = [reached[cut.hole], cut.depth, band, band + cut.parting, floor]
        for at, rock in enumerate(("SS", "CO", "ST", "CO")):
            logs.append([cut.hole, ends[at], ends[at + 1], cut.seam if at else None, rock])
        samples.append([cut.hole, cut.depth, floor, *assay(cut, units)])
        reached[cut.hole] = floor
    logs += [[hole, depth, 120, None, "MS"] for hole, depth in reached.items()]
    collars = [[hole, *place, GROUND, 120] for hole, place in mine.holes.items()]
    depths = ["Borehole_Name", "From_Depth", "To_Depth"]
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, header, rows in (
        ("Headers", ["Borehole_Name", "Easting", "Northing", "Elevation", "Total_Depth"], collars),
        ("Lithology", [*depths, "Seam", "Litho_Type"], sorted(logs, key=lambda row: row[:2])),
        ("Quality", [*depths, *assay_headings(units)], samples),
    ):
        sheet = book.create_sheet(name)
        for row in (header, *rows):
            sheet.append(row)
    book.save(folder / "log.xlsx")
    sheets = 'sheet = "Lithology"\ncollars_sheet = "Headers"\nqualities_sheet = "Quality"'
    return f'[holes]\nfile = "log.xlsx"\n{sheets}'


def _inclined(folder, mine, units, stations):
    """Each cut is made by a hole of its own, which is aimed at it from a random side."""
    collars, rows, survey = [], [], [["hole", "depth (m)", "dip", "azimuth"]]
    for cut in mine.cuts:
        name, dip, azimuth = (
            cut.hole + cut.seam,
            mine.random.uniform(55, 80),
            mine.random.uniform(0, 360),
        )
        dip = dip if cut.thickness else 90
        down, level = np.sin(np.radians(dip)), np.cos(np.radians(dip))
        aside = level * np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
        along, stretch = cut.depth / down, 1 / (down + mine.rise @ aside)
        lengths = np.array([along, along + cut.thickness * stretch, cut.parting * stretch])
        collar = [name, *((cut.x, cut.y) - along * aside), GROUND]
        collars.append(collar if stations else [*collar, -dip, azimuth])
        survey += [[name, depth, -dip, azimuth] for depth in stations]
        rows.append([name, cut.seam, *lengths / units.length.size, *assay(cut, units)])
    write_csv(folder / "collars.csv", [PLACE if stations else [*PLACE, "dip", "azimuth"], *collars])
    header = ["hole", "seam", *interval_headings(units), *assay_headings(units)]
    write_csv(folder / "seams.csv", [header, *rows])
    write_csv(folder / "survey.csv", survey)
    keys = '[holes]\nfile = "seams.csv"\ncollars = "collars.csv"\nmissing_seams = "unknown"'
    return f'{keys}\nsurvey = "survey.csv"' if stations else keys


def inclined_by_their_collars(folder, mine, units):
    return _inclined(folder, mine, units, ())


def inclined_with_one_station(folder, mine, units):
    return _inclined(folder, mine, units, (12,))


def inclined_with_a_survey(folder, mine, units):
    return _inclined(folder, mine, units, (0, 20, 40))


def curved(folder, mine, units):
    """Each hole flattens along a circle to just above its cut, and is straight from there on."""
    collars, rows, survey = [], [], [["hole", "depth (m)", "dip", "azimuth"]]
    for cut in mine.cuts:
        name, arc = cut.hole + cut.seam, 0.8 * cut.depth
        first, last, azimuth = mine.random.uniform((80, 60, 0), (89, 75, 360))
        start, end = np.radians([first, last])
        radius = arc / (start - end)
        straight = (cut.depth - radius * (np.cos(end) - np.cos(start))) / np.sin(end)
        reach = radius * (np.sin(start) - np.sin(end)) + straight * np.cos(end)
        heading = np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
        stretch = 1 / (np.sin(end) + mine.rise @ heading * np.cos(end))
        along = arc + straight
        lengths = np.array([along, along + cut.thickness * stretch, cut.parting * stretch])
        collars.append([name, *((cut.x, cut.y) - reach * heading), GROUND])
        survey += [[name, arc * of, first + (last - first) * of, azimuth] for of in (0, 0.3, 1)]
        rows.append([name, cut.seam, *lengths / units.length.size, *assay(cut, units)])
    header = ["hole", "seam", *interval_headings(units), *assay_headings(units)]
    write_csv(folder / "collars.csv", [PLACE, *collars])
    write_csv(folder / "seams.csv", [header, *rows])
    write_csv(folder / "survey.csv", survey)
    files = 'file = "seams.csv"\ncollars = "collars.csv"\nsurvey = "survey.csv"'
    return f'[holes]\n{files}\nmissing_seams = "unknown"'


def _plies(mine):
    """Return each cut as two plies and a band that has its own assay, with their lithologies."""
    plies = []
    for cut in mine.cuts:
        if not cut.thickness:
            plies.append((cut, "CO"))
            continue
        band_top, lower_m = cut.depth + cut.thickness / 3, 2 * cut.thickness / 3 - cut.parting
        band = Cut(cut.hole, cut.x, cut.y, cut.seam, band_top, cut.parting, 0, *BAND)
        upper = replace(cut, thickness=cut.thickness / 3)
        lower = replace(cut, depth=band_top + cut.parting, thickness=lower_m)
        plies += [(upper, "CO"), (band, "XM"), (lower, "CO")]
    return plies


def bands_in_one_table(folder, mine, units):
    rows = [
        [c.hole, c.x, c.y, GROUND, c.seam, *interval(c, units)[:2], rock, *assay(c, units)]
        for c, rock in _plies(mine)
    ]
    header = [*PLACE, "seam", *interval_headings(units)[:2], "lithology", *assay_headings(units)]
    write_csv(folder / "holes.csv", [header, *rows])
    return '[holes]\nfile = "holes.csv"'


def _bands_beside_a_log(folder, mine, units, lab):
    """The log has the coal alone, so only the samples show that a band was assayed."""
    coal = [c for c, rock in _plies(mine) if rock == "CO"]
    rows = [[c.hole, c.x, c.y, GROUND, c.seam, *interval(c, units)[:2]] for c in coal]
    write_csv(folder / "holes.csv", [[*PLACE, "seam", *interval_headings(units)[:2]], *rows])
    write_csv(folder / "lab.csv", lab)
    return '[holes]\nfile = "holes.csv"\nqualities = "lab.csv"'


def bands_among_samples(folder, mine, units):
    samples = [c for c, _ in _plies(mine) if c.thickness]
    header = ["hole", *interval_headings(units)[:2], *assay_headings(units)]
    rows = [[c.hole, *interval(c, units)[:2], *assay(c, units)] for c in samples]
    return _bands_beside_a_log(folder, mine, units, [header, *rows])


def bands_in_long_form(folder, mine, units):
    names, marks = ("Ash", "TS", "CV", "RD"), ("%", "%", units.heat.name, units.density.name)
    rows = [
        [c.hole, *interval(c, units)[:2], *result]
        for c, _ in _plies(mine)
        for result in zip(names, assay(c, units), marks, strict=True)
        if c.thickness
    ]
    header = ["hole", *interval_headings(units)[:2], "Analyte", "Result", "Unit"]
    return _bands_beside_a_log(folder, mine, units, [header, *rows])


def _under_roofs(folder, mine, units, suffix):
    """The holes give no depths, and a file for each seam gives its roof."""
    lengths = [f"{name} ({units.length.name})" for name in ("thickness", "parting")]
    size = units.length.size
    rows = [
        [c.hole, c.x, c.y, GROUND, c.seam, c.thickness / size, c.parting / size, *assay(c, units)]
        for c in mine.cuts
    ]
    write_csv(folder / "holes.csv", [[*PLACE, "seam", *lengths, *assay_headings(units)], *rows])
    entry = '[[surface]]\nfile = "{0}.{1}"\npart = "roof"\nseam = "{0}"\nz_unit = "{2}"\n'
    surfaces = "".join(entry.format(seam, suffix, units.length.name) for seam in SEAMS)
    return f'{surfaces}[holes]\nfile = "holes.csv"'


def _roof_nodes(mine, seam, units):
    """Return the roof as [row from the south, column from the west, (x, y, z)]."""
    size = units.length.size
    return np.array([[(x, y, mine.roof(seam, x, y) / size) for x in NODES_X] for y in NODES_Y])


def roofs_as_meshes(folder, mine, units):
    for seam in SEAMS:
        drawing, nodes = ezdxf.new(), _roof_nodes(mine, seam, units)
        for row, column in product(range(len(NODES_Y) - 1), range(len(NODES_X) - 1)):
            (a, b), (d, c) = nodes[row : row + 2, column : column + 2]
            for face in ((a, b, c), (a, c, d)):
                drawing.modelspace().add_3dface(face)
        drawing.saveas(folder / f"{seam}.dxf")
    return _under_roofs(folder, mine, units, "dxf")


def roofs_as_zmap(folder, mine, units):
    (west, south), _, (east, north), _ = CORNERS
    for seam in SEAMS:
        columns = _roof_nodes(mine, seam, units)[::-1, :, 2].T
        lines = [
            "@roof, GRID, 5",
            "15, 1.0E+30, , 7, 1",
            f"{len(NODES_Y)}, {len(NODES_X)}, {west}, {east}, {south}, {north}",
            "0.0, 0.0, 0.0",
            "@",
            *("".join(f"{z:15.7f}" for z in column) for column in columns),
        ]
        (folder / f"{seam}.dat").write_text("\n".join(lines))
    return _under_roofs(folder, mine, units, "dat")


def roofs_as_esri_grids(folder, mine, units):
    head = f"ncols {len(NODES_X)}\nnrows {len(NODES_Y)}\ncellsize 100\n"
    head += f"xllcorner {NODES_X[0] - 50}\nyllcorner {NODES_Y[0] - 50}"
    for seam in SEAMS:
        heights = _roof_nodes(mine, seam, units)[::-1, :, 2]
        np.savetxt(folder / f"{seam}.asc", heights, header=head, comments="")
    return _under_roofs(folder, mine, units, "asc")


def roofs_as_binary_surpac(folder, mine, units):
    for seam in SEAMS:
        corners = [(x, y, mine.roof(seam, x, y) / units.length.size) for x, y in CORNERS]
        rows = [struct.pack(">i3dx", 1, y, x, z) for x, y, z in (*corners, corners[0])]
        head = b"roof,01-Jan-27,,made up\r\n0, 0, 0, 0, 0, 0, 0\r\n" + bytes(5)
        (folder / f"{seam}.str").write_bytes(head + b"".join(rows) + bytes(29 + 28) + b"END\0")
    return _under_roofs(folder, mine, units, "str")


@dataclass(frozen=True)
class Block:
    seam: str
    row: int
    column: int
    bench: int
    raw_t: float
    clean_t: float
    ash: float
    sulfur: float
    cv: float
    x: float
    y: float
    waste_m3: float

    def tonnes(self, units, share=1):
        return [share * tonnes / units.mass.size for tonnes in (self.raw_t, self.clean_t)]

    def waste(self, units, share=1):
        return share * self.waste_m3 / units.volume.size

    def amounts(self, units, share=1):
        """Return the raw and clean tonnes and the waste, as `_amounts` heads them."""
        return [*self.tonnes(units, share), self.waste(units, share)]

    def centre(self, units):
        return self.box(units)[:2]

    def assay(self, units, more_ash=0):
        return [self.ash + more_ash, self.sulfur, self.cv / units.heat.size]

    def box(self, units, half=None):
        """Return the centre and the size of the block, or of its western or eastern half."""
        x, side = (self.x, SIDE) if half is None else (self.x + (half - 0.5) * SIDE / 2, SIDE / 2)
        lengths = x, self.y, (self.bench - 0.5) * BENCH, side, SIDE, BENCH
        return [length / units.length.size for length in lengths]


def _block_table(folder, units, header, rows, keys=""):
    write_csv(folder / "blocks.csv", [[*header, *assay_headings(units)[:3]], *rows])
    return f'[blocks]\nfile = "blocks.csv"\nlength_unit = "{units.length.name}"\n{keys}'


def _masses(units):
    return [f"ROM ({units.mass.name})", f"Product ({units.mass.name})"]


def _amounts(units):
    return [*_masses(units), f"Waste ({units.volume.name})"]


def numbered_downward(folder, blocks, units):
    top = max(block.bench for block in blocks)
    rows = []
    for at, b in enumerate(blocks):
        place = b.row, b.column, top + 1 - b.bench, *b.centre(units)
        rows.append([f"B{at}", b.seam, *place, *b.amounts(units), *b.assay(units)])
    header = ["block", "seam", "row", "column", "bench", "x", "y", *_amounts(units)]
    return _block_table(folder, units, header, rows, 'benches = "downward"')


def reserve_table_of_two_pits(folder, blocks, units):
    """Each pit counts its strips from 1, and the waste is in two parts."""
    rows = []
    for b in blocks:
        pit, strip = ("West", b.column) if b.column <= 4 else ("East", b.column - 4)
        amounts = *b.tonnes(units), b.waste(units, 0.7), b.waste(units, 0.3)
        place = pit, f"S{strip:02}", b.row, b.bench, b.seam, *b.centre(units)
        rows.append([*place, *amounts, *b.assay(units)])
    header = ["Pit", "Strip", "Block", "Bench", "Seam", "Easting", "Northing", *_masses(units)]
    header += [f"{part} ({units.volume.name})" for part in ("Overburden", "Interburden")]
    return _block_table(folder, units, header, rows, 'pits = ["West", "East"]')


def stated_columns(folder, blocks, units):
    mass, volume = units.mass.name, units.volume.name
    meanings = {"Tajo": "column", "Panel": "row", "Banco": "bench", "Veta": "seam", "Lon": "x"}
    meanings |= {"Lat": "y", f"Bruto ({mass})": "raw_t", f"Lavado ({mass})": "clean_t"}
    meanings |= {f"Esteril ({volume})": "waste_m3"}
    rows = [
        [b.column, b.row, b.bench, b.seam, *b.centre(units), *b.amounts(units), *b.assay(units)]
        for b in blocks
    ]
    keys = "".join(f'"{heading}" = "{meaning}"\n' for heading, meaning in meanings.items())
    return _block_table(folder, units, list(meanings), rows, f"[blocks.columns]\n{keys}")


def thin_levels(folder, blocks, units):
    """Each block is four levels of a quarter of a bench, of unlike tonnes and ash."""
    rows = []
    for b in blocks:
        for level, (share, more_ash) in enumerate([(0.1, 4), (0.4, -1), (0.3, 2), (0.2, -3)]):
            z = (b.bench - 1 + (level + 0.5) / 4) * BENCH / units.length.size
            rows.append(
                [*b.centre(units), z, b.seam, *b.amounts(units, share), *b.assay(units, more_ash)]
            )
    return _block_table(folder, units, ["X", "Y", "Z", "Seam", *_amounts(units)], rows)


def vulcan(folder, blocks, units):
    rows = [
        [
            "Variable descriptions:",
            *[""] * 5,
            "seam",
            "as mined",
            "washed",
            "waste",
            "ash",
            "sulfur",
            "heat",
        ],
        ["Variable types:", *[""] * 5, "name", *["float"] * 6],
        ["Variable defaults:", *[""] * 5, "none", *[-99] * 6],
        *([*b.box(units), b.seam, *b.amounts(units), *b.assay(units)] for b in blocks),
    ]
    header = [f"{name}_{axis}" for name in ("centroid", "dim") for axis in "xyz"]
    return _block_table(folder, units, [*header, "seam", *_amounts(units)], rows)


def datamine_with_sub_blocks(folder, blocks, units):
    """Every third block is in two halves, of unlike tonnes and ash."""
    rows = []
    for at, b in enumerate(blocks):
        parts = [(None, 1, 0)] if at % 3 else [(0, 0.25, 3), (1, 0.75, -1)]
        for half, share, more_ash in parts:
            rows.append(
                [
                    at,
                    *b.box(units, half),
                    b.seam,
                    *b.amounts(units, share),
                    *b.assay(units, more_ash),
                ]
            )
    header = ["IJK", "XC", "YC", "ZC", "XINC", "YINC", "ZINC", "SEAM", *_amounts(units)]
    return _block_table(folder, units, header, rows)


def micromine_by_size_and_density(folder, blocks, units):
    rows = []
    for b in blocks:
        coal_share = b.raw_t / (1.4 * SIDE * SIDE * BENCH)
        amounts = coal_share, 1.4 / units.density.size, 100 * b.clean_t / b.raw_t, b.waste(units)
        rows.append([*b.box(units), b.seam, *amounts, *b.assay(units)])
    header = ["EAST", "NORTH", "RL", "_EAST", "_NORTH", "_RL", "SEAM", "COAL_FRACTION"]
    header += [f"DENSITY ({units.density.name})", "YIELD", f"WASTE ({units.volume.name})"]
    return _block_table(folder, units, header, rows)


OF_HOLES = [
    one_table,
    one_row_a_hole,
    long_form_and_a_barren_hole,
    coallog,
    inclined_by_their_collars,
    inclined_with_one_station,
    inclined_with_a_survey,
    curved,
    roofs_as_meshes,
    roofs_as_zmap,
    roofs_as_binary_surpac,
]
OF_BANDS = [bands_among_samples, bands_in_long_form]
OF_FOLDS = [roofs_as_meshes, roofs_as_zmap, roofs_as_esri_grids]
OF_BLOCKS = [
    numbered_downward,
    reserve_table_of_two_pits,
    stated_columns,
    thin_levels,
    vulcan,
    datamine_with_sub_blocks,
    micromine_by_size_and_density,
]
