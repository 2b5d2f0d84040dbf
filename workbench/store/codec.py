"""Frozen dataclasses to JSON values and back, with their arrays kept aside by content.

Decoding follows the classes' type hints, so a file can only give values to the types that a
study is made of. A field with a default can be added to any of them with no change here.
"""

import hashlib
import zlib
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

# (class, field as saved) to the field's present name, or to None where it has been dropped.
RENAMED_FIELDS: dict[tuple[str, str], str | None] = {}


class UnknownFieldError(ValueError):
    """The file holds something that this version has no place for."""


@dataclass(frozen=True)
class PackedArray:
    dtype: str
    shape: str  # lengths, separated by commas
    data: bytes  # zlib of the values in row order

    @classmethod
    def of(cls, array: NDArray[Any]) -> "PackedArray":
        if array.dtype.kind not in "biufU":
            raise TypeError(f"An array of {array.dtype} cannot be stored.")
        shape = ",".join(map(str, array.shape))
        return cls(array.dtype.str, shape, zlib.compress(array.tobytes(), 1))

    @property
    def key(self) -> str:
        return hashlib.sha256(f"{self.dtype} {self.shape} ".encode() + self.data).hexdigest()

    def unpack(self) -> NDArray[Any]:
        shape = [int(length) for length in self.shape.split(",") if length]
        return np.frombuffer(zlib.decompress(self.data), self.dtype).reshape(shape).copy()


def encode(value: Any, arrays: dict[str, PackedArray]) -> Any:
    """`value` as JSON values. Its arrays are added to `arrays`, and named by their keys."""
    if isinstance(value, np.ndarray):
        packed = PackedArray.of(value)
        arrays[key := packed.key] = packed
        return {"$array": key}
    if isinstance(value, BaseModel):
        return {"$type": type(value).__name__, **value.model_dump(mode="json")}
    if is_dataclass(value):
        parts = {f.name: encode(getattr(value, f.name), arrays) for f in fields(value) if f.init}
        return {"$type": type(value).__name__, **parts}
    if isinstance(value, Mapping):
        return {"$pairs": [encode(pair, arrays) for pair in value.items()]}
    if isinstance(value, tuple | list | frozenset):
        items = sorted(value) if isinstance(value, frozenset) else value
        return [encode(item, arrays) for item in items]
    if isinstance(value, Enum):
        return value.value
    return value.item() if isinstance(value, np.generic) else value


def decode(hint: Any, saved: Any, array: Callable[[str], NDArray[Any]]) -> Any:
    """The value of type `hint` that `encode` turned into `saved`. `array` looks up a key."""
    hint = next((option for option in _options(hint) if _fits(option, saved)), None)
    if hint is None:
        raise ValueError(f"a value of the wrong kind: {str(saved)[:40]}")
    kind, inner = get_origin(hint) or hint, get_args(hint)
    if isinstance(saved, list):
        is_record = kind is tuple and inner[-1] is not Ellipsis
        hints = inner if is_record else inner[:1] * len(saved)
        items = [decode(*pair, array) for pair in zip(hints, saved, strict=True)]
        return kind(items) if kind in (list, frozenset) else tuple(items)
    if not isinstance(saved, dict):
        return saved if kind in (Literal, NoneType) else kind(saved)
    if "$array" in saved:
        return array(saved["$array"])
    if "$pairs" in saved:
        return {decode(inner[0], k, array): decode(inner[1], v, array) for k, v in saved["$pairs"]}
    return _decode_object(kind, {k: v for k, v in saved.items() if k != "$type"}, array)


def _decode_object(kind: Any, saved: dict[str, Any], array: Callable[[str], NDArray[Any]]) -> Any:
    if issubclass(kind, BaseModel):
        return _setting(kind, saved)
    hints = _field_hints(kind)
    return kind(**{name: decode(hints[name], v, array) for name, v in _named(kind, saved, hints)})


def _setting(hint: Any, saved: Any) -> Any:
    """Built just as it was saved: a later check on input must not alter or refuse a project."""
    for option in _options(hint):
        kind, inner = get_origin(option) or option, get_args(option)
        if isinstance(saved, dict) and kind is dict:
            return {key: _setting(inner[1], value) for key, value in saved.items()}
        if isinstance(saved, dict) and isinstance(kind, type) and issubclass(kind, BaseModel):
            hints = {name: field.annotation for name, field in kind.model_fields.items()}
            values = {name: _setting(hints[name], v) for name, v in _named(kind, saved, hints)}
            return kind.model_construct(**values)
        if isinstance(saved, list) and kind in (tuple, list):
            each = inner if len(inner) > 1 and inner[-1] is not Ellipsis else inner[:1] * len(saved)
            return kind(_setting(*pair) for pair in zip(each, saved, strict=True))
        if not isinstance(saved, dict | list) and _fits(option, saved):
            return float(saved) if kind is float else saved
    raise UnknownFieldError(f"a setting of {str(saved)[:40]}")


def _named(kind: type, saved: dict[str, Any], known: Container[str]) -> Iterator[tuple[str, Any]]:
    """The saved values, by the present names of their fields."""
    for saved_name, value in saved.items():
        name = RENAMED_FIELDS.get((kind.__name__, saved_name), saved_name)
        if name is not None and name not in known:
            raise UnknownFieldError(f"{kind.__name__}.{name}")
        if name is not None:
            yield name, value


@cache
def _field_hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def _options(hint: Any) -> tuple[Any, ...]:
    if get_origin(hint) is Annotated:
        return _options(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return tuple(option for part in get_args(hint) for option in _options(part))
    return (hint,)


def _fits(hint: Any, saved: Any) -> bool:
    kind = get_origin(hint) or hint
    if kind is Literal:
        return saved in get_args(hint)
    if isinstance(saved, dict):
        if "$array" in saved:
            # NDArray is an alias of ndarray or, in later versions of numpy, a type of its own.
            return kind is np.ndarray or kind is NDArray
        if "$pairs" in saved:
            return isinstance(kind, type) and issubclass(kind, Mapping)
        return bool(saved["$type"] == kind.__name__)
    if isinstance(saved, list):
        return kind.__name__ in ("tuple", "list", "frozenset", "Sequence")
    if isinstance(kind, type) and issubclass(kind, Enum):
        return saved is not None
    return kind is type(saved) or (kind is float and type(saved) is int)
