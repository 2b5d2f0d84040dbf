"""What the words of a lithology log say: rock, or no seam."""

import re
from functools import lru_cache

from workbench.exchange.headings import compact
from workbench.exchange.numerals import is_unknown

_UNNAMED = {"naoconsta", "unnamed", "noname", "uncorrelated", "unk", "sinnombre", "semnome"}
_COAL = re.compile(r"coal|lignite|carvao|carbon|charbon|\w*kohle|hulla|batubara")
_ROCK = re.compile(
    r"(sand|silt|mud|clay|lime|iron)(stone)?|shale|stone|rock|partings?|waste|soil|tuff|basalt"
    r"|dolerite|conglomerate|gravel|(over|inter)burden|fireclay|sst|sltst|mdst|arenito|siltito"
    r"|folhelho|lamito|argilito|calcario|diabasio|solo|arenisca|lutita|limolita|arcilla"
)


@lru_cache(maxsize=4096)
def is_unnamed(seam: str) -> bool:
    return is_unknown(seam) or compact(seam) in _UNNAMED or seam in ("-99", "-999")


@lru_cache(maxsize=4096)
def is_rock(description: str) -> bool:
    """Shaly coal is coal, and coaly shale is rock. What is not recognised is not rock."""
    words = [compact(word) for word in re.split(r"[\s,;/_-]+", description)]
    return any(map(_ROCK.fullmatch, words)) and not any(map(_COAL.fullmatch, words))
