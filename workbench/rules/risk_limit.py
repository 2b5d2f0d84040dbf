"""A limit on the chance that a delivery truly breaks a limit on its quality."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from workbench.rules.blend_limit import BlendLimit
from workbench.rules.rule import Easing, Row, Scope

EVEN_CHANCE, RISK_STEP = 0.5, 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class RiskLimit(BlendLimit):
    """In every delivery: sign × (likely blend − value) + z × its standard deviation ≤ 0.

    The row holds the first term. The second is not linear, and the routing adds it as a margin.
    """

    risk: float

    def __str__(self) -> str:
        return f"{super().__str__()} with a risk of {self.risk:g}"

    def rows(self, scope: Scope) -> Iterator[Row]:
        """Yield the row of the delivery alone: the stockpile is not sold by itself."""
        for row in islice(super().rows(scope), 1):
            yield Row(f"{row.name}_risk", row.terms, upper=row.upper)

    def easings(self, scope: Scope) -> Iterator[Easing]:
        key = (*self.key[:-1], "risk")
        yield Easing(key, f"the risk on {self.name}", self.risk, EVEN_CHANCE, RISK_STEP)

    def condition(self) -> str:
        return f"a risk of {self.risk:g} on {self.name}"
