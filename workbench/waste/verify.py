"""Checks a waste plan against its rules, sharing no code with what made it."""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.errors import SolverError
from workbench.settings.mine import Settings
from workbench.settings.section import by_period
from workbench.waste.plan import WastePlan

SLACK_M3 = 0.01  # volumes are rounded to litres
SLACK_T = 0.01  # more than those litres weigh
PLACED_SLACK_M3 = 2.0  # slices are not parted for the last few litres


def verify_waste(
    waste: WastePlan,
    settings: Settings,
    decided: int | None = None,
    discard_t: Floats | None = None,
) -> None:
    """Raise SolverError, naming each broken rule and the first period that breaks it.

    The periods up to `decided` are facts: they must add up, but need keep no limit. `discard_t` is
    what the coal plan discards in each period from 0, where that is known.
    """
    stripped_m3, outside_m3 = waste.stripped_m3, waste.outside_dump_m3
    spoil_m3 = settings.waste.swell * stripped_m3 + waste.discard_m3
    volumes_m3 = np.array(
        [waste.required_m3, waste.dump_room_m3, stripped_m3, outside_m3, waste.discard_m3]
    )
    ahead_m3 = (stripped_m3 - waste.required_m3).cumsum()
    spare_m3 = (waste.dump_room_m3 + outside_m3 - spoil_m3).cumsum()
    capacity_m3 = np.append(np.inf, by_period(settings.capacity.waste_m3, len(stripped_m3) - 1))
    is_open = np.arange(len(stripped_m3)) > (-1 if decided is None else decided)
    broken = {
        "a volume is negative or unknown": ~(np.isfinite(volumes_m3) & (volumes_m3 >= 0)).all(0),
        "stripping is behind the coal": ahead_m3 < -SLACK_M3,
        "more is stripped than the whole plan requires": (
            is_open & (stripped_m3.cumsum() > waste.required_m3.sum() + SLACK_M3)
        ),
        "the spoil does not fit the dumps": spare_m3 < -SLACK_M3,
        "stripping is over capacity": is_open & (stripped_m3 > capacity_m3 + SLACK_M3),
    }
    if settings.plant is not None and discard_t is not None:
        missing_t = discard_t - waste.discard_m3 * settings.plant.discard_density
        broken["the plant's discard is not dumped"] = is_open & (abs(missing_t) > SLACK_T)
    if (most_m3 := settings.waste.outside_dump_m3) is not None:
        most_m3 = max(most_m3, outside_m3[~is_open].sum())
        broken["the outside dump is over its cap"] = outside_m3.cumsum() > most_m3 + SLACK_M3
    if waste.layout is not None:
        dug, dumped = waste.layout.stripped, waste.layout.dumped
        in_pit_m3 = spoil_m3 - outside_m3
        broken["the slices do not add up"] = _differs(dug.period, dug.bank_m3, stripped_m3, is_open)
        broken["the dump cells do not add up"] = _differs(
            dumped.period, dumped.loose_m3, in_pit_m3, is_open
        )
    if (over := waste.over_blocks) is not None:
        broken["the blocks' waste does not add up"] = _differs(
            over.period, over.bank_m3, stripped_m3, is_open
        )
    violations = [f"{rule} in period {at.argmax()}" for rule, at in broken.items() if at.any()]
    if violations:
        raise SolverError(f"The waste plan failed its check: {'; '.join(violations)}.")


def _differs(period: Ints, placed_m3: Floats, planned_m3: Floats, is_open: Bools) -> Bools:
    """Return the open periods by whose end the placed volumes differ from the planned ones.

    A decided period may have moved waste for which the model has no place.
    """
    count = len(planned_m3)
    gap_m3 = np.bincount(period, placed_m3, count)[:count] - planned_m3
    gap_m3 = (gap_m3 * is_open).cumsum()
    return np.asarray(abs(gap_m3) > PLACED_SLACK_M3 + 1e-6 * planned_m3.sum())
