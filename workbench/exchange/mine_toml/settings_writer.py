"""Writing settings as a mine.toml."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import tomli_w

from workbench.errors import InputError, Problem
from workbench.exchange.exports.folder import write_files
from workbench.exchange.paths import name_from, path_of
from workbench.settings.mine import Settings

Content = dict[str, Any]  # of a mine.toml, valid or not

FILE_KEYS = {"file", "collars", "qualities", "survey", "boundary", "faults", "frames", "mined"}
FILE_KEYS |= {"more", "surface", "washability"}
NAMED_BY_THE_PLANNER = {"columns", "units", "seams", "quality"}  # their keys are not ours
NAMED_BY_THE_PLANNER |= {"accepts", "opening_quality", "seam_yield"}


def content_of(settings: Settings) -> Content:
    """Return the settings as the content of a mine.toml, without keys that have their defaults."""
    return settings.model_dump(mode="json", exclude_defaults=True)


def with_files(content: Any, rename: Callable[[str], str], is_file: bool = False) -> Any:
    """Return a copy of the content in which each data file's name has been through `rename`."""
    if isinstance(content, dict):
        ours = [key for key in content if key not in NAMED_BY_THE_PLANNER]
        return content | {key: with_files(content[key], rename, key in FILE_KEYS) for key in ours}
    if isinstance(content, list | tuple):
        return [with_files(inner, rename, is_file) for inner in content]
    return rename(content) if is_file and isinstance(content, str) else content


def file_names(content: Content) -> list[str]:
    names: dict[str, str] = {}
    with_files(content, lambda name: names.setdefault(name, name))
    return list(names)


def write_settings(settings: Settings, folder: Path, path: Path) -> None:
    """Write a mine.toml for settings whose files start from `folder`. They must all exist."""
    content = content_of(settings)
    if gone := [name for name in file_names(content) if not path_of(name, folder).is_file()]:
        remedy = "Choose File ▸ Import again, and show where it is now."
        raise InputError(Problem("This file is not where it was.", remedy, name) for name in gone)
    content = with_files(content, lambda name: name_from(path.parent, path_of(name, folder)))
    write_files(path.parent, {path.name: tomli_w.dumps(content).encode()})
