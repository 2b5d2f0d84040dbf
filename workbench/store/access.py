"""Connecting to a project file, with every failure put in plain words."""

import errno
import logging
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from workbench.errors import InputError
from workbench.file_system import is_in_use, is_too_long, is_windows, may_be_in_use, with_retries
from workbench.store.kinds import NewerFormatError
from workbench.store.migrations import format_of, present_format

APPLICATION_ID = int.from_bytes(b"HLBK")

_SQLITE_MARK = b"SQLite format 3\x00"
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error)


def connect(path: Path | str) -> sqlite3.Connection:
    """Return a connection that starts no transaction by itself and trusts no stored schema."""
    database = sqlite3.connect(path, isolation_level=None, timeout=2)
    database.execute("PRAGMA trusted_schema = OFF")
    return database


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """Open a transaction, which is on the disk when this ends. Any exception rolls it back."""
    with closing(connect(path)) as database:
        database.execute("PRAGMA journal_mode = DELETE")  # a write-ahead log fails on shares
        database.execute("PRAGMA synchronous = EXTRA")  # the journal's removal is synced too
        database.execute("PRAGMA fullfsync = ON")  # on macOS a plain sync stops at the drive
        database.execute("BEGIN IMMEDIATE")
        yield database
        database.execute("COMMIT")


@contextmanager
def reading(path: Path, remedy: str = "") -> Iterator[sqlite3.Connection]:
    """Open a read transaction on a project of a known format. `remedy` is for any other file."""
    try:
        other_file = remedy or "Open a .haulback file or a mine.toml."
        foreign = refusal(path, "This is not a Haulback project.", other_file)
        if not is_sqlite(path):
            raise foreign
        # Not opened read-only, so that SQLite can roll back a save that was cut short.
        with closing(connect(path)) as database:
            database.execute("BEGIN")
            if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise foreign
            if format_of(database) > present_format():
                raise NewerFormatError("format")
            if format_of(database) < 1:
                raise ValueError("it names no format")
            yield database
    except NewerFormatError as error:
        message = "A newer Haulback saved this project."
        raise refusal(path, message, "Update Haulback to use it.") from error
    except (OSError, sqlite3.Error, *_DAMAGE) as error:
        if isinstance(error, OSError) or _is(error, "BUSY", "READONLY", "CANTOPEN", "IOERR"):
            remedy = "Close it in other programs, and check that you may use it and its folder."
            raise refusal(path, f"The project cannot be read: {error}.", remedy) from error
        # Damage that passes the checksums can raise anything, and so can a bug: keep the trace.
        logging.getLogger("haulback").info("%s was taken as damaged", path.name, exc_info=error)
        reason = str(error).partition("\n")[0][:100]
        remedy = remedy or "Open a backup, or plan again from mine.toml."
        raise refusal(path, f"The project is damaged ({reason}).", remedy) from error


@contextmanager
def saving(path: Path) -> Iterator[None]:
    """Turn what the disk or SQLite raises into an InputError."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        code = getattr(error, "errno", None)
        if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or _is(error, "FULL"):
            reason, remedy = "the disk is full", "Make room, or save it on another disk."
        elif is_in_use(error) or _is(error, "BUSY"):
            reason, remedy = "another program is using it", "Close it there, and save again."
        elif isinstance(error, OSError) and is_too_long(error):
            reason, remedy = "the path is too long for Windows", "Save it under a shorter one."
        elif may_be_in_use(error) or (is_windows() and _is(error, "READONLY", "CANTOPEN")):
            reason = "another program is using it, or you may not write there"
            remedy = "Save again in a moment, or save it in another folder."
        elif code in (errno.EACCES, errno.EPERM, errno.EROFS) or _is(error, "READONLY", "CANTOPEN"):
            reason, remedy = "the file or its folder is read-only", "Save it in another folder."
        else:
            reason = getattr(error, "strerror", None) or str(error)
            remedy = "Check that the disk is connected and has room, or save it elsewhere."
        raise refusal(path, f"The project was not saved: {reason}.", remedy) from error


def is_sqlite(path: Path) -> bool:
    """Return whether a file begins as every SQLite database does."""
    with with_retries(path.open, "rb") as file:
        return file.read(len(_SQLITE_MARK)) == _SQLITE_MARK


def refusal(path: Path, message: str, remedy: str) -> InputError:
    """Return the InputError for one problem with the file at `path`."""
    return InputError.of(message, remedy, path.name)


def _is(error: Exception, *kinds: str) -> bool:
    name = getattr(error, "sqlite_errorname", None) or ""
    return name.removeprefix("SQLITE_").startswith(kinds)
