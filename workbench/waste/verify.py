"""Checks a waste plan against its rules, sharing no code with what made it."""

import numpy as np

from workbench.errors import SolverError
from workbench.settings.mine import Settings
from workbench.settings.section import by_period
from workbench.waste.plan import WastePlan

SLACK_M3 = 0.01


def verify_waste(waste: WastePlan, settings: Settings) -> None:
    """Raises SolverError, naming each broken rule and the first period that breaks it."""
    stripped_m3, outside_m3 = waste.stripped_m3, waste.outside_dump_m3
    volumes_m3 = np.array([waste.required_m3, waste.dump_room_m3, stripped_m3, outside_m3])
    ahead_m3 = (stripped_m3 - waste.required_m3).cumsum()
    spare_m3 = (waste.dump_room_m3 + outside_m3 - settings.waste.swell * stripped_m3).cumsum()
    capacity_m3 = np.append(np.inf, by_period(settings.capacity.waste_m3, len(stripped_m3) - 1))
    broken = {
        "a volume is negative or unknown": ~(np.isfinite(volumes_m3) & (volumes_m3 >= 0)).all(0),
        "stripping is behind the coal": ahead_m3 < -SLACK_M3,
        "more is stripped than the whole plan requires": (
            stripped_m3.cumsum() > waste.required_m3.sum() + SLACK_M3
        ),
        "the spoil does not fit the dumps": spare_m3 < -SLACK_M3,
        "stripping is over capacity": stripped_m3 > capacity_m3 + SLACK_M3,
    }
    faults = [f"{rule} in period {at.argmax()}" for rule, at in broken.items() if at.any()]
    if faults:
        raise SolverError(f"The waste plan failed its check: {'; '.join(faults)}.")
