"""The kinds of value in a project's records, each of which turns into JSON and back.

`records.py` builds the format from these. Reading follows the records and never the file, so a
file can only give values to the classes that they name.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from workbench.store.arrays import ArrayTable


class NewerFormatError(ValueError):
    """The file holds something that this version has no place for."""


class ValueKind(Protocol):
    """How one kind of value is written as JSON, and read again."""

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        """Return the value as JSON values. Its arrays are stored in `arrays`."""

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        """Return the value that was written as `saved`. Raises ValueError for any other."""


def _checked(saved: Any, *types: type) -> Any:
    if type(saved) not in types:
        raise ValueError(f"a value of the wrong kind: {str(saved)[:40]}")
    return saved


@dataclass(frozen=True)
class Scalar:
    """A number, a text or a truth value."""

    of: type

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return self.of(value)

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        return self.of(_checked(saved, self.of, int if self.of is float else self.of))


class Array:
    """An array, which is written as its key in the table of arrays."""

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return arrays.put(value)

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        return arrays.get(_checked(saved, str))


@dataclass(frozen=True)
class CodedArray:
    """An array of codes, which is stored as the word for each."""

    words: Mapping[str, int]

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return arrays.put(np.select([value == c for c in self.words.values()], [*self.words], ""))

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        words, which = np.unique(arrays.get(_checked(saved, str)), return_inverse=True)
        if unknown := set(words.tolist()) - set(self.words):
            raise NewerFormatError(min(unknown))
        return np.array([self.words[word] for word in words], dtype=np.int64)[which]


@dataclass(frozen=True)
class ListOf:
    """A list, which is read as a tuple."""

    item: ValueKind

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return [self.item.write(item, arrays) for item in value]

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        return tuple(self.item.read(item, arrays) for item in _checked(saved, list))


@dataclass(frozen=True)
class ByName:
    """Values under names of the planner's own, such as those of qualities."""

    item: ValueKind

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return {name: self.item.write(item, arrays) for name, item in value.items()}

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        return {name: self.item.read(item, arrays) for name, item in _checked(saved, dict).items()}


@dataclass(frozen=True)
class OrNull:
    """A value that may be absent."""

    item: ValueKind

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return None if value is None else self.item.write(value, arrays)

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        return None if saved is None else self.item.read(saved, arrays)


@dataclass(frozen=True)
class RecordKey:
    """A key of a record, where more must be said of it than its kind."""

    kind: ValueKind
    attribute: str = ""  # of the class, where that is not named as the key is
    if_absent: Callable[[], Any] | None = None  # for a key that earlier files of the format lack


class Record:
    """A JSON object with fixed keys, and the class that it is read into."""

    def __init__(self, cls: type, /, **keys: ValueKind | RecordKey) -> None:
        self.cls = cls
        self.keys = {
            name: key if isinstance(key, RecordKey) else RecordKey(key)
            for name, key in keys.items()
        }

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        return {
            name: key.kind.write(getattr(value, key.attribute or name), arrays)
            for name, key in self.keys.items()
        }

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        if unknown := _checked(saved, dict).keys() - self.keys.keys():
            raise NewerFormatError(min(unknown))
        values = {}
        for name, key in self.keys.items():
            if name in saved:
                values[key.attribute or name] = key.kind.read(saved[name], arrays)
            elif key.if_absent is not None:
                values[key.attribute or name] = key.if_absent()
            else:
                raise ValueError(f"a record lacks its {name}")
        return self.cls(**values)


class OneOf:
    """One of several records, which is written under the name that is given for it."""

    def __init__(self, **records: Record) -> None:
        self.records = records

    def write(self, value: Any, arrays: ArrayTable) -> Any:
        [name] = (name for name, record in self.records.items() if isinstance(value, record.cls))
        return {name: self.records[name].write(value, arrays)}

    def read(self, saved: Any, arrays: ArrayTable) -> Any:
        [(name, content)] = _checked(saved, dict).items()
        if name not in self.records:
            raise NewerFormatError(name)
        return self.records[name].read(content, arrays)
