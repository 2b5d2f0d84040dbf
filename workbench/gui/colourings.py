"""What blocks can be coloured by. Another is one function and one entry in `colourings`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.arrays import Floats
from workbench.gui import theme
from workbench.gui.scales import VIRIDIS, Classes, Ramp, Scale, plain_ramp, quality_ramp
from workbench.gui.wording import quality_title
from workbench.schedule.plan import Digs
from workbench.study.state import Study

TRACE = 0.005  # a share of a block too small to show
DESTINATIONS = {
    "Delivered": theme.DELIVERED,
    "Through the stockpile": theme.STOCKPILED,
    "Partly rejected": theme.PARTLY_REJECTED,
    "Rejected": theme.REJECTED,
    "Not dug": theme.NO_VALUE,
}


@dataclass(frozen=True)
class Colouring:
    title: str
    measure: Callable[[Study], tuple[Floats, Scale]]  # a value for each block, and their scale


def colourings(study: Study) -> dict[str, Colouring]:
    """Those that `study` has the data for, by key. The first stands in for one that it lacks."""
    found = {
        f"quality:{name}": Colouring(quality_title(name), partial(_quality, name))
        for name in study.blocks.quality
    }
    found["clean_t"] = Colouring("Clean tonnes", _tonnes)
    if study.plan is not None:
        found["period"] = Colouring("Period", _period)
        found["destination"] = Colouring("Destination", _destination)
    return found


def _digs(study: Study) -> Digs:
    return study.plan.digs if study.plan else Digs.none()


def _quality(name: str, study: Study) -> tuple[Floats, Scale]:
    values, limit = study.blocks.quality[name], study.settings.contract.quality.get(name)
    return values, quality_ramp(f"{quality_title(name)}, clean", values, limit)


def _tonnes(study: Study) -> tuple[Floats, Scale]:
    return study.blocks.clean_t, plain_ramp("Clean coal (t)", study.blocks.clean_t)


def _period(study: Study) -> tuple[Floats, Scale]:
    """The period in which most of each block is dug."""
    digs = _digs(study)
    order = np.lexsort((-digs.removed, digs.block))
    block, largest = np.unique(digs.block[order], return_index=True)
    period = np.full(len(study.blocks), np.nan)
    period[block] = digs.period[order][largest]
    return period, Ramp("Period dug", VIRIDIS, (1, max(2, study.plan.periods if study.plan else 0)))


def _destination(study: Study) -> tuple[Floats, Scale]:
    digs = _digs(study)
    delivered, stockpiled, rejected = (
        np.bincount(digs.block, share, len(study.blocks))
        for share in (digs.delivered, digs.stockpiled, digs.rejected)
    )
    sold, lost = delivered + stockpiled > TRACE, rejected > TRACE
    cases = [sold & ~lost & (delivered >= stockpiled), sold & ~lost, sold, lost]
    return np.select(cases, [0.0, 1.0, 2.0, 3.0], 4.0), Classes("Destination", DESTINATIONS)
