"""What each file that the planner brings is likely to be for."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from workbench.errors import InputError
from workbench.exchange.float_sink.float_sink_file import holds_float_sink
from workbench.exchange.holes.table_preview import TablePreview
from workbench.exchange.maps.geometry_contents import GeometrySummary
from workbench.progress import Progress
from workbench.service.importing.draft import (
    FLOAT_SINK,
    MORE,
    NOT_SURFACES,
    TABLES,
    UNUSED,
    ImportDraft,
    ImportItem,
)
from workbench.service.importing.geometry_guesses import guess_geometry, with_feet_proposed
from workbench.service.importing.preview_cache import (
    DATA_SUFFIXES,
    as_table,
    is_blocks,
    preview_file,
)

MOST_FILES = 100  # more is likely to be the wrong folder
FURTHER_ROWS = 0.5  # a table with less than this share of the old one's rows is an addition
COMPANIONS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".tfw", ".toml", ".haulback")
ALSO_TESTS = "It holds float-sink tests too. Is the plan to choose the washing from them?"
_TABLE_ROLES = {"wide": "holes", "intervals": "holes", "other": UNUSED}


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
    mapped = [item for path in drawn for item in guess_geometry(path, seams)]
    items += sorted(mapped, key=lambda item: bool(item.question))  # a sure guess beats a rival
    folder = draft.folder or (_common_folder(paths) if paths else None)
    draft = replace(
        draft,
        folder=folder,
        arrivals=(),
        items=_merge_items(draft.items, with_feet_proposed(items)),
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
        role = UNUSED
        if isinstance(preview, TablePreview):
            role = _TABLE_ROLES.get(preview.role, preview.role)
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
