"""What each drawing, grid or layer is likely to be for, from its shapes and its names."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import Raster
from workbench.exchange.lines.drawing import Drawing
from workbench.exchange.maps.geometry_contents import GeometrySummary, guess_role
from workbench.service.importing.draft import OPENING, UNUSED, ImportItem
from workbench.service.importing.preview_cache import as_geometry
from workbench.settings.geometry import ELEVATIONS, METRES_IN

MOST_LAYERS = 30  # an attribute with more values is a measurement, and not a layer
LEAST_LEVEL_M = 100  # nearer sea level, two surfaces can differ threefold by nature
LEVEL_TOLERANCE = 0.1  # the share by which the levels of one pit's surfaces may differ
_PART_WORDS = {
    "ground": "ground|topo|topography|dem|dtm|terrain",
    "roof": "roof|top",
    "floor": "floor|base|bottom|bot",
    "thickness": "thickness|thick|isopachs?",
}
_SAYS_BOUNDARY = "bound|border|outline|limit|washout|crop|seam|pit"
_SAYS_MINED = re.compile(r"(?<![a-z])(mined|as.?built|as.?mined|workings|eom)", re.IGNORECASE)
_NO_NAME = "seam|contours?|points?|grid|surface|of|structure"


def guess_geometry(path: Path, seams: Sequence[str]) -> list[ImportItem]:
    """Return an item for the file or, if its layers give different things, for each group."""
    preview = as_geometry(path)
    if not isinstance(preview, GeometrySummary):
        return [ImportItem(path, UNUSED, question="What does this file hold?")]
    if isinstance(drawing := preview.data, Raster):
        return [_guess_surface(path, [path.stem], seams)]
    for attribute in layer_attributes(preview):
        groups: dict[tuple[bool, object], tuple[ImportItem, list[str]]] = {}
        for value, item in _by_layer(path, drawing, attribute, seams).items():
            by_shape = item.role == "boundary" and not re.search(_SAYS_BOUNDARY, value.casefold())
            groups.setdefault((by_shape, item.slot), (item, []))[1].append(value)
        if len(groups) > 1:
            return [
                replace(item, options=item.options | {"where": {attribute: values}})
                for _, (item, values) in sorted(groups.items(), key=lambda group: group[0][0])
            ]
    only = [next(iter(counts)) for counts in drawing.attributes.values() if len(counts) == 1]
    return [_guess_drawing(path, drawing, [path.stem, *only], seams)]


def layer_attributes(preview: GeometrySummary) -> list[str]:
    """Return the attributes that sort a drawing's features into a few kinds."""
    found = preview.data.attributes if isinstance(preview.data, Drawing) else {}
    return [
        a for a, counts in found.items() if a != preview.value and 1 < len(counts) <= MOST_LAYERS
    ]


def _by_layer(
    path: Path, drawing: Drawing, attribute: str, seams: Sequence[str]
) -> dict[str, ImportItem]:
    """Return an item for each layer. Unnamed heights beside a lone roof are taken as its floor."""
    items = {}
    for value in drawing.attributes[attribute]:
        features = [f for f in drawing.features if f.attribute(attribute) == value]
        items[value] = _guess_drawing(
            path, replace(drawing, features=features), [value, path.stem], seams
        )
    sides = [item for item in items.values() if item.role in ("roof", "floor")]
    unsure = [value for value, item in items.items() if item.role == "ground" and item.question]
    if len(sides) == len(unsure) == 1:
        role = "floor" if sides[0].role == "roof" else "roof"
        question = f"Is this the {role} of seam {sides[0].seam}?"
        items[unsure[0]] = replace(sides[0], role=role, question=question)
    return items


def _guess_drawing(
    path: Path, drawing: Drawing, names: list[str], seams: Sequence[str]
) -> ImportItem:
    """Return an item for a drawing, from its shapes and its `names`, the most telling first."""
    role = guess_role(replace(drawing, file=names[0]))
    all_names = " ".join([*names, *drawing.attributes]).casefold()
    if role == "boundary":
        seam = _seam_named(names, seams)
        is_unsure = seam is None and len(set(seams)) > 1
        question = "Is this the boundary of every seam?" if is_unsure else ""
        item = ImportItem(path, role, seam=seam, question=question)
        if any(map(_SAYS_MINED.search, names)):
            question = "Is this the mined ground of every seam?" if is_unsure else ""
            item = replace(item, role="mined", question=question)
    elif role != "faults":
        item = _guess_surface(path, names, seams)
    elif "fault" in all_names or any(re.fullmatch(r"f\W?\d+", name.casefold()) for name in names):
        item = ImportItem(path, role)
    else:
        question = "These lines are open and have no heights. Faults?"
        item = ImportItem(path, UNUSED, question=question)
    is_stated = drawing.stated_unit not in (None, "m")  # CAD often says metres by default
    return replace(item, options={"unit": drawing.stated_unit} if is_stated else {})


def _guess_surface(path: Path, names: list[str], seams: Sequence[str]) -> ImportItem:
    if any(map(_SAYS_MINED.search, names)):
        return ImportItem(
            path, OPENING, question="Is this the pit as it stands when month 1 begins?"
        )
    for name in names:
        words = _words(name)
        for part, pattern in _PART_WORDS.items():
            if not any(re.fullmatch(pattern, word, re.IGNORECASE) for word in words):
                continue
            if part == "ground":
                return ImportItem(path, part)
            rest = [w for w in words if not re.fullmatch(f"{pattern}|{_NO_NAME}", w, re.IGNORECASE)]
            seam = _seam_named(names, seams)
            question = "Which seam is this of?" if seam is None and len(set(seams)) > 1 else ""
            seam = seam or next(iter(seams), " ".join(rest) or "Coal")
            return ImportItem(path, part, seam=seam, question=question)
    return ImportItem(path, "ground", question="Is this the ground, or a surface of a seam?")


def _words(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))


def _seam_named(names: Sequence[str], seams: Sequence[str]) -> str | None:
    def spaced(text: str) -> str:
        return f" {' '.join(_words(text))} ".casefold()

    longest_first = sorted(seams, key=len, reverse=True)
    return next((s for name in names for s in longest_first if spaced(s) in spaced(name)), None)


def with_feet_proposed(items: list[ImportItem]) -> list[ImportItem]:
    """Return the items, with feet proposed for any whose heights are about 3.3 times another's."""
    levels = {n: np.nanmedian(_heights(i)) for n, i in enumerate(items) if i.role in ELEVATIONS}
    marked = list(items)
    for number, level in levels.items():
        for other, metres in levels.items():
            item, level_m = items[number], level * METRES_IN["ft"]
            is_alike = metres > LEAST_LEVEL_M and abs(level_m / metres - 1) < LEVEL_TOLERANCE
            if "unit" not in item.options and is_alike:
                doubt = f"Its heights are 3.3 times those of {items[other].title}. Are they feet?"
                options, question = item.options | {"z_unit": "ft"}, f"{item.question} {doubt}"
                marked[number] = replace(item, options=options, question=question.strip())
    return marked


def _heights(item: ImportItem) -> Floats:
    preview = as_geometry(item.path)
    if not isinstance(preview, GeometrySummary):
        return np.zeros(1)
    if isinstance(preview.data, Raster):
        return preview.data.values
    if preview.value is None:
        return np.nan_to_num(preview.data.vertices[:, 2])
    texts = preview.data.attributes[preview.value]
    return np.array([float(text) for text in texts if re.fullmatch(r"-?\d+\.?\d*", text)] or [0.0])
