"""A waste plan."""

from dataclasses import dataclass

from workbench.arrays import Floats


@dataclass(frozen=True, eq=False)
class WastePlan:
    """Each volume is of one period alone. Index 0 is pre-production."""

    required_m3: Floats  # bank
    dump_room_m3: Floats  # loose
    stripped_m3: Floats  # bank
    outside_dump_m3: Floats  # loose
    notes: tuple[str, ...] = ()  # sentences for the planner
