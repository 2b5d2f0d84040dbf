"""The kinds of quality, the names by which each is known, and the units that convert."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Kind = Literal[
    "ash",
    "heat",
    "sulfur",
    "moisture",
    "inherent moisture",
    "volatile matter",
    "fixed carbon",
    "density",
    "yield",
    "other",
]
ONLY_IN_COAL = ("heat", "volatile matter", "fixed carbon")  # rock has none of these
MOISTURES = ("moisture", "inherent moisture")
IN_PER_CENT = ("ash", "sulfur", *MOISTURES, "volatile matter", "fixed carbon", "yield")

# For each kind: the name that Haulback gives it, those that mean just that, and those of its like.
# All are written without case, accents, spaces or punctuation.
USUAL_NAMES: dict[Kind, tuple[str, str, str]] = {
    "ash": (
        "ash",
        "ashcontent coalash rawash insituash cinza cinzas ceniza cenizas asche",
        "ashyield romash cendre cendres popiol abu",
    ),
    "heat": (
        "cv",
        "calorificvalue gcv grosscalorificvalue heatingvalue specificenergy",
        "btu btulb btuperlb kcal kcalkg mj mjkg heat heatvalue heatcontent calorific "
        "calories heating energy se hhv gar gad higherheatingvalue grossheatingvalue "
        "grossspecificenergy podercalorifico pcs brennwert",
    ),
    "sulfur": (
        "sulfur",
        "sulphur totalsulfur totalsulphur ts s enxofre azufre",
        "sul sulf sulph stot totals sulfurcontent sulphurcontent schwefel soufre siarka",
    ),
    "moisture": (
        "moisture",
        "totalmoisture tm moist umidade humedad",
        "mois h2o moisturecontent insitumoisture watercontent wassergehalt humidite",
    ),
    "inherent moisture": (
        "inherent_moisture",
        "inherentmoisture im airdriedmoisture",
        "mad adm residualmoisture analysismoisture",
    ),
    "volatile matter": ("vm", "volatilematter volatiles", "volatile vols volmat"),
    "fixed carbon": ("fc", "fixedcarbon", "fixc fixedc"),
}
# Names of a kind that never stand in for the names above
_FURTHER_NAMES: dict[Kind, str] = {
    "heat": "ncv nar lhv netcalorificvalue lowerheatingvalue pci heizwert",
    "density": "density rd relativedensity sg specificgravity ard dens bulkdensity",
    "yield": "yield yld washyield plantyield productyield theoreticalyield practicalyield "
    "cleancoalyield washrecovery plantrecovery rendimento rendimiento ausbringen",
    "other": "p phos phosphorus cl chlorine n nitrogen c carbon h hydrogen o oxygen na sodium na2o "
    "hg mercury arsenic f fluorine hgi csn fsi aft idt fluidity reflectance romax vitrinite sio2 "
    "al2o3 fe2o3 cao mgo k2o tio2 p2o5 so3 so2 pyriticsulfur pyriticsulphur organicsulfur",
}
_KIND_OF = {name: kind for kind, names in USUAL_NAMES.items() for name in " ".join(names).split()}
_KIND_OF |= {name: kind for kind, names in _FURTHER_NAMES.items() for name in names.split()}
_UNIT_OR_BASIS = (
    "raw|insitu|pct|percent|pc|wt|ppm|fraction|ad|adb|ar|arb|d|db|dry|airdried|asreceived|gross|net"
    "|mj|kj|gj|kcal|cal|btu|kg|lb|per|t|g"
)
_NAME = re.compile(
    rf"(?:raw|insitu|coal)??({'|'.join(sorted(_KIND_OF, key=len, reverse=True))})"
    rf"((?:{_UNIT_OR_BASIS})*)"
)
_YIELD = re.compile(  # anywhere in a name, as in "Yield F1.60", "CHPP_yld" or "Washery recovery"
    r"(?<![a-z])(?:yield|yld|(?:wash|washery|plant|prep|c?h?pp)[\W_]*rec(?:overy)?)(?![a-z])"
)
_NO_WASH_YIELD = re.compile(r"ash(?<!wash)|sul[fp]|tar\b|gas|coke|char|oil|stress|strength|tonn")
_DENSITY = re.compile(  # without gaps or brackets, as in "In situ RD" or "App. Rel. Dens."
    r"(?:insitu|is|raw|coal|seam|ply|sample|lab|app(?:arent)?|rel(?:ative)?|bulk|wet)*"
    r"(?:a?rd|sg|dens(?:ity)?|specificgravity)(?:is|insitu|raw|coal|adb?|arb?|gcc|gcm3|tm3)*|isd"
)
SHORTEST_RUN_ON = 2  # letters of a name that a unit may follow with no gap: "st" is not "s" in "t"

MJ_KG_IN = {"MJ/kg": 1.0, "kcal/kg": 4.1868e-3, "Btu/lb": 2.326e-3, "kJ/kg": 1e-3}  # all exact
COAL_MJ_KG = (3.0, 38.0)  # from the wettest lignite to above any coal free of ash and moisture
PER_CENT_IN = {"%": 1.0, "ppm": 1e-4, "ppb": 1e-7, "fraction": 100.0}
_SPELLINGS = {
    "MJ/kg": r"mj(?: ?kg)?|gj (?:per )?t(?:onne)?",
    "kcal/kg": r"kcal(?: ?kg)?|cal (?:per )?g",
    "Btu/lb": r"(?<!mm )(?<!million )btus?(?: ?lb)?",
    "kJ/kg": r"kj(?: ?kg)?|j (?:per )?g",
    "%": r"%|pct|per ?cent",
    "ppm": r"ppm|g (?:per )?t|mg (?:per )?kg",
    "ppb": r"ppb",
    "fraction": r"fraction|frac",
}


@lru_cache(maxsize=4096)
def kind_by_name(name: str) -> Kind | None:
    """Return the kind that a name shows, with any unit or basis, as `CV_adb` does; else None."""
    plain = unicodedata.normalize("NFKD", name[:80].casefold())
    found = _NAME.fullmatch("".join(filter(str.isalnum, plain)))
    if _DENSITY.fullmatch("".join(filter(str.isalnum, plain.partition("(")[0]))):
        return "density"
    if not found:
        is_yield = _YIELD.search(plain) and not _NO_WASH_YIELD.search(plain.partition("@")[0])
        return "yield" if is_yield else None
    words = re.split(r"[\W_]+", name)
    if len(found[1]) < SHORTEST_RUN_ON and found[1] not in map(str.casefold, words):
        return None
    if found[1] == "se" and "SE" not in words and unit_in(name) not in MJ_KG_IN:
        return None  # it may be selenium
    if found[1] == "totals" and "totals" in map(str.casefold, words):
        return None  # only "Total S" is sulfur
    return _KIND_OF[found[1]]


def unit_in(text: str) -> str:
    """Return the symbol of the unit of heat or of share that a text names anywhere, or ""."""
    words = re.sub(r"[^a-z0-9%]+", " ", text.casefold().replace("%", " % "))
    found = (unit for unit, form in _SPELLINGS.items() if re.search(rf" (?:{form}) ", f" {words} "))
    return next(found, "")


def units_that_fit(heat: float) -> list[str]:
    """Return the units in which some coal has this much heat."""
    low, high = COAL_MJ_KG
    return [unit for unit, size in MJ_KG_IN.items() if low <= heat * size <= high]


def unit_factor(given: str, wanted: str) -> float | None:
    """Return what a value in one unit is multiplied by to be in another, or None if nothing is."""
    if given.casefold() == wanted.casefold():
        return 1.0
    for sizes in (MJ_KG_IN, PER_CENT_IN):
        if unit_in(given) in sizes and unit_in(wanted) in sizes:
            return sizes[unit_in(given)] / sizes[unit_in(wanted)]
    return None
