"""From the name of a file in the settings to its path, and back."""

import os
from pathlib import Path


def find_file(folder: Path, name: str) -> Path | None:
    """The file, also where its name was written on Windows: backslashes, any letter case."""
    path = folder / name.replace("\\", "/")
    try:
        if path.is_file():
            return path
        alike = [p for p in path.parent.iterdir() if p.name.casefold() == path.name.casefold()]
    except (OSError, ValueError):
        return None
    return alike[0] if len(alike) == 1 and alike[0].is_file() else None


def path_of(name: str, folder: Path) -> Path:
    """The absolute path that settings mean, whether or not the file is there."""
    path = find_file(folder, name) or folder / name.replace("\\", "/")
    return Path(os.path.normpath(path.absolute()))


def name_from(folder: Path, path: Path) -> str:
    """Relative where the two lie near each other, so that they can be moved together."""
    try:
        name = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()
    return path.as_posix() if name.startswith("../../../") else name
