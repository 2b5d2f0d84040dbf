"""What the readers of all formats share: limits, and the errors for a bad file."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from traceback import walk_tb

import numpy as np

from workbench.errors import InputError, Problem
from workbench.file_system import with_retries

# A file is read into memory whole, and these limits keep that within a laptop's.
MAX_FILE_BYTES = 200_000_000
MAX_ROWS, MAX_COLUMNS, MAX_CELLS = 1_000_000, 2_000, 20_000_000
MAX_NUMBER = 1e12  # no coordinate or value is larger
CUT_DOWN = "Cut it down to the pit that you are planning."
SAVE_AGAIN = "Save it again from the program that made it."

# With no handler, Python would print these libraries' remarks. What matters is told as a Problem.
for _library in ("ezdxf", "imagecodecs", "shapefile", "tifffile"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


def refusal(path: Path, message: str, remedy: str, row: int | None = None) -> InputError:
    """Return the error that refuses a file for one problem. `row` is its line, from 1."""
    return InputError([Problem(message, remedy, path.name, row)])


def damaged(path: Path, kind: str) -> InputError:
    """Return the error for a file that should be `kind`, such as "a shapefile", but is not."""
    return refusal(path, f"This is not {kind}, or it is damaged or cut short.", SAVE_AGAIN)


def too_large(file: str) -> InputError:
    """Return the error for a table that is beyond the limits on size."""
    limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
    return InputError.of(f"The table has more than {limits}.", CUT_DOWN, file)


def read_bytes(path: Path, most: int = -1) -> bytes:
    """Return the first `most` bytes, by default all, or refuse a file that cannot be read."""
    try:
        if not path.is_file():
            raise refusal(path, f"There is no file {path}.", "Check its name and its folder.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise refusal(path, f"The file is larger than {MAX_FILE_BYTES / 1e6:.0f} MB.", CUT_DOWN)
        with with_retries(path.open, "rb") as file:
            return file.read(most)
    except OSError as error:
        remedy = "Close it in other programs, and check that you may read it."
        raise refusal(path, f"The file cannot be read: {error.strerror}.", remedy) from error


def first_bytes(path: Path) -> bytes:
    """Return enough of a file to tell its format by."""
    return read_bytes(path, 1024)


@contextmanager
def refusing_errors_of(*libraries: str, refuse: InputError) -> Iterator[None]:
    """Raise `refuse` in place of an error from inside these libraries, and log that error.

    On a damaged file they raise any type of error, and they read lazily between our own lines.
    So an error is judged by where it was raised: one from our code is a bug, and passes through.
    """
    try:
        with np.errstate(all="ignore"):  # damaged numbers overflow, and are refused later
            yield
    except Exception as error:
        modules = [frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__)]
        packages = [module.partition(".")[0] for module in modules]
        if [name for name in packages if name in ("workbench", *libraries)][-1] == "workbench":
            raise
        logging.getLogger(__name__).info("%s", refuse, exc_info=True)
        raise refuse from error
