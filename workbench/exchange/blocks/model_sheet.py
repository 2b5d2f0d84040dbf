"""The table of a block model, without the rows that other software writes under its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from workbench.errors import InputError, Problem, note, warning
from workbench.exchange.blocks.block_words import MEANINGS, OTHER_NAMES
from workbench.exchange.tables.headings import compact
from workbench.exchange.tables.numerals import first_reading
from workbench.exchange.tables.table import Row
from workbench.exchange.tables.table_file import NoRowsError, Sheet, read_sheet
from workbench.settings.blocks import BlocksSource

_VULCAN_ROW = re.compile(r"variable(description|type|default)")
_FIELD_TYPE = re.compile(
    r"(real|float|double|numeric|number|int|integer|long|short|byte|char|character|string|text"
    r"|colou?r|date|[rfnlsc])\d*"
)
BINARY_MODELS = {".bmf": "Vulcan", ".dm": "Datamine", ".dmx": "Datamine", ".mdl": "Surpac"}


@dataclass(frozen=True)
class ModelSheet:
    """The rows of blocks, and what the rows before them said of the whole model."""

    sheet: Sheet
    defaults: dict[str, str] = field(default_factory=dict)  # Vulcan's, by heading
    parent_size: tuple[float, ...] = ()  # Micromine's, along x, y and z, in the file's unit
    to_centre: float = 0.0  # the share of its size that leads from a block's point to its centre


def read_model_sheet(
    path: Path, source: BlocksSource, qualities: Sequence[str], problems: list[Problem]
) -> ModelSheet:
    """Return the table in a file, or raise InputError if it has none."""
    if maker := BINARY_MODELS.get(path.suffix.lower()):
        message = f"This is a block model in {maker}'s own format, which is not read."
        raise InputError.of(message, f"Export it from {maker} as CSV.", path.name)
    others = [*MEANINGS, *(name for names in OTHER_NAMES.values() for name in names)]
    others += [*qualities, *source.columns]
    sheet = read_sheet(
        path, ("seam", "raw_t"), problems, others, source.sheet, source.encoding, any_header=True
    )
    model = _without_micromine_rows(_without_vulcan_rows(sheet, problems), problems)
    if not model.sheet.body:
        problem = Problem("The table has no rows.", "Add its data.", sheet.file, sheet.header_line)
        raise NoRowsError([problem])
    return model


def _without_vulcan_rows(sheet: Sheet, problems: list[Problem]) -> ModelSheet:
    """Take off the descriptions, types and defaults, and empty the cells never estimated."""
    body, defaults = list(sheet.body), {}
    while body and (found := _VULCAN_ROW.search(compact("".join(body[0][1])))):
        line, cells = body.pop(0)
        message = f"This row holds Vulcan's {found[1]}s of the variables, and is no block."
        problems.append(note(message, file=sheet.file, row=line, kind="row"))
        if found[1] == "default":
            defaults = dict(zip(sheet.headings, cells, strict=False))
    for at, heading in enumerate(sheet.headings):
        code = first_reading(defaults.get(heading, ""))
        if code is None or code >= 0:  # Zero or more may be meant, as a default density is.
            continue
        written = {cells[at] for _, cells in body if at < len(cells)}
        if coded := {cell for cell in written if first_reading(cell) == code}:
            body = [(line, _emptied(cells, at, coded)) for line, cells in body]
            message = f"Its default, {code:g}, was read as unknown."
            problems.append(note(message, file=sheet.file, column=heading, kind="code"))
    return ModelSheet(replace(sheet, body=body), defaults)


def _emptied(cells: list[str], at: int, coded: set[str]) -> list[str]:
    return [*cells[:at], "", *cells[at + 1 :]] if at < len(cells) and cells[at] in coded else cells


def _without_micromine_rows(model: ModelSheet, problems: list[Problem]) -> ModelSheet:
    """Take off the row of field types, that of the parent blocks, and any of the rotation."""
    file, body = model.sheet.file, list(model.sheet.body)

    def take(what: str) -> None:
        message = f"This row holds {what}, and is no block."
        problems.append(note(message, file=file, row=body.pop(0)[0], kind="row"))

    if not body or not all(_FIELD_TYPE.fullmatch(compact(cell)) for cell in _filled(body[0])):
        return model
    take("the types of the fields")
    cells = _filled(body[0]) if body else []
    numbers = [number for number in map(first_reading, cells[:6]) if number is not None]
    position = re.search("cent|bottom|top", compact(cells[6])) if len(cells) == 7 else None
    if position is None or len(numbers) < 6 or min(numbers[1::2]) <= 0:
        return replace(model, sheet=replace(model.sheet, body=body))
    take(f"Micromine's origin and parent block, with coordinates at {cells[6].lower()}")
    to_centre = {"cent": 0.0, "bottom": 0.5, "top": -0.5}[position[0]]
    turn = [first_reading(cell) for cell in _filled(body[0])] if body else []
    # A block's own row can be six numbers too, but it does not begin with three angles.
    if len(turn) == 6 and None not in turn and _are_angles(turn[:3], body[1:2]):
        _check_rotation(turn[:3], to_centre, Problem("", "", file, body[0][0]), problems)
        take("the model's rotation")
    sheet = replace(model.sheet, body=body)
    return replace(model, sheet=sheet, parent_size=tuple(numbers[1::2]), to_centre=to_centre)


def _are_angles(numbers: Sequence[float | None], following: Sequence[Row]) -> bool:
    is_unlike_next = any(len(_filled(row)) != 6 for row in following)
    is_level = not any(numbers[1:])
    return all(abs(number or 0) <= 360 for number in numbers) and (is_unlike_next or is_level)


def _check_rotation(
    angles: Sequence[float | None], to_centre: float, place: Problem, problems: list[Problem]
) -> None:
    if any(angles[1:]):
        message, remedy = "The model is tilted.", "Reblock it with level benches, and export that."
        raise InputError([replace(place, message=message, remedy=remedy)])
    if angles[0] and to_centre:
        message = "The model is rotated, and its coordinates are the corners of its blocks."
        remedy = "Export it again with the block origin at the centre."
        raise InputError([replace(place, message=message, remedy=remedy)])
    if angles[0]:
        message = f"The model is rotated by {angles[0]:g}°. Its coordinates were taken as true."
        remedy = "Check the direction of advance that was found from them."
        problems.append(warning(message, remedy, place.file, place.row, kind="rotated model"))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row[1] if cell]
