"""The ways in which a laboratory names a fraction: 1.4, F1.30, S1.30-F1.40, >1.8, Sinks, Total."""

import math
import re
import unicodedata
from dataclasses import dataclass

from workbench.exchange.float_sink.spellings import WHOLE_SAMPLE
from workbench.exchange.tables.numerals import is_unknown
from workbench.settings.plant import HEAVIEST_CUT, LIGHTEST_CUT

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_SINKS = {">", "≥", "+", "s", "sk", "sink", "sinks", "over", "above", "plus"}
_FLOATS = {"<", "≤", "f", "fl", "flt", "cf", "float", "floats", "under", "below", "minus"}
_TOTALS = {*WHOLE_SAMPLE, "totals", "sum", "composite", "all"}
_UNITS = {"g", "cc", "cm", "t", "m", "kg", "rd", "sg"}
_FILLERS = _UNITS | {"at", "to", "x", "cum", "cumulative", "coal", "sample", "calc", "calculated"}
_NO_LIMIT = re.compile(r"-?9[9.,]+0*")  # as 9.99 or -999, which stand for the last sinks


@dataclass(frozen=True)
class DensityRange:
    """The densities between which a row's coal lies. NaN is an end that the label leaves open."""

    lower: float = math.nan
    upper: float = math.inf
    is_total: bool = False  # the row is of the whole sample


def range_named(label: str) -> DensityRange | None:
    """Return the range that a cell names, or None if it names none. A blank is the last sinks."""
    text = unicodedata.normalize("NFKC", label).casefold().strip()
    if is_unknown(text) or _NO_LIMIT.fullmatch(text):
        return DensityRange()
    text = re.sub(r"(?<=m)3\b", "", text)
    numbers = sorted(_in_t_m3(found) for found in _NUMBER.findall(text))
    words = set(re.findall(r"[^\W\d_]+|[<>≤≥+]", text)) - _FILLERS
    if not numbers:
        if words and words <= _TOTALS:
            return DensityRange(is_total=True)
        return DensityRange() if words and words <= _SINKS else None
    if len(numbers) == 2 and numbers[0] <= LIGHTEST_CUT:  # as in 0-1.3
        return DensityRange(upper=numbers[1]) if numbers[1] > LIGHTEST_CUT else None
    are_densities = all(LIGHTEST_CUT < number <= HEAVIEST_CUT for number in numbers)
    if len(numbers) > 2 or not are_densities or not words <= _SINKS | _FLOATS:
        return None
    if len(numbers) == 2:
        return DensityRange(numbers[0], numbers[1]) if numbers[0] < numbers[1] else None
    if words & _SINKS and not words & _FLOATS:
        return DensityRange(lower=numbers[0])
    return DensityRange(upper=numbers[0])


def range_between(sinks_at: str, floats_at: str) -> DensityRange | None:
    """Return the range of a row that gives the density at which it sinks, and that at which not."""
    is_lightest = sinks_at.casefold() in _FLOATS or re.fullmatch(r"[01]([.,]0*)?", sinks_at)
    lower, upper = range_named("" if is_lightest else sinks_at), range_named(floats_at)
    if lower is None or upper is None:
        return None
    if lower.is_total or upper.is_total:
        return DensityRange(is_total=True)
    sinks = lower.upper if math.isfinite(lower.upper) else lower.lower
    if not math.isfinite(sinks):
        return upper
    return DensityRange(sinks, upper.upper) if sinks < upper.upper else None


def _in_t_m3(written: str) -> float:
    """Return a density that may be in kg/m³, or have lost its point as in F130."""
    number = float(written.replace(",", "."))
    if number >= 1000:
        number /= 1000
    elif number >= 100:
        number /= 100
    return round(number, 6)
