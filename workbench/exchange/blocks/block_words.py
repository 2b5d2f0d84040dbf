"""The words of block models and reserve tables, written without case, spaces or punctuation."""

import re

CENTROID = ("x", "y", "z")
SIZE = ("size_x", "size_y", "size_z")
WASTE = "waste_m3"  # the one meaning that several columns may have
FRAMEWORK = "framework"  # Datamine's fields that place the whole model

# What a column can mean besides a quality, in the planner's words
MEANINGS = {
    "block": "Block's name",
    "seam": "Seam",
    "row": "Row or block",
    "column": "Column or strip",
    "bench": "Bench",
    "pit": "Pit",
    "raw_t": "Raw tonnes",
    "clean_t": "Clean tonnes",
    "yield": "Plant yield",
    WASTE: "Waste volume",
    "x": "Easting",
    "y": "Northing",
    "z": "Level",
    "size_x": "Size along x",
    "size_y": "Size along y",
    "size_z": "Height",
    "parent": "Parent block",
    "volume": "Volume",
    "area": "Area",
    "density": "Density",
    "coal_share": "Share of coal",
    "rock": "Material",
    "top_m": "Roof level",
    "thickness_m": "Thickness",
    FRAMEWORK: "Origin or rotation",
}

_CENTRE = "{0}c centroid{0} {0}centroid {0}centre {0}center centre{0} center{0} {0}cen mid{0}"
_SIZE = "{0}inc dim{0} {0}dim size{0} {0}size d{0} {0}length {0}len blocksize{0}"
# Tried where no heading has a meaning's usual name. Of two that a table has, the earlier wins.
_OTHER_NAMES = {
    **{axis: f"{_CENTRE} {{0}}world world{{0}}".format(axis) for axis in CENTROID},
    **{f"size_{axis}": _SIZE.format(axis) for axis in CENTROID},
    "column": "strip stripno stripnumber stripid stripname cut cutno",
    "pit": "pitname pitid pitno",
    "raw_t": "romcoal romcoaltonnes romtons romtonnage rommass romt rawtons rawt tonnes tons mass "
    "tonnage coaltonnes coaltons coalmass coal insitutonnes insitutons insitucoal insitu",
    "clean_t": "productcoal producttons producttonnage productmass productt prodtonnes prodt prod "
    "cleantons clean saleabletonnes saleablecoal salable marketable washedcoal",
    "yield": "plantyield washyield productyield yld",
    "parent": "ijk",
    "volume": "coalvolume coalvol blockvolume vol",
    "area": "planarea blockarea",
    "density": "coaldensity insiturd rdis",
    "coal_share": "coalfraction coalfrac coalproportion coalpercent coalpct coalpercentage "
    "coalprop coalperc pctcoal percentcoal perccoal propcoal fraccoal fractioncoal",
    "seam": "stratum seamply",
    "rock": "materialtype mattype",
}
OTHER_NAMES = {meaning: names.split() for meaning, names in _OTHER_NAMES.items()}

FRAMEWORK_FIELD = re.compile(r"[xyz]morig|[xyz]0|angle[123]|rotaxis[123]")
COUNTER = re.compile(r"[ijk]|[ni][xyz]|[xyz]sub(div)?|(block)?(id|no|index)|strip|stripno|panel")
AMOUNT_WORD = re.compile(r"tonnes|tons$|tonnage|volume")
WASTE_TOTAL = re.compile(r"(total|prime)?waste(total)?(volume|vol)?(bcm|bcy|m3)?")
WASTE_PART = re.compile(
    r"(overburden|interburden|midburden|burden|ob|ib|topsoil|prestrip|parting(?=vol|bcm))"
    r"(waste)?(volume|vol)?(bcm|bcy|m3)?"
)
OF_PRODUCT = re.compile(r"(?i)^(product|prod|clean|washed|saleable)[\s_.-]+|[\s_]+prod(uct)?$")
OF_RAW_COAL = re.compile(r"(?i)^(raw|rom|in.?situ|feed)[\s_.-]+")
MINED_FLAG = re.compile(r"(is|pct|percent)?(mined(out)?|depleted|extracted)(flag|status|pct)?")
OF_COAL = re.compile(r"(?i)coal|seam|block|\brom\b|raw|product")
WASTE_ROCK = re.compile(
    r"waste|rock|stone|fill|spoil|(top)?soil|(over|inter|mid)?burden|parting|ob|ib"
)
NOT_COAL = re.compile(rf"{WASTE_ROCK.pattern}|air|none|void|underburden")
SQUARE_METRES_IN = {"m2": 1.0, "ha": 1e4, "ft2": 0.09290304, "acres": 4046.8564224}
TOTAL = re.compile(r"(?i)(^|\s)(sub.?)?totals?:?($|\s)")
