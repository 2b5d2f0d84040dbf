"""Choosing the features of a file that the settings ask for, in metres."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from workbench.errors import InputError, Problem, note, warning
from workbench.exchange.lines.drawing import Drawing, Feature
from workbench.exchange.lines.dxf import layer_name
from workbench.exchange.lines.registry import read_drawing
from workbench.exchange.lines.vertex_table import read_vertex_table
from workbench.exchange.tables.table import name_key
from workbench.problem_groups import listing
from workbench.settings.geometry import METRES_IN, LineSource

_LISTED = 12  # more names would make a message too long to read
LAYERS = ("layer", "string")  # the attributes by which a drawing is divided
CHOOSES = "Chooses the shapes."  # the use of an attribute that `where` names
UNIT_NAMES = {"m": "metres", "ft": "feet", "us-ft": "US survey feet"}


def read_chosen(
    path: Path,
    source: LineSource,
    role: str,
    problems: list[Problem],
    value: str | None = None,
    optional: tuple[str, ...] = (),
) -> Drawing:
    """Return the features that `source` asks for, with x and y in metres and z as in the file.

    `role` is what they are used as, such as "the boundary", for the notes.
    """
    table = partial(read_vertex_table, by=(*source.where, *optional), value=value, notation=source)
    drawing = read_drawing(path, problems, table, source.encoding)
    if drawing.stated_unit and "unit" not in source.model_fields_set:
        message = "The drawing says that it is in feet, but was read in metres."
        remedy = f'Give unit = "{drawing.stated_unit}", or unit = "m" if it is wrong.'
        problems.append(warning(message, remedy, path.name, kind="drawing in feet"))
    features = list(drawing.features)
    if "layer" in map(name_key, source.where):  # a layer that is asked for may be hidden
        features += drawing.hidden
    for name, wanted in source.where.items():
        choices = [wanted] if isinstance(wanted, str) else wanted
        features = [f for text in choices for f in _having(drawing.file, features, name, text)]
    problems += _layer_problems(drawing, features, role, bool(source.where))
    if not drawing.xy_headed_m:
        problems.append(unit_note(path, "Coordinates", source.unit, "unit"))
    unit_m = 1 if drawing.xy_headed_m else METRES_IN[source.unit]
    scale = (unit_m, unit_m, 1)
    scaled = [replace(f, vertices=f.vertices * scale) for f in dict.fromkeys(features)]
    return replace(drawing, features=scaled, hidden=())


def unit_note(path: Path, what: str, unit: str, key: str) -> Problem:
    """Return the note that a file's coordinates or heights are taken in the unit of this key."""
    message = f"{what} are read in {UNIT_NAMES[unit]}."
    return note(message, f"If they are not, set '{key}'.", path.name, kind="unit")


def attribute_notes(
    path: Path, features: Sequence[Feature], uses: Mapping[str, str]
) -> Iterator[Problem]:
    """Yield a note of each attribute: its use, by its name, or that it has none.

    Layers have notes of their own, and so have the columns of a table.
    """
    use_of = {name_key(name): use for name, use in uses.items()}
    shapes = (feature for feature in features if feature.kind != "rows")
    for name in dict.fromkeys(name for shape in shapes for name in shape.attributes):
        if use := use_of.get(name_key(name)):
            yield note(use, file=path.name, column=name, kind="column")
        elif name_key(name) not in LAYERS:
            yield note("Not needed.", file=path.name, column=name, kind="column", unused=True)


def _layer_of(feature: Feature) -> str:
    """Return a feature's layer or string in words, such as "layer 'PIT'", or "" for none."""
    named = ((name, feature.attribute(name)) for name in LAYERS)
    return next((f"{name} '{text}'" for name, text in named if text), "")


def quoted_listing(names: list[str]) -> str:
    """Return the first few names in quotes, for a message."""
    return listing([f"'{name}'" for name in names], _LISTED) or "none"


def _layer_problems(
    drawing: Drawing, chosen: list[Feature], role: str, is_filtered: bool
) -> Iterator[Problem]:
    """Yield a note of each layer as used or not, and a warning of hidden ones not asked about."""
    taken = set(chosen)
    used = Counter(map(_layer_of, dict.fromkeys(chosen)))
    passed = Counter(_layer_of(of) for of in drawing.features if of not in taken)
    hidden = Counter(_layer_of(of) for of in drawing.hidden if of not in taken)
    file, by_name = drawing.file, "To use it, name it in 'where'."

    def shapes(layer: str, count: int) -> str:
        counted = "1 shape" if count == 1 else f"{count:,} shapes"
        return f"{counted} of {layer}" if layer else counted

    for layer, count in used.items():
        yield note(f"Read for {role}: {shapes(layer, count)}.", file=file, kind="layer")
    for layer, count in passed.items():
        message = f"Not chosen for {role}: {shapes(layer, count)}."
        yield note(message, by_name, file, kind="layer", unused=True)
    for layer, count in hidden.items():
        message = f"Frozen or switched off, and not used for {role}: {shapes(layer, count)}."
        yield note(message, by_name, file, kind="layer", unused=True)
        if not is_filtered:
            remedy = "Name the layers that are meant in 'where'."
            yield warning(message, remedy, file, kind="hidden layer")


def _having(file: str, features: list[Feature], name: str, text: str) -> list[Feature]:
    wanted = _comparable(text)
    if found := [f for f in features if _comparable(f.attribute(name)) == wanted]:
        return found
    attributes = Drawing(file, features).attributes
    alike = [counts for key, counts in attributes.items() if name_key(key) == name_key(name)]
    values = [value for counts in alike for value in counts]
    remedy = f"Its values are {quoted_listing(values)}."
    if not values:
        remedy = f"The attributes to choose by are: {quoted_listing(list(attributes))}."
    raise InputError.of(f"Nothing has {name} '{text}'.", remedy, file)


def _comparable(text: str) -> str:
    """Return a value as it is compared: 7950 is 7950.0, but 02 is not 2."""
    return name_key(layer_name(text)).removesuffix(".0")
