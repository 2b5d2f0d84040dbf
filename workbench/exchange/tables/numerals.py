"""Numbers as people write them: either decimal mark, grouped digits, codes for "unknown"."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from workbench.arrays import Bools, Floats

_UNKNOWN_MARKS = {"", "-", "--", "---", "–", "—", "?", "*", "."}
_UNKNOWN_INITIALS = {"na", "n/a", "#n/a", "n.a.", "n.a", "nd", "n.d.", "n/d", "ns", "n/s", "n.s."}
_UNKNOWN_WORDS = {"nan", "null", "none", "missing", "unknown", "no data"}
_NOT_ANALYSED = {"not sampled", "no sample", "not analysed", "not analyzed", "i.s.", "i/s", "lnr"}
_UNKNOWN_TEXTS = _UNKNOWN_MARKS | _UNKNOWN_INITIALS | _UNKNOWN_WORDS | _NOT_ANALYSED
UNKNOWN_CODES = (-99.0, -999.0, -9999.0, -99999.0, -999.25, -99.9, -99.99, -999.9, -999.99)
_HUGE_CODES = (1e20, 1e39)  # 1E21, 1E31 and their like, of either sign, up to 3.4E38

_PLAIN = re.compile(r"-?[0-9]{1,15}([.,](?:[0-9]{1,2}|[0-9]{4,}))?")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}"
    )
    for mark, group in (".,", ",.")
}


def is_unknown(cell: str) -> bool:
    return cell.casefold() in _UNKNOWN_TEXTS


def is_code(values: Floats | float) -> Bools:
    """Return whether each number is one of the usual codes for unknown, such as -999 or 1E31."""
    huge = (np.abs(values) >= _HUGE_CODES[0]) & (np.abs(values) < _HUGE_CODES[1])
    return np.asarray(np.isin(values, UNKNOWN_CODES) | huge)


def readings(cell: str) -> dict[str, float]:
    """Return the cell's value for each decimal mark with which it is a finite number."""
    if plain := _PLAIN.fullmatch(cell):
        return dict.fromkeys(plain[1][0] if plain[1] else ".,", float(cell.replace(",", ".")))
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    found = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(cell):
            value = float(re.sub(rf"[^\deE+\-{mark}]", "", cell).replace(",", "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def first_reading(cell: str) -> float | None:
    """Return the cell's number, by the decimal point where either mark would do, or None."""
    return next(iter(readings(cell).values()), None)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that the cells prove: 12,5 proves the comma, but 1,250 proves nothing."""
    found = (readings(cell) for cell in set(cells) if "," in cell or "." in cell)
    return {mark for values in found if len(values) == 1 for mark in values}
