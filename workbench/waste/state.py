"""Where the waste of a mine stands when planning starts."""

from dataclasses import dataclass, field, replace

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.flows import fill_left_out, left_out
from workbench.settings.mine import Settings
from workbench.waste.layout import StrippedOverBlocks, WasteLayout
from workbench.waste.plan import LITRES, WastePlan, from_total_litres


@dataclass(frozen=True, eq=False)
class WasteState:
    """The waste at the end of a period. The periods up to it are facts, which keep no limit.

    Planning reads what is left from the places in `layout` alone, so they need not come from the
    coal plan in hand, or from any. The volumes head the new plan's columns. Their total
    of required stripping must not exceed their total stripped.
    """

    required_m3: Floats  # these five are by period from 0, as in a WastePlan
    dump_room_m3: Floats
    stripped_m3: Floats
    outside_dump_m3: Floats
    uncovered_t: Floats
    layout: WasteLayout | None  # what has been stripped and dumped, with any old workings
    over_blocks: StrippedOverBlocks | None = None  # in place of `layout`, for a table's waste
    discard_m3: Floats = field(default_factory=left_out)  # loose, from the wash plant

    def __post_init__(self) -> None:
        fill_left_out(self, len(self.stripped_m3), discard_m3=0.0)

    def in_pit_m3(self, swell: float) -> Floats:
        """Return the loose m³ of spoil and discard that each period tips in the pit."""
        return swell * self.stripped_m3 + self.discard_m3 - self.outside_dump_m3

    @staticmethod
    def after(waste: "WastePlan | WasteState", period: int) -> "WasteState":
        """Return the state at the end of `period`, or of the last period if that comes sooner."""
        layout, over = waste.layout, waste.over_blocks
        if (layout is None and over is None) or waste.uncovered_t is None:
            raise ValueError("A state needs a waste plan with a layout.")
        volumes = (waste.required_m3, waste.dump_room_m3, waste.stripped_m3, waste.outside_dump_m3)
        required, room, stripped, outside = (column[: period + 1] for column in volumes)
        layout, over = layout and layout.through(period), over and over.where(over.period <= period)
        uncovered_t, discard = waste.uncovered_t[: period + 1], waste.discard_m3[: period + 1]
        return WasteState(required, room, stripped, outside, uncovered_t, layout, over, discard)

    @property
    def period(self) -> int:
        """The last period that is decided."""
        return len(self.stripped_m3) - 1

    def followed_by(self, rest: WastePlan, ahead_m3: Floats, swell: float) -> WastePlan:
        """Return the volumes of the decided periods, and then those of `rest` from its index 1.

        `rest` knows only the waste and the room that are left. `ahead_m3`, on the same index, is
        the waste that is stripped already and falls due then, which counts as required there.
        """
        stripped_m3, outside_m3 = self.stripped_m3.sum(), self.outside_dump_m3.sum()
        not_yet_due_m3 = ahead_m3.sum() - ahead_m3.cumsum()
        required_m3 = stripped_m3 - not_yet_due_m3 + rest.required_m3.cumsum()
        spoil_m3 = swell * stripped_m3 + self.discard_m3.sum()
        in_pit_m3 = np.ceil((spoil_m3 - outside_m3) * LITRES) / LITRES
        return replace(
            rest,
            required_m3=_continued(self.required_m3, required_m3),
            dump_room_m3=_continued(self.dump_room_m3, in_pit_m3 + rest.dump_room_m3.cumsum()),
            stripped_m3=np.append(self.stripped_m3, rest.stripped_m3[1:]),
            outside_dump_m3=np.append(self.outside_dump_m3, rest.outside_dump_m3[1:]),
            discard_m3=np.append(self.discard_m3, rest.discard_m3[1:]),
        )


def outside_limit_m3(settings: Settings, state: WasteState | None) -> float:
    """Return the loose m³ that may still go to the outside dump; inf for no limit."""
    most_m3 = settings.waste.outside_dump_m3
    used_m3 = float(state.outside_dump_m3.sum()) if state else 0.0
    return np.inf if most_m3 is None else max(most_m3 - used_m3, 0.0)


def _continued(decided_m3: Floats, total_m3: Floats) -> Floats:
    """Return `decided_m3`, and then the volumes that bring its sum up to each of `total_m3[1:]`."""
    more_m3 = (total_m3[1:] - decided_m3.sum()).clip(0)
    return np.append(decided_m3, from_total_litres(np.round(more_m3 * LITRES)))
