"""What a rule is: its rows, the ways to ease it, and its words for the planner.

Both methods, the prices and the explanations loop over rules, and name none. A plan violates a
rule by the tonnes by which it passes the bounds of the rule's rows.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Stream


class Coal(Protocol):
    """Parcels of coal. Every array has one value a parcel."""

    @property
    def seam(self) -> Ints: ...
    @property
    def raw_t(self) -> Floats: ...
    @property
    def clean_t(self) -> Floats: ...
    @property
    def feed_t(self) -> Floats: ...
    @property
    def quality(self) -> Mapping[str, Floats]: ...


# An amount for each parcel, which grows in proportion to it and is of about the size of its tonnes.
Measure = Callable[[Coal], Floats]


def clean_t(coal: Coal) -> Floats:
    return coal.clean_t


def raw_t(coal: Coal) -> Floats:
    return coal.raw_t


def feed_t(coal: Coal) -> Floats:
    return coal.feed_t


@dataclass(frozen=True)
class Term:
    """`factor` times the sum of a measure over a stream, as it was `lag` periods before."""

    measure: Measure
    stream: Stream
    lag: int = 0
    factor: float = 1.0


@dataclass(frozen=True)
class RowBound:
    """One side of a row, with the words by which its price and a shortage are reported."""

    amount_t: float | tuple[float, ...]  # by period from 1; the last value holds on
    name: str  # such as "most delivery"
    step_words: str  # one step of easing it, such as "1,000 t more"
    step: float  # the tonnes by which that step moves the bound
    per: Measure | None = None  # if given, `step` is for each tonne of this in the row's stream
    if_short_t: float | None = None  # the amount in a period whose delivery may be short
    shortage: str = ""  # a clause that blames it, as in " from a plant feed of {:,.0f} raw t"


@dataclass(frozen=True)
class Row:
    """In every period, lower ≤ the sum of the terms ≤ upper."""

    name: str  # in an exported linear program
    terms: tuple[Term, ...]
    lower: RowBound | None = None
    upper: RowBound | None = None
    is_exact: bool = True  # False where it is stricter than its rule, and so proves nothing


@dataclass(frozen=True)
class Easing:
    """A setting that can be eased in whole steps. Of a list, `value` is the tightest entry."""

    key: tuple[str | int, ...]  # in mine.toml
    name: str  # such as "the least delivery"
    value: float
    furthest: float  # beyond which easing gains nothing
    step: float
    unit: str = ""
    rank: int = 0  # those of a lower rank are offered first

    @property
    def rises(self) -> bool:
        return self.furthest > self.value


@dataclass(frozen=True, eq=False)
class Scope:
    """What a rule may know of the mine."""

    coal: Coal  # every whole block, and the stock that planning starts with
    least_t: float | tuple[float, ...]  # the contract's clean tonnes a period
    most_t: float | tuple[float, ...]
    unit_t: float  # one full delivery
    plenty_t: float  # more than any period can use


class Rule:
    """Something that every plan must keep.

    A section of the contract that is also a `Rule` is read from mine.toml, planned to, verified,
    priced and explained with no other change. docs/architecture.md shows one.
    """

    def in_force(self, scope: Scope) -> Iterable["Rule"]:
        """Return the rules that this one amounts to in a mine: itself, others, or none."""
        return (self,)

    def rows(self, scope: Scope) -> Iterable[Row]:
        """Return the linear rows that a plan must keep."""
        return ()

    def easings(self, scope: Scope) -> Iterable[Easing]:
        """Return the settings that may be eased when there is no plan."""
        return ()

    def condition(self) -> str:
        """Return what it asks, to end the sentence "No order of digging supplies them at ..."."""
        return ""

    def broken(self, deliveries: Sequence[Coal], is_full: Bools) -> Bools:
        """Return the periods that break the rule, stated anew for the verifier, without its rows.

        The arguments have one entry a period, from period 1. A delivery that is not full may be
        short. Only a section of the contract needs this: the verifier states the others itself.
        """
        raise NotImplementedError


def last_digit(value: float, digits: int) -> float:
    """Return the power of ten that is the last of `digits` significant figures of a value."""
    return float(10 ** (np.floor(np.log10(abs(value) or 1)) - digits + 1))
