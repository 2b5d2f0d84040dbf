"""A column of masses in tonnes, whatever unit its heading names."""

import re

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.tables.headings import CUBIC_METRES_IN, TONNES_IN, parse_heading
from workbench.exchange.tables.table import InputTable

DECIMALS = 4  # of a tonne, kept after a conversion
MOST_MT = 500  # no block holds more millions of tonnes, so larger numbers under "MT" are tonnes
_IN_WORDS = {
    "t": "tonnes",
    "kt": "thousands of tonnes",
    "Mt": "millions of tonnes",
    "kg": "kilograms",
    "st": "short tons",
    "kst": "thousands of short tons",
    "lt": "long tons",
}
_THOUSANDS = re.compile(r"(?:x ?)?(?:['’]?|1[, ]?)000['’]?s?|thousands?|k(?: ?tons?)?", re.I)
_VOLUME_WORD = re.compile(r"(?<![a-z])(?:vol|volume|cubic|cu)(?![a-z])", re.I)


def read_tonnes(
    table: InputTable, column: str, usual_unit: str = "t", required: bool = True
) -> Floats:
    """Return a column of masses in tonnes, and note its unit. A volume is refused, and is NaN.

    `usual_unit` is "t" or "st", and holds where the heading names no unit, or just "tons".
    """
    values = table.numbers(column, required)
    if column not in table:
        return values
    heading = table.heading(column)
    if is_volume(heading):
        remedy = "Give tonnes: multiply it by the coal's density, in a column of its own."
        table.report(None, column, "The column holds a volume, and a mass is needed.", remedy)
        return values * np.nan
    unit = _mass_unit(heading, usual_unit)
    if unit == "Mt" and np.nanmax(values, initial=0) > MOST_MT:
        unit = "t"  # MT is also written for metric tons
    elif unit == "Mt" and "Mt" not in heading:
        message = "The unit could be metric tons or millions of tonnes."
        table.report(None, column, message, "Write (t) or (Mt) in the heading.")
    if unit not in TONNES_IN:
        remedy = f"Give it in one of {', '.join(TONNES_IN)}, and say so in the heading."
        table.report(None, column, f"The column is in {unit}, which is not a mass.", remedy)
        return values * np.nan
    converted = "." if unit == "t" else ", and converted to tonnes."
    message = f"Its masses were read in {_IN_WORDS[unit]}{converted}"
    table.note(column, message, kind="unit")
    return values if unit == "t" else (values * TONNES_IN[unit]).round(DECIMALS)


def is_volume(heading: str) -> bool:
    """Return whether a heading names a volume, by its unit or by a word such as "cubic"."""
    unit = parse_heading(heading).unit
    return unit in CUBIC_METRES_IN or (unit not in TONNES_IN and bool(_VOLUME_WORD.search(heading)))


def _mass_unit(heading: str, usual_unit: str) -> str:
    """Return the heading's unit or else the usual one, in thousands if it has "('000)" or so."""
    parsed = parse_heading(heading)
    unit = parsed.unit or usual_unit
    words = [parsed.remark, *re.split(r"[\s_]+", parsed.stem)[1:]]
    if unit in ("t", "st") and any(map(_THOUSANDS.fullmatch, words)):
        return f"k{unit}"
    return unit
