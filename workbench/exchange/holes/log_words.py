"""What the words and codes of a lithology log say: coal, rock, or no seam."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from workbench.exchange.tables.headings import compact
from workbench.exchange.tables.numerals import is_unknown

# "lost" is core that was not recovered or logged, and "" is a blank cell.
Material = Literal["coal", "rock", "lost", "void", "unknown", ""]

MOSTLY_KNOWN = 0.8  # the share of a column's cells that must be lithologies for it to be one
ROWS_JUDGED = 2000  # enough to pass the overburden of a deep hole

_UNNAMED = {"naoconsta", "unnamed", "noname", "uncorrelated", "unk", "sinnombre", "semnome"}
_COAL = re.compile(r"coal|lignite|anthracite|carvao|carbon|charbon|\w*kohle|hulla|batubara")
_ROCK = re.compile(
    r"(sand|silt|mud|clay|lime|iron)(stone)?|shale|stone|rock|partings?|waste|soil|tuff|basalt"
    r"|dolerite|conglomerate|gravel|(over|inter)burden|fireclay|sst|sltst|mdst|arenito|siltito"
    r"|folhelho|lamito|argilito|calcario|diabasio|solo|arenisca|lutita|limolita|arcilla"
    r"|ss|sh|ms|ptg"
)
# These are rock as a lithology, but a seam may be named after one.
_MORE_ROCK = re.compile(
    r"tonstein|siderite|pyrite|chert|breccia|dolomite|alluvium|marl|granite|sill|d[yi]ke|igneous"
    r"|intrusi(on|ve)|underclay|seatearth|dirt|barren|basement|laterite|tillite|diamictit[eo]|grit"
    r"|slate|schist|quartzite|spoil|fill|topsoil|conglomerado|areia|argila|granito|basalto"
    r"|clst|slst|cgl|batu(pasir|lempung|lanau)"
)
_BESIDE_A_SEAM = re.compile(r"roof|rf|floor|flr?|hangingwall|hw|footwall|fw|dilution|contact")
# What follows these words is the lesser part, as in "mudstone with coal bands".
_LESSER_PART = re.compile(
    r"(?i)[,;:(]|\b(?:with|w/|minor|trace|some|rare|occasional|com|con|mit)\b"
)
_MIXED = re.compile(r"(?i)[/&+]|\band\b|inter(?:bed|band|lam)")
_NO_COAL = re.compile(r"(no|non|not)coal\w*")
_LOST = re.compile(r"coreloss|lostcore|loss|no(recovery|core|sample|returns?)|notlogged")
_VOID = re.compile(r"void|cavity|(old)?workings?|go[ab]f?")

# The lithotypes of CoalLog, the Australian standard for borehole data, by group
_COAL_CODES = "C CO LG BC C1 C2 C3 C4 C5 C6"
_ROCK_CODES = (
    "XC XH XM XS XT ZC ZH ZM ZS ZT OS "  # carbonaceous and coaly rock, and oil shale
    "SO AL CV FI FC MD SI SA GV OB BO LO PE DE "  # unconsolidated
    "CG SS ST CS MS SH FB TI "  # clastic
    "LS IS SD CH CK KK KA LA FK TN PY QZ GY "  # chemical, and minerals
    "TF TT IG IN IV VR BS DO GR GD GB RH BU MM GN QT SZ SL PH MY "  # igneous and metamorphic
    "NC"  # no coal
)
# Rock in CoalLog, but in other logs coal: CL, bright, dull, anthracite, lignite, cannel and so on
_ROCK_BESIDE_CO = "CL BR DM AN BI LI CB CC CA SC BW DI PC M1 M2 M3"
_CODES: dict[str, Material] = {
    **dict.fromkeys(_COAL_CODES.split(), "coal"),
    **dict.fromkeys(_ROCK_CODES.split(), "rock"),
    **dict.fromkeys(("KL", "LC", "NR", "NL"), "lost"),
    **dict.fromkeys(("OW", "VD"), "void"),
}
# A lithotype with its qualifier. Only these are known when joined, or CONG would be coal.
_QUALIFIED_COAL = re.compile(r"(CO)[ ,/_-]*(?:B[RBD]|D[BMDC]|C[IUT]|AN|KC|FU|HA|IF|S[PY])")
_QUALIFIED_ROCK = re.compile(
    r"(SS)[A-Z]{2}|(SA|GV|XS|ZS)[ ,/_-]*[VFMCX]{2}"  # by the size of the grains
    r"|(CG|M[123]|AL)[ ,/_-]*[GPOU]{2}"  # by that of the stones
    r"|(TF|TT|BR|FB)[ ,/_-]*[CMTS]S"  # by that of the fragments
    r"|(CL|SI|SA|GV|OB|BO)[ ,/_-]*(?:CL|SI|SA|GV)"  # clayey, silty, sandy or gravelly
)
_TWO_CODES = re.compile(r"([A-Z][A-Z\d])[ ,/_-]+([A-Z][A-Z\d])")


@lru_cache(maxsize=4096)
def is_unnamed(seam: str) -> bool:
    return is_unknown(seam) or compact(seam) in _UNNAMED or seam in ("-99", "-999")


@lru_cache(maxsize=4096)
def names_rock(seam: str) -> bool:
    """Return whether a cell among the seams' names says rock. A code may be a seam's name."""
    words = _words(seam)
    return any(map(_ROCK.fullmatch, words)) and not any(map(_COAL.fullmatch, words))


def names_roof_or_floor(seam: str) -> bool:
    """Return whether a sample's label, such as "A roof" or "FLR", is of the rock beside a seam."""
    return any(map(_BESIDE_A_SEAM.fullmatch, [compact(seam), *_words(seam)]))


def is_coallog_coal(description: str) -> bool:
    """Return whether a lithology is CoalLog's code for coal, alone or with a qualifier."""
    return description.upper() == "CO" or bool(_QUALIFIED_COAL.fullmatch(description.upper()))


@lru_cache(maxsize=4096)
def material_of(description: str, is_coallog: bool) -> Material:
    """Return what a lithology's words or code say. Shaly coal is coal, and coaly shale is rock."""
    if is_unknown(description):
        return ""
    if material := _coded_in(description.upper(), is_coallog):
        return material
    whole = compact(description)
    if _NO_COAL.fullmatch(whole):
        return "rock"
    if whole in ("c", "co"):
        return "coal"
    for part in _LESSER_PART.split(description):
        if material := _named_in(part):
            return material
    if _LOST.fullmatch(whole):
        return "lost"
    return "void" if _VOID.fullmatch(whole) else "unknown"


def reads_as_lithology(cells: Sequence[str]) -> bool:
    """Return whether a column's cells name both coal and rock, and little else."""
    words = [cell for cell in cells[:ROWS_JUDGED] if any(map(str.isalpha, cell))]
    counts = Counter(material_of(cell[:200], False) for cell in words)
    known = counts["coal"] + counts["rock"]
    return bool(counts["coal"] and counts["rock"]) and known >= MOSTLY_KNOWN * len(words)


def _coded_in(code: str, is_coallog: bool) -> Material:
    """Return what a code in capitals says, with any qualifier, or "" if it is no known code."""
    if qualified := _QUALIFIED_COAL.fullmatch(code) or _QUALIFIED_ROCK.fullmatch(code):
        code, is_coallog = next(filter(None, qualified.groups())), True
    elif pair := _TWO_CODES.fullmatch(code):
        if {_CODES.get(pair[1]), _CODES.get(pair[2])} == {"coal", "rock"}:
            return "unknown"  # a mixture, in shares that it does not give
        code = pair[1]
    if is_coallog and code in _ROCK_BESIDE_CO.split():
        return "rock"
    return _CODES.get(code, "")


def _named_in(phrase: str) -> Material:
    """Return whether a phrase names coal or rock, "unknown" for a mixture, or "" for neither."""
    words = _words(phrase)
    is_coal = any(map(_COAL.fullmatch, words))
    is_rock = any(_ROCK.fullmatch(word) or _MORE_ROCK.fullmatch(word) for word in words)
    if is_coal and is_rock and _MIXED.search(phrase):
        return "unknown"
    if is_coal:
        return "coal"
    return "rock" if is_rock else ""


def _words(description: str) -> list[str]:
    return [compact(word) for word in re.split(r"[\s,;/_-]+", description)]
