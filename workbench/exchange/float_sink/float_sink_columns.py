"""What each column of a float-sink table holds."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from workbench.exchange.float_sink.density_labels import range_named
from workbench.exchange.float_sink.spellings import DENSITY, GRAMS, MASS
from workbench.exchange.tables.headings import USUAL_NAME, likeness, parse_heading
from workbench.exchange.tables.table import name_key
from workbench.exchange.tables.table_file import Sheet
from workbench.settings.quality import Assay
from workbench.settings.quality_kinds import MOISTURES, kind_by_name

Form = Literal["fractional", "", "cumulative"]  # as the heading says, the most useful first
FORMS: tuple[Form, ...] = ("fractional", "", "cumulative")

OF_THE_SAMPLE = (
    "seam",
    "hole",
    "sample",
    "size",
    "size_share",
    "from",
    "to",
    "thickness",
    "x",
    "y",
)
OF_THE_FRACTION = ("density", "sink", "float")
WEIGHED = (*GRAMS, "gm", "lb")

_CUMULATIVE = re.compile(r"cum+(ul\w*)?|acc(um\w*)?|acumulad[oa]|cml")
_FRACTIONAL = re.compile(r"frac(t|tional)?|direct|individual|elementary|inc(r|remental)?")
_DENSITY = rf"(?:{DENSITY}|spgr|dens|densities|(?:rel|relative)dens(?:ity)?|specificgravity)"
_LOWER, _UPPER = "(?:sinks?|s|lower|low|lo|min|from)", "(?:floats?|f|upper|high|hi|max|to)"
_MASS = rf"(?:{MASS}|wgt|yld|recovery|rec|share|masse|massa|masa|peso|выход)"
_NAMES = {
    "sample": r"(?:lab)?(?:sample|samp|ply|test)(?:id|no|number|name)?",
    "size": r"(?:screen|sieve)?size(?:fraction|range|class)?(?:mm)?",
    "size_share": rf"size(?:fraction)?{_MASS}|{_MASS}ofsize(?:fraction)?",
    "density": rf"(?:wash|separation|cut|floatsink)?{_DENSITY}(?:fraction|range|class|interval)?"
    r"|fraction|floatsink|sinkfloat|fs|cut(?:point)?|densidade?|dichte|плотность(?:фракции)?",
    "sink": rf"sinks?(?:at)?|lower|{_LOWER}{_DENSITY}|{_DENSITY}{_LOWER}",
    "float": rf"floats?(?:at)?|upper|{_UPPER}{_DENSITY}|{_DENSITY}{_UPPER}",
    "mass": rf"{_MASS}(?:fraction)?|fraction{_MASS}",
    "ash": r"fractionash|зольность",
}
_AS_IN_HOLES = ("seam", "hole", "from", "to", "thickness", "x", "y")
_NOT_CHANGED = (*MOISTURES, "density", "yield")


@dataclass(frozen=True)
class FloatSinkColumn:
    """One column's meaning, which is "" if it has no use."""

    heading: str
    meaning: str = ""  # of the sample or the fraction, "mass", "ash", or a quality of the mine
    form: Form = ""
    is_weighed: bool = False  # a mass in grams or the like, which need not add up to anything
    basis: str = ""


def float_sink_columns(
    sheet: Sheet, qualities: Sequence[str] = (), assay: Assay | None = None
) -> list[FloatSinkColumn]:
    """Return what each column holds. Of several with one meaning, the plainest alone has it."""
    columns = [_column(heading, qualities, assay or Assay()) for heading in sheet.headings]
    columns = _with_ends_as_densities(columns, sheet)
    best: dict[str, FloatSinkColumn] = {}
    for column in sorted(columns, key=lambda of: (FORMS.index(of.form), of.is_weighed)):
        best.setdefault(column.meaning, column)
    if "float" in best and "sink" in best:
        best.pop("density", None)  # which is then the fraction's mean, or its label
    return [of if best.get(of.meaning) is of else replace(of, meaning="") for of in columns]


def is_float_sink(columns: Sequence[FloatSinkColumn]) -> bool:
    """Return whether the columns give the least that a test needs: density, mass and ash."""
    meanings = {column.meaning for column in columns}
    return {"mass", "ash"} <= meanings and bool(meanings & {"density", "float"})


def _column(heading: str, qualities: Sequence[str], assay: Assay) -> FloatSinkColumn:
    parsed = parse_heading(heading)
    plain = unicodedata.normalize("NFKC", f"{parsed.stem} {parsed.remark}")
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", plain).casefold())
    form: Form = ""
    if any(map(_CUMULATIVE.fullmatch, words)):
        form = "cumulative"
    elif len(words) > 1 and any(map(_FRACTIONAL.fullmatch, words)):
        form = "fractional"
    is_weighed = parsed.unit in WEIGHED or any(word in WEIGHED for word in words[1:])
    words = [
        word
        for word in words
        if not (form and (_CUMULATIVE.fullmatch(word) or _FRACTIONAL.fullmatch(word)))
        and word not in ("pct", "percent", "pc", *WEIGHED)
    ]
    meaning = _meaning(heading, words, qualities, assay)
    if not meaning or (form and meaning in ("sink", "float")):
        rest = [word for word in words if word not in ("float", "floats")]
        meaning = _meaning(" ".join(rest), rest, qualities, assay) if rest != words else ""
        meaning = meaning or ("mass" if form and words and not rest else "")
    return FloatSinkColumn(heading, meaning, form, is_weighed, parsed.basis)


def _meaning(heading: str, words: list[str], qualities: Sequence[str], assay: Assay) -> str:
    for meaning, pattern in _NAMES.items():
        if re.fullmatch(pattern, "".join(words)):
            return meaning
    for meaning in _AS_IN_HOLES:
        if likeness(heading, meaning) >= USUAL_NAME:
            return meaning
    text = " ".join(words)
    named = [name for name in qualities if name_key(name) in (name_key(heading), text)]
    kind = assay.kind_of(named[0]) if named else kind_by_name(text) or kind_by_name(heading)
    if kind == "ash":
        return "" if "raw" in words else "ash"
    if not named and kind not in (None, "other"):
        named = [name for name in qualities if assay.kind_of(name) == kind]
    return named[0] if named and kind not in _NOT_CHANGED else ""


def _with_ends_as_densities(columns: list[FloatSinkColumn], sheet: Sheet) -> list[FloatSinkColumn]:
    """Return the columns with From and To as densities, if no other gives any and they can be."""
    cells = {of.meaning: own for of, own in zip(columns, sheet.columns(), strict=True)}
    are_densities = "to" in cells and all(map(range_named, cells["to"]))
    if cells.keys() & OF_THE_FRACTION or not are_densities:
        return columns
    ends = {"from": "sink", "to": "float"}
    return [replace(of, meaning=ends.get(of.meaning, of.meaning)) for of in columns]
