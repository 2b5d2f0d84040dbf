"""What a rule of the contract is, as the scheduler sees it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from workbench.arrays import Floats, Ints
from workbench.settings.section import Section


class Coal(Protocol):
    """Blocks, or the opening stockpile as one block. Every array has one value a block."""

    @property
    def seam_names(self) -> tuple[str, ...]: ...
    @property
    def seam(self) -> Ints: ...
    @property
    def raw_t(self) -> Floats: ...
    @property
    def clean_t(self) -> Floats: ...
    @property
    def quality(self) -> Mapping[str, Floats]: ...


def clean_t(coal: Coal) -> Floats:
    return coal.clean_t


@dataclass(frozen=True)
class Limit:
    """In every delivery and stockpile, sign × Σ weight × (measure − value) ≤ 0."""

    name: str  # of what is measured, in the planner's words
    sign: int  # 1 for a maximum, -1 for a minimum
    value: float  # as it is planned to
    key: tuple[str, ...]  # of the number in mine.toml that would ease it
    measure: Callable[[Coal], Floats]
    weight: Callable[[Coal], Floats] = clean_t  # of about the size of a block's tonnes
    safety_margin: float = 0.0  # by which `value` is tighter than the contract
    weighing: str = ""  # tells apart two limits on one measure, as in "by clean tonnes"

    def __str__(self) -> str:
        side = "at most" if self.sign > 0 else "at least"
        return f"{self.name} {side} {self.value:g} {self.weighing}".strip()

    def beyond(self, coal: Coal) -> Floats:
        """How far each block breaks the limit; below 0 where it keeps it."""
        return self.sign * (self.measure(coal) - self.value)


class Rule(Section):
    """A field of `Contract` of this kind is planned to, verified, priced and explained."""

    def limits(self) -> Iterable[Limit]:
        raise NotImplementedError
