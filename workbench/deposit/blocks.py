"""The coal blocks that a schedule is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Floats, Ints, Texts
from workbench.deposit.mined import MinedLine
from workbench.deposit.washability import Washability

TONNE_DECIMALS, DECIMALS = 3, 6  # of tonnes and of all other numbers, as blocks.csv prints them


@dataclass(frozen=True, eq=False)
class Blocks:
    """The coal blocks of a mine, as arrays with one value for each block.

    Columns count along the advance, rows across it and benches upward, all from 1. The numbers are
    rounded as blocks.csv prints them, so that a plan is judged on what it was made from.
    """

    seam_names: tuple[str, ...]  # top seam first
    name: Texts
    seam: Ints  # index into seam_names
    row: Ints
    column: Ints
    bench: Ints
    raw_t: Floats  # after mining losses
    clean_t: Floats  # after the plant
    quality: Mapping[str, Floats]  # after cleaning, on the contract's basis
    geometry: Mapping[str, Floats] = field(default_factory=dict)  # x, y, top_m, thickness_m
    mined_lines: tuple[MinedLine, ...] = ()  # of a model as read: still to be taken off it
    part_of: Mapping[str, str] = field(default_factory=dict)  # the seam of each repeated part
    waste_m3: Floats | None = None  # bank, over each block, where a table gives it
    # With this the plan chooses the washing, and `clean_t` and `quality` are of unwashed coal.
    washability: Washability | None = None

    @property
    def whole_seam(self) -> Texts:
        """The name of each block's seam, which for a repeated part is the seam that it repeats."""
        return np.array([self.part_of.get(name, name) for name in self.seam_names])[self.seam]

    @property
    def feed_t(self) -> Floats:
        """The raw tonnes that pass the plant to give `clean_t`."""
        return self.raw_t if self.washability is None else np.zeros(len(self))

    @property
    def stage(self) -> str:
        """The planner's word for the coal that `clean_t` and `quality` describe."""
        return "clean" if self.washability is None else "raw"

    def __len__(self) -> int:
        return len(self.name)
