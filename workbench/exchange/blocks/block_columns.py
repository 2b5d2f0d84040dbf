"""The meaning of each column of a block model or a reserve table."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from workbench.errors import Problem
from workbench.exchange.blocks import block_words as words
from workbench.exchange.blocks.block_words import CENTROID, FRAMEWORK, MEANINGS, WASTE
from workbench.exchange.tables.heading_words import QUALITY_OF
from workbench.exchange.tables.headings import (
    CUBIC_METRES_IN,
    METRES_IN,
    TONNES_IN,
    HeadingGuess,
    compact,
    guess_by_kind,
    guess_meanings,
    likeness,
    parse_heading,
)
from workbench.exchange.tables.table import InputTable, name_key, nearest
from workbench.exchange.tables.table_file import Sheet, named_table
from workbench.settings.blocks import BlocksSource
from workbench.settings.holes import IGNORE
from workbench.settings.quality_kinds import Kind

SETTLE = "Give its meaning under [blocks.columns]"
SLIP = 0.8  # the likeness above which a stated meaning is a slip for a known one, and no quality
_SERVES = {"raw_t": "density", "clean_t": "yield"}  # beside these tonnes, each is only a quality
_KINDS_OF_TONNES: tuple[Kind, ...] = ("density", "yield")
_ALSO_CALLED = {"strip": "column", "tonnes": "raw_t", "waste": WASTE, "thickness": "thickness_m"}


def block_guesses(
    sheet: Sheet, source: BlocksSource, qualities: Sequence[str]
) -> list[HeadingGuess]:
    """Return each column's meaning: one of MEANINGS, IGNORE, a quality, or none if not sought."""
    headings = sheet.headings
    stated = {text: _ALSO_CALLED.get(meaning, meaning) for text, meaning in source.columns.items()}
    # An underscore is all that parts Micromine's _EAST from EAST, and names are compared without.
    spelt = [_micromine_size(text, headings) or text for text in headings]
    stated = {_micromine_size(text, headings) or text: to for text, to in stated.items()}

    def guessed(unsought: Collection[str]) -> list[HeadingGuess]:
        sought = [meaning for meaning in MEANINGS if meaning not in (WASTE, FRAMEWORK, *unsought)]
        found = guess_meanings(spelt, [*sought, *qualities], stated)
        _by_other_names(headings, found, sought)
        for kind in _KINDS_OF_TONNES:
            if kind in sought:
                guess_by_kind(headings, found, kind)
        return found

    guesses = guessed(_not_needed(guessed(())))
    is_stated = [compact(text) in map(compact, stated) for text in spelt]
    for at, text in enumerate(headings):
        has_square_unit = compact(parse_heading(text).remark) in words.SQUARE_METRES_IN
        if guesses[at].meaning == "rock" or (guesses[at].meaning == "area" and has_square_unit):
            guesses[at] = replace(guesses[at], doubt="")  # Its cells or its unit settle it.
    _strips_and_blocks(sheet, guesses, is_stated)
    _waste_columns(headings, guesses)
    _product_qualities(headings, guesses, is_stated, qualities)
    _spare_columns(headings, guesses)
    return guesses


def block_table(
    sheet: Sheet, source: BlocksSource, qualities: Sequence[str], problems: list[Problem]
) -> InputTable:
    """Return the sheet with its columns under their meanings, without those to be ignored.

    A column of waste is named WASTE and a number, and one of the framework by its own heading.
    """
    guesses = block_guesses(sheet, source, qualities)
    for at, guess in enumerate(guesses):
        if guess.meaning in (IGNORE, WASTE):
            guesses[at] = replace(guess, meaning=f"{guess.meaning} {at}")
        elif guess.meaning == FRAMEWORK:
            guesses[at] = HeadingGuess(f"{FRAMEWORK} {compact(sheet.headings[at])}")
    table = replace(named_table(sheet, guesses, problems, SETTLE), notation=source)
    ignored = columns_of(table, IGNORE)
    for column in ignored:
        table.note(column, "The column was not read.", f"{SETTLE} to use it.", unused=True)
    _check_stated(table, sheet, source, qualities)
    return table.without_columns(ignored)


def columns_of(table: InputTable, meaning: str) -> list[str]:
    """Return the names of all the columns that share one meaning."""
    return [key for key in table.cells if key.startswith(f"{name_key(meaning)} ")]


def _micromine_size(text: str, headings: Sequence[str]) -> str:
    """Return the meaning of a heading such as _EAST beside EAST, or else an empty text."""
    if not text.startswith("_") or text[1:] not in headings:
        return ""
    return next((f"size_{axis}" for axis in CENTROID if likeness(text[1:], axis)), "")


def _not_needed(guesses: Sequence[HeadingGuess]) -> set[str]:
    """Return the meanings that a table with these has no use for, so that none takes a column."""
    found = {guess.meaning: guess for guess in guesses}
    unsought = {_SERVES[meaning] for meaning in _SERVES if meaning in found}
    if "raw_t" in found and "coal_share" in found and found["coal_share"].doubt:
        unsought.add("coal_share")
    if {"row", "column", "bench"} <= found.keys():
        if "z" not in found or found["z"].doubt:
            unsought.add("z")
    elif "bench" in found and found["bench"].doubt and {"x", "y"} <= found.keys():
        unsought.add("bench")  # Beside x and y, "level" is z.
    return unsought


def _by_other_names(
    headings: Sequence[str], guesses: list[HeadingGuess], sought: Sequence[str]
) -> None:
    """Give out the meanings that no heading has surely, by the names of other software."""
    for meaning in sought:
        names = words.OTHER_NAMES.get(meaning, [])
        holder = next((at for at, guess in enumerate(guesses) if guess.meaning == meaning), None)
        if holder is not None and not guesses[holder].doubt:
            continue
        found = [
            (names.index(stem), at)
            for at, text in enumerate(headings)
            if guesses[at] == HeadingGuess() and (stem := _stem(text)) in names
        ]
        if found:
            if holder is not None:
                guesses[holder] = HeadingGuess(IGNORE)
            at = min(found)[1]
            is_in_situ = meaning == "raw_t" and _stem(headings[at]).startswith("insitu")
            doubt = "Tonnes in situ were taken as raw, with no mining losses." if is_in_situ else ""
            guesses[at] = HeadingGuess(meaning, doubt)


def _stem(text: str) -> str:
    """Return a heading without its unit, but for one that turns "Coal" into a share or a volume."""
    heading = parse_heading(text)
    stem = compact(heading.stem)
    if stem == "coal" and heading.unit == "%":
        return "coalpct"
    return "coalvolume" if stem == "coal" and heading.unit in CUBIC_METRES_IN else stem


def _strips_and_blocks(sheet: Sheet, guesses: list[HeadingGuess], is_stated: list[bool]) -> None:
    """Take Block for the row where the table has strips and no rows, unless centroids place it."""
    at = {guess.meaning: index for index, guess in enumerate(guesses)}
    if "column" not in at or "row" in at or "block" not in at or is_stated[at["block"]]:
        return
    names = sheet.columns()[at["block"]]
    if not (set(CENTROID) <= at.keys() and len(set(names)) == len(names)):
        doubt = "The column was taken for the row." if guesses[at["block"]].doubt else ""
        guesses[at["block"]] = HeadingGuess("row", doubt)


def _waste_columns(headings: Sequence[str], guesses: list[HeadingGuess]) -> None:
    """Take the total of waste or, for want of one, all its parts, such as over- and interburden."""
    totals, parts = [], []
    for at, text in enumerate(headings):
        heading = parse_heading(text)
        stem = compact(heading.stem)
        is_total = words.WASTE_TOTAL.fullmatch(stem)
        if guesses[at] != HeadingGuess() or not (is_total or words.WASTE_PART.fullmatch(stem)):
            continue
        if heading.unit in (*TONNES_IN, *METRES_IN, "%") or heading.remark:
            doubt = "The column is of waste, but names no bank volume, and was not read."
            guesses[at] = HeadingGuess(IGNORE, doubt)
        elif is_total:
            totals.append(at)
        else:
            parts.append(at)
    totals.sort(key=lambda at: "total" not in compact(headings[at]))
    chosen = [] if any(guess.meaning == WASTE for guess in guesses) else totals[:1] or parts
    for at in (*totals, *parts):
        guesses[at] = HeadingGuess(WASTE if at in chosen else IGNORE)


def _product_qualities(
    headings: Sequence[str],
    guesses: list[HeadingGuess],
    is_stated: list[bool],
    qualities: Sequence[str],
) -> None:
    """Give a quality to the product's column before the raw coal's, as the contract is on that."""
    meanings = {guess.meaning for guess in guesses}
    is_own = {"block", "row", "column", "bench"} <= meanings  # whose headings are already names
    for prefix in (words.OF_PRODUCT, words.OF_RAW_COAL):
        for at, text in enumerate(headings):
            rest = prefix.sub("", text)
            if rest == text or is_stated[at] or guesses[at].meaning in (*MEANINGS, IGNORE):
                continue
            usual = "" if is_own else QUALITY_OF.get(_stem(rest), "")
            name = next((name for name in qualities if likeness(rest, name)), usual)
            rivals = [
                other
                for other, guess in enumerate(guesses)
                if other != at and name and name == (guess.meaning or _usual(headings[other]))
            ]
            gives_way = is_own or prefix is words.OF_RAW_COAL or any(is_stated[n] for n in rivals)
            if not name or (rivals and gives_way):
                continue
            for other in rivals:
                guesses[other] = HeadingGuess(IGNORE)
            doubt = ""
            if prefix is words.OF_RAW_COAL and meanings & {"clean_t", "yield"} and not is_own:
                doubt = f"The raw coal's {name} was taken for that of the clean coal."
            guesses[at] = HeadingGuess(name, doubt)


def _usual(text: str) -> str:
    return QUALITY_OF.get(_stem(text), "")


def _spare_columns(headings: Sequence[str], guesses: list[HeadingGuess]) -> None:
    """Keep the columns with no meaning from being qualities, and doubt those that may matter."""
    taken = {name_key(guess.meaning) for guess in guesses if guess.meaning}
    for at, text in enumerate(headings):
        if guesses[at] != HeadingGuess():
            continue
        if words.FRAMEWORK_FIELD.fullmatch(compact(text)):
            guesses[at] = HeadingGuess(FRAMEWORK)
        elif name_key(WASTE) not in taken and _is_spare_volume(text):
            doubt = "The column holds volumes, and was not read. If they are waste, say so."
            guesses[at] = HeadingGuess(IGNORE, doubt)
        elif words.MINED_FLAG.fullmatch(_stem(text)):
            doubt = "The column was not read, so blocks that it marks as mined are still planned."
            guesses[at] = HeadingGuess(IGNORE, doubt)
        elif name_key(text) in taken or _is_no_quality(text):
            guesses[at] = HeadingGuess(IGNORE)


def _is_spare_volume(text: str) -> bool:
    """Return whether a spare column is in a unit of volume, and is not said to be of coal."""
    return parse_heading(text).unit in CUBIC_METRES_IN and not words.OF_COAL.search(text)


def _is_no_quality(text: str) -> bool:
    """Return whether a spare column counts, places or weighs blocks, and so describes no coal."""
    stem = _stem(text)
    is_amount = parse_heading(text).unit in (*TONNES_IN, *CUBIC_METRES_IN)
    is_spare = any(
        stem in names
        for meaning, names in words.OTHER_NAMES.items()
        if meaning not in _SERVES.values()
    )
    return bool(
        is_amount or is_spare or words.AMOUNT_WORD.search(stem) or words.COUNTER.fullmatch(stem)
    )


def _check_stated(
    table: InputTable, sheet: Sheet, source: BlocksSource, qualities: Sequence[str]
) -> None:
    known = [*MEANINGS, *_ALSO_CALLED, IGNORE, *qualities, *QUALITY_OF.values()]
    for text, meaning in source.columns.items():
        if compact(text) not in map(compact, sheet.headings):
            message = f"[blocks.columns] names '{text}', which is no heading of the table."
            remedy = f"The nearest is '{nearest(text, sheet.headings)}'."
            table.warn(None, "", message, remedy, "stated heading is missing")
        elif meaning not in known and (close := nearest(meaning, MEANINGS, SLIP)):
            message = f"[blocks.columns] gives it the meaning '{meaning}', which is not known."
            table.report(None, text, message, f"The nearest is '{close}'.")
