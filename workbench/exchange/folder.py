"""Writing a set of files into a folder: all of them, or none."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import mkdtemp

from workbench.errors import InputError, Problem


def check_folder(folder: Path) -> None:
    """Raises InputError if `folder` plainly cannot be made or written to."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise _cannot_write(folder, f"{existing} is not a folder")
    if not os.access(existing, os.W_OK):
        raise _cannot_write(folder, f"you may not write to {existing}")


def write_files(folder: Path, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> None:
    """Write `files` by name and remove the `stale` ones. On failure the old files are put back."""
    check_folder(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(mkdtemp(prefix=".haulback-", dir=folder))
        with ExitStack() as undo:
            undo.callback(_remove_if_empty, staging)
            for name, content in files.items():
                undo.callback((staging / name).unlink, missing_ok=True)
                (staging / name).write_bytes(content)
            for name in dict.fromkeys([*files, *stale]):
                if (folder / name).is_file():
                    _move(folder / name, staging / f"{name}.old", undo)
            for name in files:
                _move(staging / name, folder / name, undo)
            undo.pop_all()
        shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        name = Path(error.filename).name if error.filename else "a file"
        raise _cannot_write(folder, f"{name}: {error.strerror}") from error


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    source.replace(target)
    undo.callback(target.replace, source)


def _remove_if_empty(folder: Path) -> None:
    """An old file that could not be put back is still in there, and must not be lost."""
    with suppress(OSError):
        folder.rmdir()


def _cannot_write(folder: Path, reason: str) -> InputError:
    remedy = "Close its files in other programs, or choose another folder."
    return InputError([Problem(f"Nothing was written ({reason}).", remedy, str(folder))])
