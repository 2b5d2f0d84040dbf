"""What a column's heading says: its meaning, and the unit of its numbers."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from workbench.exchange.tables.heading_words import DOUBTFUL_NAMES, QUALITY_OF, SURE_NAMES
from workbench.settings.quality_kinds import MJ_KG_IN, Kind, kind_by_name, unit_in
from workbench.settings.units import CUBIC_YARD, FOOT, SHORT_TON, US_FOOT_M

METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": FOOT.size, "us-ft": US_FOOT_M, "in": 0.0254}
TONNES_IN = {"t": 1.0, "kt": 1e3, "Mt": 1e6, "kg": 1e-3, "lt": 1.0160469088}
TONNES_IN |= {"st": SHORT_TON.size, "kst": 1e3 * SHORT_TON.size}
CUBIC_METRES_IN = {"m3": 1.0, "1000 m3": 1e3, "Mm3": 1e6, "ft3": FOOT.size**3}
CUBIC_METRES_IN |= {"yd3": CUBIC_YARD.size, "1000 yd3": 1e3 * CUBIC_YARD.size}
TONNES_A_CUBIC_METRE_IN = {"t/m3": 1.0, "kg/m3": 0.001, "lb/ft3": 0.016018463}

# How like a meaning a heading is
UNLIKE, DOUBTFUL_NAME, OTHER_BASIS, USUAL_NAME, WITH_UNIT, EXACT, STATED = range(7)

_THOUSAND = r"(?:k|(?:x ?)?(?:['’]?|1[, ]?)000['’]?s?[ _]?|thousands?[ _](?:of )?)"
_TONNE, _SHORT_TON = r"(?:t|tonnes?|metric[ _]?ton(?:ne)?s?)", r"(?:st|stons?|short[ _]?tons?)"
_CUBIC_METRE = r"(?:b?m\^?3|bcm|bank m3|cu\.? ?m|cubic met(?:er|re)s?)"
_CUBIC_YARD = r"(?:yds?\^?3|b?cy|cu\.? ?yds?|cubic yards?)"
_UNITS = {
    "m": r"m|met(?:er|re)s?|m[ .]?a\.?s\.?l\.?|m ?amsl|mrl|mahd",
    "us-ft": r"us[ _-]?(?:survey[ _-]?)?(?:ft|feet|foot)|ftus",
    "ft": r"ft\.?|feet|foot|ft ?a?msl",
    "cm": r"cm",
    "mm": r"mm",
    "in": r"in|inch|inches",
    "st": _SHORT_TON,
    "kst": _THOUSAND + _SHORT_TON,
    "lt": r"long[ _]?tons?",
    "t": _TONNE,
    "kt": _THOUSAND + _TONNE + "|kilotonnes?",
    "Mt": r"mt|million[ _]tonnes|megatonnes?",
    "m3": _CUBIC_METRE,
    "1000 m3": _THOUSAND + _CUBIC_METRE,
    "Mm3": r"mbcm|mm3|million[ _]" + _CUBIC_METRE,
    "yd3": _CUBIC_YARD,
    "1000 yd3": _THOUSAND + _CUBIC_YARD,
    "ft3": r"ft\^?3|cu\.? ?ft|cubic feet",
    "%": r"(?:wt\.? ?)?(?:%|pct|percent|pc)",
    "MJ/kg": r"mj[/_ ]?kg",
    "kcal/kg": r"kcal[/_ ]?kg",
    "Btu/lb": r"btu[/_ ]?lb",
    "t/m3": r"t[/_]m3|g[/_]?cc|g[/_]cm3",
    "kg/m3": r"kg[/_]m3",
    "lb/ft3": r"lb[/_]ft3|pcf",
    "ppm": r"ppm",
    "kJ/kg": r"kj[/_ ]?kg",
    "kg": r"kg",
}
_ANY_UNIT = "|".join(f"(?:{form})" for form in _UNITS.values())
_LAST_UNIT = re.compile(rf"(?:[\s_,.]+(?:in )?|(?=%))({_ANY_UNIT})$", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_BASIS = re.compile(r"(?:^|[\s_,]+|(?<=%))(adb?|arb?|db|daf|dry|air.dried|as.received)$", re.I)


@dataclass(frozen=True)
class Heading:
    """The parts of a heading such as "Ash % (adb)"."""

    stem: str  # without unit and basis
    unit: str = ""
    basis: str = ""
    remark: str = ""  # anything else in brackets

    @property
    def is_air_dried(self) -> bool:
        """Whether its basis is air-dried, however that is spelt."""
        return self.basis.startswith(("ad", "air"))


@dataclass(frozen=True)
class HeadingGuess:
    """What a column seems to mean. `meaning` is empty if it is none of those sought."""

    meaning: str = ""
    doubt: str = ""  # why the planner should look at it
    rival: str = ""  # why no guess can be made


@lru_cache(maxsize=4096)
def compact(name: str) -> str:
    """Return a name's letters and digits alone, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def unit_named(text: str) -> str:
    """Return the usual symbol of the unit that the text names, or "" if it names none."""
    text = unicodedata.normalize("NFKC", text).strip("()[] ")
    return next((unit for unit, form in _UNITS.items() if re.fullmatch(form, text, re.I)), "")


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    """Return a heading's stem, with any unit, basis and remark taken off it."""
    text = " ".join(unicodedata.normalize("NFKC", text[:200]).split())
    unit, basis, remarks = "", "", []
    for inner in _BRACKETS.findall(text):
        if found := _BASIS.search(inner):
            basis, inner = found[1], inner[: found.start()]
        if named := unit_named(inner):
            unit = unit or named
        elif inner:
            remarks.append(inner)
    stem = " ".join(_BRACKETS.sub(" ", text).split())
    for _ in range(2):  # in either order
        if not basis and (found := _BASIS.search(stem)) and found.start():
            basis, stem = found[1], stem[: found.start()]
        if not unit and (found := _LAST_UNIT.search(stem)) and found.start():
            unit, stem = unit_named(found[1]), stem[: found.start()]
    if not unit and stem.startswith("%"):
        unit, stem = "%", stem[1:].strip()
    return Heading(stem or text, unit, basis.casefold(), " ".join(remarks))


def likeness(text: str, meaning: str) -> int:
    """Return how like a meaning a heading is, from UNLIKE up to EXACT."""
    if compact(text) == compact(meaning) != "":
        return EXACT
    heading, own = parse_heading(text), parse_heading(meaning)
    stem, family = compact(heading.stem), QUALITY_OF.get(compact(meaning), meaning)
    if stem == "moisture" and heading.is_air_dried:
        stem = "inherentmoisture"
    if own.basis not in ("", heading.basis) or not stem:
        return UNLIKE
    usual = SURE_NAMES.get(family) or SURE_NAMES.get(own.stem, frozenset())
    if stem == compact(own.stem) or stem == family or stem in usual or compact(text) in usual:
        if heading.remark or heading.basis not in (own.basis, "ar", "arb", "as received"):
            return OTHER_BASIS
        return WITH_UNIT if stem == compact(own.stem) else USUAL_NAME
    if family == "cv" and stem.startswith(("cv", "gcv")) and unit_in(text) in MJ_KG_IN:
        return DOUBTFUL_NAME  # with a unit in a rarer spelling, as in CV_kcal
    return DOUBTFUL_NAME if stem in DOUBTFUL_NAMES.get(family, ()) else UNLIKE


def guess_meanings(
    headings: Sequence[str], sought: Sequence[str], given: Mapping[str, str]
) -> list[HeadingGuess]:
    """Give each meaning to the heading most like it. `given` is by heading, and comes first."""
    stated = {compact(text): meaning for text, meaning in given.items() if text not in headings}
    guesses = [HeadingGuess(given.get(text) or stated.get(compact(text), "")) for text in headings]
    won = {guess.meaning: STATED for guess in guesses}
    fits = [
        (-fit, rank, at, meaning)
        for at, text in enumerate(headings)
        for rank, meaning in enumerate(dict.fromkeys(sought))
        if text and (fit := likeness(text, meaning))
    ]
    for misfit, _, at, meaning in sorted(fits):
        if guesses[at].meaning:
            continue
        if meaning not in won:
            won[meaning] = -misfit
            guesses[at] = HeadingGuess(meaning, _doubt(headings[at], meaning, -misfit))
        elif won[meaning] == -misfit:
            guesses[at] = HeadingGuess(rival=f"Another column could be '{meaning}' just as well.")
    return guesses


def guess_by_kind(headings: Sequence[str], guesses: list[HeadingGuess], kind: Kind) -> None:
    """Give the meaning of a kind's name to the one spare column of that kind, if none has it."""
    found = [at for at, text in enumerate(headings) if kind_by_name(text) == kind]
    is_taken = any(guess.meaning == kind for guess in guesses)
    if len(found) == 1 and not is_taken and guesses[found[0]] == HeadingGuess():
        guesses[found[0]] = HeadingGuess(kind)


def _doubt(text: str, meaning: str, fit: int) -> str:
    if fit >= USUAL_NAME:
        return ""
    basis = parse_heading(text).basis
    more = f" Its basis, {basis}, counts only if [assay.quality] gives it." if basis else ""
    return f"The column was taken for '{meaning}'.{more}"
