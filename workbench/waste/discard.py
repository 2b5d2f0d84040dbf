"""The wash plant's discard, which takes room in the dump."""

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.schedule.ledger import ledger
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings


def discard_t(blocks: Blocks, settings: Settings, plan: Plan) -> Floats:
    """Return the tonnes of discard in each period from 0. A mine without [plant] dumps none."""
    if settings.plant is None:
        return np.zeros(plan.periods + 1)
    return np.append(0, ledger(blocks, settings, plan).discard_t.clip(0))


def loose_m3(tonnes: Floats, settings: Settings, decided: int = 0) -> Floats:
    """Return the room that the discard of each period from 0 still needs, in whole litres."""
    density = settings.plant.discard_density if settings.plant else np.inf
    return np.where(np.arange(len(tonnes)) > decided, tonnes / density, 0.0).round(3)
