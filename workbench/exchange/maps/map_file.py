"""What the readers of lines and of grids share: limits, and the words for a damaged file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from workbench.errors import InputError, Problem
from workbench.exchange.tables.text_file import MAX_FILE_BYTES

MAX_NUMBER = 1e12  # no coordinate or value is larger
CUT_DOWN = "Cut it down to the pit that you are planning."
SAVE_AGAIN = "Save it again from the program that made it."


def refusal(path: Path, message: str, remedy: str, row: int | None = None) -> InputError:
    return InputError([Problem(message, remedy, path.name, row)])


def first_bytes(path: Path) -> bytes:
    """Enough to tell the format by. A file that is too large is refused unread."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise refusal(path, f"The file is larger than {MAX_FILE_BYTES / 1e6:.0f} MB.", CUT_DOWN)
        with path.open("rb") as file:
            return file.read(1024)
    except OSError as error:
        remedy = "Check its name, close it in other programs, and check that you may read it."
        raise refusal(path, f"The file cannot be read: {error.strerror}.", remedy) from error


@contextmanager
def reading_as(kind: str, path: Path) -> Iterator[None]:
    """Parsers of other people's formats fail on damage in every way that Python has."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        message = f"This is not {kind}, or it is damaged or cut short."
        raise refusal(path, message, SAVE_AGAIN) from error
