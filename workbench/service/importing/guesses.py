"""What each file that the planner brings is likely to be for."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import Raster
from workbench.errors import InputError
from workbench.exchange.float_sink.float_sink_file import holds_float_sink
from workbench.exchange.holes.table_preview import TablePreview
from workbench.exchange.lines.drawing import Drawing
from workbench.exchange.maps.geometry_contents import GeometrySummary, guess_role
from workbench.progress import Progress
from workbench.service.importing.draft import (
    FLOAT_SINK,
    MORE,
    NOT_SURFACES,
    OPENING,
    TABLES,
    UNUSED,
    ImportDraft,
    ImportItem,
)
from workbench.service.importing.preview_cache import (
    DATA_SUFFIXES,
    as_geometry,
    as_table,
    is_blocks,
    preview_file,
)
from workbench.settings.geometry import ELEVATIONS, METRES_IN

MOST_FILES = 100  # more is likely to be the wrong folder
MOST_LAYERS = 30  # an attribute with more values is a measurement, and not a layer
FURTHER_ROWS = 0.5  # a table with less than this share of the old one's rows is an addition
LEAST_LEVEL_M = 100  # nearer sea level, two surfaces can differ threefold by nature
LEVEL_TOLERANCE = 0.1  # the share by which the levels of one pit's surfaces may differ
COMPANIONS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".tfw", ".toml", ".haulback")
ALSO_TESTS = "It holds float-sink tests too. Is the plan to choose the washing from them?"
_TABLE_ROLES = {"wide": "holes", "intervals": "holes", "other": UNUSED}
_PART_WORDS = {
    "ground": "ground|topo|topography|dem|dtm|terrain",
    "roof": "roof|top",
    "floor": "floor|base|bottom|bot",
    "thickness": "thickness|thick|isopachs?",
}
_SAYS_BOUNDARY = "bound|border|outline|limit|washout|crop|seam|pit"
_SAYS_MINED = re.compile(r"(?<![a-z])(mined|as.?built|as.?mined|workings|eom)", re.IGNORECASE)
_NO_NAME = "seam|contours?|points?|grid|surface|of|structure"


def with_arrivals(draft: ImportDraft, progress: Progress) -> ImportDraft:
    """Return the draft with its new files as items, which displace any that gave the same."""
    if not draft.arrivals:
        return draft
    known = {item.path for item in draft.items}
    paths = [path for path in _files_in(draft.arrivals) if path not in known]
    items: list[ImportItem] = []
    drawn = []
    for number, path in enumerate(paths):
        progress.report(number / len(paths), f"Reading {path.name}")
        preview = preview_file(path, draft) if _may_be_data(path, draft) else None
        if isinstance(preview, GeometrySummary) or (
            _is_table_of_lines(preview) and not is_blocks(path, None, draft)
        ):
            drawn.append(path)
        elif isinstance(preview, TablePreview):
            items += (_as_further(item, draft) for item in _guess_sheets(preview, draft))
        else:
            reason = f"{preview.message} {preview.remedy}" if preview else ""
            items.append(ImportItem(path, UNUSED, question=reason))
    seams = [*draft.seam_names, *(s for item in items for s in _seams_of(item, draft))]
    mapped = [item for path in drawn for item in _guess_geometry(path, seams)]
    items += sorted(mapped, key=lambda item: bool(item.question))  # a sure guess beats a rival
    folder = draft.folder or (_common_folder(paths) if paths else None)
    draft = replace(
        draft, folder=folder, arrivals=(), items=_merge_items(draft.items, _mark_feet(items))
    )
    return draft.with_term(("name",), draft.get("name") or (folder and folder.name) or None)


def _files_in(arrivals: Sequence[Path]) -> list[Path]:
    """Return the files named, and those in each folder and its subfolders, but no deeper."""
    found: dict[Path, None] = {}
    for arrival in arrivals:
        inside = [*sorted(arrival.glob("*")), *sorted(arrival.glob("[!.]*/*"))]
        for path in inside if arrival.is_dir() else [arrival]:
            is_hidden = path.name.startswith((".", "~$"))
            if not (path.is_dir() or is_hidden or path.suffix.lower() in COMPANIONS):
                found[path.absolute()] = None
    if len(found) > MOST_FILES:
        message = f"There are {len(found):,} files, and at most {MOST_FILES} are taken at once."
        raise InputError.of(message, "Choose the files of one pit.")
    return list(found)


def _may_be_data(path: Path, draft: ImportDraft) -> bool:
    return path.suffix.lower() in DATA_SUFFIXES or path in draft.arrivals


def _common_folder(paths: Sequence[Path]) -> Path:
    try:
        return Path(os.path.commonpath([path.parent for path in paths]))
    except ValueError:  # on several drives
        return paths[0].parent


def _is_table_of_lines(preview: object) -> bool:
    return (
        isinstance(preview, TablePreview) and preview.role == "lines" and len(preview.sheets) <= 1
    )


def _guess_sheets(first: TablePreview, draft: ImportDraft) -> Iterator[ImportItem]:
    has_tests = False  # one item stands for all the sheets of tests, since all are read
    for sheet in first.sheets if len(first.sheets) > 1 else [None]:
        preview = as_table(first.path, sheet, draft)
        role = (
            _TABLE_ROLES.get(preview.role, preview.role)
            if isinstance(preview, TablePreview)
            else UNUSED
        )
        if role != "holes" and is_blocks(first.path, sheet, draft):
            role = "blocks"
        if holds_float_sink(first.path, sheet):
            gives_assays = role in ("holes", "qualities") and _has_depths(preview)
            if gives_assays:
                yield ImportItem(first.path, role, sheet)
            if not has_tests:
                use, question = (UNUSED, ALSO_TESTS) if gives_assays else (FLOAT_SINK, "")
                yield ImportItem(first.path, use, sheet, question=question)
            has_tests = True
        elif role in TABLES:
            yield ImportItem(first.path, role, sheet)
        else:
            yield ImportItem(first.path, UNUSED, sheet, question="What does this table hold?")


def _has_depths(preview: object) -> bool:
    """Return whether a table's samples can be placed in their holes, and so be their assays."""
    return isinstance(preview, TablePreview) and any(of.meaning == "from" for of in preview.columns)


def _as_further(item: ImportItem, draft: ImportDraft) -> ImportItem:
    """Return a short table of holes or assays as an addition to the one that the mine has."""
    old = next((other for other in draft.items if other.role == item.role), None)
    if old is None or item.role not in ("holes", "qualities") or item.sheet:
        return item
    own, other = (as_table(of.path, of.sheet, draft) for of in (item, old))
    if not isinstance(own, TablePreview) or not isinstance(other, TablePreview):
        return item
    if own.row_count >= FURTHER_ROWS * other.row_count:
        return item
    return replace(item, role=MORE, question=f"It is added to {old.title}. Is that right?")


def _seams_of(item: ImportItem, draft: ImportDraft) -> tuple[str, ...]:
    preview = as_table(item.path, item.sheet, draft) if item.role == "holes" else None
    return preview.seams if isinstance(preview, TablePreview) else ()


def _guess_geometry(path: Path, seams: Sequence[str]) -> list[ImportItem]:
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


def _mark_feet(items: list[ImportItem]) -> list[ImportItem]:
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


def _merge_items(old: Sequence[ImportItem], new: Sequence[ImportItem]) -> tuple[ImportItem, ...]:
    """Return the old items and the new, with a question wherever two give the same data."""
    items, first_new = list(old), len(old)
    for item in sorted(new, key=lambda item: (item.role == UNUSED, item.role == "blocks")):
        at = next((n for n, other in enumerate(items) if other.slot == item.slot), None)
        if item.role == UNUSED or at is None:
            items.append(item)
        elif at < first_new:
            kept = {k: v for k, v in items[at].options.items() if k in ("unit", "z_unit")}
            question = f"It takes the place of {items[at].title}. Is that right?"
            items.append(replace(item, options=kept | item.options, question=question))
            items[at] = replace(items[at], role=UNUSED, question="")
        else:
            same = "surface" if item.role not in NOT_SURFACES else "kind of data"
            question = f"{items[at].title} seems to give the same {same}. Which is to be used?"
            items.append(replace(item, role=UNUSED, question=question))
    return (*items[:first_new], *sorted(items[first_new:], key=lambda item: item.role == UNUSED))
