"""What blocks can be coloured by. Another is one function and one entry in `colourings`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.arrays import Floats
from workbench.gui import theme
from workbench.gui.colour_scales import (
    VIRIDIS,
    Classes,
    Ramp,
    Scale,
    month_dug,
    month_scale,
    plain_ramp,
    quality_ramp,
)
from workbench.gui.wording import quality_title
from workbench.schedule.frames import NEVER, Frames
from workbench.study.study import Study

TRACE = 0.005  # a share of a block too small to show
DESTINATIONS = {
    "Delivered": theme.DELIVERED,
    "Through the stockpile": theme.STOCKPILED,
    "Partly rejected": theme.PARTLY_REJECTED,
    "Rejected": theme.REJECTED,
    "Not dug": theme.NO_VALUE,
}
STATUSES = {
    "In place": theme.NO_VALUE,
    "Partly dug": theme.PARTLY_REJECTED,
    "Mined": theme.DELIVERED,
    "Rejected": theme.REJECTED,
}
MOST_NAMED_PERIODS = 8  # more would not fit the legend, and get a ramp instead


@dataclass(frozen=True)
class Colouring:
    """One thing that blocks can be coloured by."""

    title: str
    measure: Callable[[Study], tuple[Floats, Scale]]  # a value for each block, and their scale
    follows_period: bool = False  # to be measured again when the current period changes


def colourings(
    study: Study, period: int | None = None, look: theme.Theme = theme.LIGHT
) -> dict[str, Colouring]:
    """Return the colourings that `study` has the data for, by key.

    Status is that at the end of `period` or, without one, at the end of the accepted periods.
    The twelve periods start at `period` or, without one, after the accepted periods.
    """
    found = {
        f"quality:{name}": Colouring(quality_title(name, study.settings), partial(_quality, name))
        for name in study.blocks.quality
    }
    if study.blocks.washability is None:
        found["clean_t"] = Colouring("Clean tonnes", _clean_tonnes)
    found["raw_t"] = Colouring("Raw tonnes", _raw_tonnes)
    at = study.accepted if period is None else period
    found["status"] = Colouring("Mined so far", partial(_status, at), follows_period=True)
    if frames := study.run.frames if study.run else study.frames:
        found["frame"] = Colouring("Earliest month allowed", partial(_frame, frames, "first"))
        found["frame_end"] = Colouring("Latest month allowed", partial(_frame, frames, "last"))
    if study.plan is not None:
        found["period"] = Colouring("Month", partial(_months, look, None))
        year = partial(_months, look, period)
        found["year"] = Colouring("Year from the current month", year, follows_period=True)
        found["destination"] = Colouring("Destination", _destination)
        if study.blocks.washability is not None:
            found["washed"] = Colouring("Share washed", _washed)
    return found


def _quality(name: str, study: Study) -> tuple[Floats, Scale]:
    values, limit = study.blocks.quality[name], study.settings.contract.quality.get(name)
    return values, quality_ramp(
        f"{quality_title(name, study.settings)}, {study.blocks.stage}", values, limit
    )


def _clean_tonnes(study: Study) -> tuple[Floats, Scale]:
    return study.blocks.clean_t, plain_ramp("Clean coal (t)", study.blocks.clean_t)


def _raw_tonnes(study: Study) -> tuple[Floats, Scale]:
    return study.blocks.raw_t, plain_ramp("Raw coal (t)", study.blocks.raw_t)


def _washed(study: Study) -> tuple[Floats, Scale]:
    percent = 100.0 * np.bincount(study.digs.block, study.digs.washed, len(study.blocks))
    return percent.astype(float), plain_ramp("Washed (% of the block)", np.array([0.0, 100.0]))


def share_gone(study: Study, period: int) -> Floats:
    """Return the share of each block that is dug by the end of `period`."""
    return study.digs.removed_by(period, len(study.blocks)).clip(0, 1)


def _status(period: int, study: Study) -> tuple[Floats, Scale]:
    """Return each block's index in `STATUSES`. A mined block is rejected if most of it is."""
    digs, gone = study.digs, share_gone(study, period)
    lost = np.bincount(digs.block, digs.rejected, len(gone))
    untouched = gone < TRACE
    if study.model.mined is not None:
        untouched &= ~np.isin(study.blocks.name, study.model.mined.blocks.name)
    values = np.select([untouched, gone < 1 - TRACE, lost <= 0.5], [0.0, 1.0, 2.0], 3.0)
    return values, Classes(f"After month {period}" if period else "At the start", STATUSES)


def _frame(frames: Frames, end: str, study: Study) -> tuple[Floats, Scale]:
    title = f"{end.capitalize()} month allowed"
    period = getattr(frames, end).clip(study.accepted + 1)
    framed = (period < NEVER) & (study.left > 0)
    periods = np.unique(period[framed])
    if len(periods) > MOST_NAMED_PERIODS:
        values = np.where(framed, period, np.nan)
        return values, plain_ramp(title, values)
    shades = Ramp("", VIRIDIS, (0, 1)).colours(np.linspace(0.2, 1, len(periods)))
    named = {str(n): f"#{bytes(shade[:3]).hex()}" for n, shade in zip(periods, shades, strict=True)}
    named |= {"None": theme.NO_VALUE, "Pinned to reject": theme.REJECTED}
    values = np.where(framed, np.searchsorted(periods, period), len(periods)).astype(float)
    return np.where(frames.reject, len(periods) + 1.0, values), Classes(title, named)


def _months(look: theme.Theme, first: int | None, study: Study) -> tuple[Floats, Scale]:
    return month_dug(study), month_scale(study, look, first)


def _destination(study: Study) -> tuple[Floats, Scale]:
    digs = study.digs
    delivered, stockpiled, piled, rejected = (
        np.bincount(digs.block, share, len(study.blocks))
        for share in (digs.direct, digs.stockpiled, digs.piled, digs.rejected)
    )
    sold, lost = delivered + stockpiled + piled > TRACE, rejected > TRACE
    cases = [sold & ~lost & (delivered >= stockpiled), sold & ~lost, sold, lost]
    values = np.select(cases, [0.0, 1.0, 2.0, 3.0], 4.0)
    values[~lost & (piled > np.maximum(delivered, stockpiled))] = len(DESTINATIONS)
    on_a_pile = {"On a pile": theme.PILED} if study.settings.pile else {}
    return values, Classes("Destination", DESTINATIONS | on_a_pile)
