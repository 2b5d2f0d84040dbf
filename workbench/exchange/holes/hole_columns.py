"""The meaning and unit of each column of a drill hole table, in any of its layouts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.errors import Problem, note
from workbench.exchange.coal_columns import quality_name
from workbench.exchange.holes.log_words import reads_as_lithology
from workbench.exchange.tables.heading_words import BOOKKEEPING
from workbench.exchange.tables.headings import (
    METRES_IN,
    USUAL_NAME,
    HeadingGuess,
    compact,
    guess_by_kind,
    guess_meanings,
    likeness,
    parse_heading,
)
from workbench.exchange.tables.numerals import readings
from workbench.exchange.tables.table import InputTable, name_key
from workbench.exchange.tables.table_file import Sheet, named_table
from workbench.settings.holes import IGNORE, HolesSource

PLACE = ("x", "y", "collar")
ENDS = ("from", "to", "roof", "floor")  # of an interval, as depths or as elevations
INTERVAL = (*ENDS, "thickness")
LENGTHS = (*PLACE, *INTERVAL, "parting", "depth")
_OF_A_UNIT = ("parting", "density", "rock", "rock_share", "sequence")
MEANINGS = ("hole", *PLACE, "seam", *INTERVAL, *_OF_A_UNIT, "depth", "dip", "azimuth")
SETTLE = "Give its meaning under [holes.columns]"
_DEPTHS = ("from", "to", "thickness", "parting", "depth")
_DEPTH_FOR = {"roof": "from", "floor": "to"}
_SAYS_ELEVATION = re.compile("rl|elev|level|z|asl|ahd")
_IN_DEGREES = re.compile(r"[(\[](°|deg|degrees?)[)\]]", re.IGNORECASE)
_VAGUE_DIRECTIONS = {"dip": ("angle",), "azimuth": ("direction", "dir", "trend")}
# The fields of CoalLog's sheets that describe a hole or a unit, and that no model needs
_DESCRIBES = re.compile(
    r"project|lease(no|number)?|(bore)?hole(type|purpose|status|size)\d?|datastatus|\w+datum"
    r"|utmzone|location(acc|accuracy)|survey(company|date|acc|accuracy)|(start|complete|finish)date"
    r"|recov(ered)?thick(ness)?|horizon|samp(le)?(purpose|type)|litho?(logy)?sample(no|number)"
    r"|intervalstatus|litho?(logy)?(qual|qualifier|desc|descriptor|description|interrel)|shade|hue"
    r"|colou?r|adjective\d|interrel(ationship)?|weathering|est(imated)?strength|bedspacing"
    r"|corestate|mech(anical)?state|texture|defect\w+|intact|bed(ding)?dip|basalcontact"
    r"|sed(imentary)?feature\d?|min(eral)?foss?(il)?\w*|abundance\d?|association\d?|gas|comments?"
)


def hole_guesses(sheet: Sheet, source: HolesSource, qualities: Sequence[str]) -> list[HeadingGuess]:
    """Guess each column's meaning: `seam:meaning` if for one seam, none for an unsought quality."""
    sought, cells = [*MEANINGS, *qualities], sheet.columns()
    shares = {text: "rock_share" for text in sheet.headings if _is_share_of_rock(text)}
    guesses = _guesses(sheet.headings, cells, sought, shares | source.columns)
    guess_by_kind(sheet.headings, guesses, "density")
    _vague_directions(sheet.headings, guesses)
    _lithology_by_its_cells(cells, guesses)
    is_coallog = any(guess.meaning in ("rock_share", "sequence") for guess in guesses)
    for at, heading in enumerate(sheet.headings):
        if guesses[at].meaning in ("dip", "azimuth") and _IN_DEGREES.search(heading):
            guesses[at] = HeadingGuess(guesses[at].meaning)
        if guesses[at] != HeadingGuess():
            continue
        is_spare = _is_no_quality(heading)
        if _DESCRIBES.fullmatch(compact(parse_heading(heading).stem)) or (is_coallog and is_spare):
            guesses[at] = HeadingGuess(IGNORE)
        elif is_spare:
            guesses[at] = HeadingGuess(IGNORE, "The column is no quality, and was not read.")
    if any(guess.meaning == "seam" for guess in guesses):
        return guesses
    of_a_seam = sought[sought.index("seam") + 1 :]
    free = {at: text for at, text in enumerate(sheet.headings) if guesses[at] == HeadingGuess()}
    if _columns_by_seam(free):  # then from_M is of seam M, and not in metres
        free |= {
            at: text
            for at, text in enumerate(sheet.headings)
            if guesses[at].meaning in of_a_seam
            and text not in source.columns
            and re.search(r"[ _](m|t|st|in)$", text, re.IGNORECASE)
        }
    for seam, own in _columns_by_seam(free).items():
        found = _guesses(list(own.values()), [cells[at] for at in own], of_a_seam, {})
        for (at, rest), guess in zip(own.items(), found, strict=True):
            guesses[at] = replace(guess, meaning=f"{seam}:{guess.meaning or quality_name(rest)}")
    return guesses


def hole_table(
    sheet: Sheet, source: HolesSource, qualities: Sequence[str], problems: list[Problem]
) -> InputTable:
    """Return the sheet with its columns under their meanings, without those to be ignored."""
    guesses = hole_guesses(sheet, source, qualities)
    for at, guess in enumerate(guesses):
        if guess.meaning == IGNORE:
            guesses[at] = replace(guess, meaning=f"{IGNORE} {at}")
            message, heading = "It is neither a quality nor a position.", sheet.headings[at]
            if compact(heading) in map(compact, source.columns):
                message = "[holes.columns] says to ignore it."
            problems.append(
                note(message, "", sheet.file, None, heading, kind="column", unused=True)
            )
    table = named_table(sheet, guesses, problems, SETTLE)
    units = column_units(sheet.headings, guesses, source)
    for heading, guess, (unit, doubt) in zip(sheet.headings, guesses, units, strict=True):
        table.units[name_key(guess.meaning)] = unit
        if doubt:
            remedy = "Give length_unit under [holes], or its unit under [holes.units]."
            table.warn(None, heading, doubt, remedy, "no unit of length")
    table = table.without_columns(key for key in table.cells if key.startswith(f"{IGNORE} "))
    return replace(table, notation=source, stated_codes=source.missing)


def column_units(
    headings: Sequence[str], guesses: Sequence[HeadingGuess], source: HolesSource
) -> list[tuple[str, str]]:
    """Return each column's unit, and any doubt about it. A depth with none follows the others."""
    stated = {compact(heading): unit for heading, unit in source.units.items()}
    kinds = [guess.meaning.rpartition(":")[2] for guess in guesses]
    units = [stated.get(compact(text)) or _own_unit(text) for text in headings]
    of_depths = {unit for unit, kind in zip(units, kinds, strict=True) if kind in ("from", "to")}
    in_feet = any("ft" in unit for unit, kind in zip(units, kinds, strict=True) if kind in LENGTHS)
    usual = next(iter(sorted(of_depths & set(METRES_IN))), "m")
    found = []
    for text, unit, kind in zip(headings, units, kinds, strict=True):
        if kind not in LENGTHS:
            found.append((unit, ""))
        elif unit in METRES_IN or source.length_unit:
            found.append((unit or source.length_unit or "", ""))
        else:
            taken = usual if kind in _DEPTHS else "m"
            doubt = f"The column names no unit, and was read in {taken}."
            in_doubt = in_feet or taken != "m" or parse_heading(text).remark
            found.append((taken, doubt if in_doubt else ""))
    return found


def seam_parts(table: InputTable) -> list[InputTable]:
    """Split a table with columns for each seam into one table a seam. Any other is one part."""
    if "seam" in table:
        return [table]
    shared = {key: key for key in table.cells if ":" not in key}
    keys_of: dict[str, dict[str, str]] = {}  # for each seam, the table's key for each meaning
    for key in table.cells:
        seam, colon, meaning = key.rpartition(":")
        if colon:
            keys_of.setdefault(seam.strip(), dict(shared))[meaning.strip()] = key
    parts = []
    for seam, keys in keys_of.items():
        cells = {new: table.cells[old] for new, old in keys.items()}
        cells["seam"] = [_as_written(seam, table)] * len(table)
        headings = {new: table.headings[old] for new, old in keys.items()}
        units = {new: table.units.get(old, "") for new, old in keys.items()}
        parts.append(replace(table, cells=cells, headings=headings, units=units))
    return parts or [table]


def _vague_directions(headings: Sequence[str], guesses: list[HeadingGuess]) -> None:
    """Take words such as Angle and Direction for those of a hole, where the table has both."""
    found = {guess.meaning: at for at, guess in enumerate(guesses)}
    for at, text in enumerate(headings):
        for meaning, names in _VAGUE_DIRECTIONS.items():
            if guesses[at] == HeadingGuess() and compact(parse_heading(text).stem) in names:
                found.setdefault(meaning, at)
    if not found.keys() >= _VAGUE_DIRECTIONS.keys():
        return
    for meaning in _VAGUE_DIRECTIONS:
        if not guesses[found[meaning]].meaning:
            guesses[found[meaning]] = HeadingGuess(
                meaning, f"The column was taken for '{meaning}'."
            )


def _lithology_by_its_cells(cells: Sequence[Sequence[str]], guesses: list[HeadingGuess]) -> None:
    """Take the first spare column that names coal and rock for the lithology, if none is."""
    if any(guess.meaning == "rock" for guess in guesses):
        return
    for at, own in enumerate(cells):
        if guesses[at] == HeadingGuess() and reads_as_lithology(own):
            guesses[at] = HeadingGuess("rock", "The column was taken for the lithology.")
            return


def _is_share_of_rock(heading: str) -> bool:
    return parse_heading(heading).unit == "%" and likeness(heading, "rock") >= USUAL_NAME


def _is_no_quality(heading: str) -> bool:
    is_spare = any(likeness(heading, meaning) >= USUAL_NAME for meaning in MEANINGS)
    return is_spare or compact(parse_heading(heading).stem) in BOOKKEEPING


def _as_written(seam: str, table: InputTable) -> str:
    """Return a seam's name in the letter case of its headings."""
    form = re.compile(re.escape(seam).replace(r"\ ", "[ _]+"), re.IGNORECASE)
    own = (text for key, text in table.headings.items() if key.startswith(f"{seam}:"))
    found = [set(form.findall(text)) for text in own]
    return min(set.intersection(*found) if found else (), default=seam)


def _own_unit(heading: str) -> str:
    """Return the unit in a heading, also where the name of a seam follows it."""
    inner = re.search(r"[\s_](ft|feet)[\s_]", heading, re.IGNORECASE)
    return parse_heading(heading).unit or ("ft" if inner else "")


def _guesses(
    headings: Sequence[str],
    cells: Sequence[Sequence[str]],
    sought: Sequence[str],
    given: dict[str, str],
) -> list[HeadingGuess]:
    """Guess meanings by name, and by neighbours and numbers where a name has two senses."""
    guesses, stated = guess_meanings(headings, sought, given), set(map(compact, given))
    at = {guess.meaning: index for index, guess in enumerate(guesses)}
    stems = {m: compact(headings[i]) for m, i in at.items() if compact(headings[i]) not in stated}
    vague = [m for m in _DEPTH_FOR if m in stems and not _SAYS_ELEVATION.search(stems[m])]
    both = "roof" in at and "floor" in at
    rise = _rise(cells[at["roof"]], cells[at["floor"]]) if both else 0
    for meaning in vague:
        depth = _DEPTH_FOR[meaning]
        if depth in at or rise > 0:
            guesses[at[meaning]] = HeadingGuess(meaning)
        elif rise < 0 or "from" in at or "to" in at:
            guesses[at[meaning]] = HeadingGuess(depth, "The column was taken for a depth.")
        elif stems[meaning].startswith(meaning):
            guesses[at[meaning]] = HeadingGuess(meaning, "The column was taken for an elevation.")
        else:
            rival = f"It could be a depth, '{depth}', or an elevation, '{meaning}'."
            guesses[at[meaning]] = HeadingGuess(rival=rival)
    known = {guess.meaning for guess in guesses} & set(INTERVAL)
    if "depth" in stems and stems["depth"].startswith("length") and known in ({"from"}, {"roof"}):
        guesses[at["depth"]] = HeadingGuess("thickness", "The column was taken for the thickness.")
    elif "depth" in stems and stems["depth"].startswith("depth") and known == {"thickness"}:
        doubt = "The column was taken for the depth of the roof."
        guesses[at["depth"]] = HeadingGuess("from", doubt)
    return guesses


def _rise(roofs: Sequence[str], floors: Sequence[str]) -> int:
    """Return a count that is above 0 where most roofs have the larger number, as elevations do."""
    pairs = [(readings(a), readings(b)) for a, b in zip(roofs[:500], floors, strict=False)]
    values = [(min(a.values()), min(b.values())) for a, b in pairs if a and b]
    return sum((roof > floor) - (roof < floor) for roof, floor in values)


def _columns_by_seam(headings: dict[int, str]) -> dict[str, dict[int, str]]:
    """Return, for each seam in headings such as `2 From`, the rest of its headings by column."""
    sought = (*INTERVAL, "ash", "sulfur", "moisture", "cv")
    seams: dict[str, str] = {}
    for text in headings.values():
        fits = [
            (len(rest), seam)
            for seam, rest in _seam_splits(text)
            if any(likeness(rest, meaning) for meaning in sought) and len(compact(rest)) > 1
        ]
        if fits:
            seams.setdefault(name_key(max(fits)[1]), max(fits)[1])
    found: dict[str, dict[int, str]] = {}
    for at, text in headings.items():
        if known := [split for split in _seam_splits(text) if name_key(split[0]) in seams]:
            seam, rest = max(known, key=lambda split: (len(split[0]), split))
            found.setdefault(seams[name_key(seam)], {})[at] = rest
    rests = [rest for own in found.values() for rest in own.values()]
    has_structure = any(likeness(rest, meaning) for rest in rests for meaning in INTERVAL)
    return found if has_structure or len(found) > 1 else {}


def _seam_splits(heading: str) -> Iterator[tuple[str, str]]:
    """Yield each split of a heading into a seam's name and the rest, in either order."""
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|%", " ", heading[:80]).strip()
    for whole in dict.fromkeys([text, parse_heading(heading).stem]):
        for gap in re.finditer(r"[\s_.:/-]+|(?<=\d)(?=[^\W\d_])|(?<=[^\W\d_])(?=\d)", whole):
            left, right = whole[: gap.start()], whole[gap.end() :]
            if left and right:
                yield left, right
                yield right, left
    if remark := parse_heading(heading).remark:
        yield remark, parse_heading(heading).stem
