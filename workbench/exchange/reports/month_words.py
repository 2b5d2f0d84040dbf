"""The planner's "month" in place of the "period" of the scheduler's sentences.

Reasons, ways out and notes are plain text in project files and in the Python interface, and the
commands print them as they are. So they are reworded only as the window or a report shows them.
"""

import re

from workbench.settings.mine import Settings

_PERIODS = (
    r"(?<![\w./\\'\"“-])(?<![Bb]lock )(?<![Hh]ole )(?P<initial>[Pp])eriod"
    r"(?:(?P<plural>s)(?: (?P<first>\d+)(?P<to> to | and )(?P<last>\d+))?"
    r"|(?: (?P<only>\d+)(?: instead of (?P<other>\d+))?)?)"
    r"(?![\w-]|\.\w| =)"  # which would make it part of a name, a file's name or a key
)


def in_months(text: str, settings: Settings | None = None) -> str:
    """Return the text with "month 3 (Mar 2027)" for "period 3", and "months" for "periods".

    The settings give the calendar, and the names of seams, piles and qualities, which all stay.
    """

    def name(period: str) -> str:
        return settings.plan.period_name(int(period)) if settings and int(period) else period

    def reworded(found: re.Match[str]) -> str:
        if not found["initial"]:
            return found[0]
        if found["first"]:
            words = f"months {name(found['first'])}{found['to']}{name(found['last'])}"
        elif found["other"]:
            words = f"month {name(found['only'])} instead of {name(found['other'])}"
        elif found["only"]:
            words = f"month {name(found['only'])}" if int(found["only"]) else "pre-production"
        else:
            words = "months" if found["plural"] else "month"
        return words[0].upper() + words[1:] if found["initial"] == "P" else words

    return re.sub("|".join([*map(re.escape, _own_names(settings)), _PERIODS]), reworded, text)


def _own_names(settings: Settings | None) -> list[str]:
    """Return the planner's names that could be taken for a period, as sentences have them."""
    if settings is None:
        return []
    seams = [f"{word} {name}" for name in settings.seam_names for word in ("seam", "Seam")]
    piles = [f"{word} {pile.name}" for pile in settings.pile for word in ("pile", "Pile")]
    names = *seams, *piles, *settings.contract.quality
    return [name for name in names if "period" in name.casefold()]
