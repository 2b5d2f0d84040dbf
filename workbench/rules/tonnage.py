"""Rules on tonnes: the contract's band, the stockpile's, and the capacities."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.rules.rule import Easing, Row, RowBound, Rule, Scope, Term, last_digit

LARGEST_USUAL_T = 1e5  # sets the step in which a setting of 0 t is raised


@dataclass(frozen=True)
class Tonnage:
    """A least or a most tonnage, as a setting gives it."""

    amount_t: float | tuple[float, ...]  # by period
    key: tuple[str | int, ...]
    name: str  # as a limit that binds, such as "plant feed"
    title: str  # as a setting to ease, such as "the plant's capacity"
    shortage: str = ""  # see `RowBound.shortage`


@dataclass(frozen=True)
class TonnageRule(Rule):
    """least ≤ the tonnes of a stream ≤ most. A period that may be short has no least."""

    name: str
    tonnes: Term
    most: Tonnage
    least: Tonnage | None = None

    def rows(self, scope: Scope) -> Iterator[Row]:
        step_t = last_digit(scope.unit_t, 2)

        def bound(side: Tonnage, way: str, if_short_t: float | None) -> RowBound:
            easing = f"{step_t:,.0f} t {way}"
            return RowBound(
                side.amount_t, side.name, easing, step_t, None, if_short_t, side.shortage
            )

        lower = bound(self.least, "less", 0.0) if self.least else None
        yield Row(self.name, (self.tonnes,), lower, bound(self.most, "more", None))

    def easings(self, scope: Scope) -> Iterator[Easing]:
        """Offer a lower minimum first, then a larger capacity, and last a wider band."""
        if self.least:
            yield from _lowering(self.least, scope)
        yield from _raising(self.most, scope, rank=3 if self.least else 2)


@dataclass(frozen=True)
class PileRule(Rule):
    """What a lasting pile may hold and give. A mixture is not linear, so the routing keeps it."""

    tonnages: tuple[Tonnage, ...]

    def easings(self, scope: Scope) -> Iterator[Easing]:
        for side in self.tonnages:
            is_least = str(side.key[-1]).startswith("min")
            yield from _lowering(side, scope) if is_least else _raising(side, scope, rank=2)


def _lowering(least: Tonnage, scope: Scope) -> Iterator[Easing]:
    if (least_t := float(np.max(least.amount_t))) > 0:
        yield Easing(least.key, least.title, least_t, 0.0, _step_t(least_t, scope), " t", 1)


def _raising(most: Tonnage, scope: Scope, rank: int) -> Iterator[Easing]:
    if (most_t := float(np.min(most.amount_t))) < scope.plenty_t:
        step_t = _step_t(most_t, scope)
        yield Easing(most.key, most.title, most_t, scope.plenty_t, step_t, " t", rank)


def _step_t(value_t: float, scope: Scope) -> float:
    return last_digit(value_t or min(scope.plenty_t / 4, LARGEST_USUAL_T), 3)
