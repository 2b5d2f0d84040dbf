"""What all sections of the settings share."""

from typing import Annotated, ClassVar

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from workbench.arrays import Floats

Amount = Annotated[float, Field(ge=0)]
ByPeriod = Amount | Annotated[tuple[Amount, ...], Field(min_length=1)]


class KeysError(ValueError):
    """Keys of one section that do not agree. The first of `keys` is the one to look at."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


class FromData:
    """Marks a field that says which data is read, so that a form shows it but cannot change it."""


class DescribesBlank:
    """Marks a field whose description says what a blank means, for a form to show in its place."""


class Section(BaseModel):
    """A frozen section of mine.toml that refuses unknown keys.

    A field's title, with its unit, and its description are what the planner reads.
    """

    NOUN: ClassVar[str] = "Entry"  # what a form calls one of a list of these

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )


def key_name(key: tuple[str | int, ...]) -> str:
    """Return a key's path as a problem names it, such as "pile[1].name" for the first pile's."""
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return name.lstrip(".")


def by_period(value: ByPeriod | None, count: int) -> Floats:
    """Return the value in periods 1 to `count`.

    A list's last value holds on, and None is no limit.
    """
    values = np.atleast_1d(np.asarray(np.inf if value is None else value, dtype=float))
    return values[np.minimum(np.arange(count), len(values) - 1)]


def in_period(value: ByPeriod | None, period: int) -> float:
    """Return the value in one period, counted from 1, as `by_period` gives it."""
    return float(by_period(value, period)[-1])
