"""Colour scales. The ramps are readable under the common kinds of colour blindness.

No twelve colours are, so those of the months are ordered to keep each apart from the next.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from workbench.arrays import Floats, Ints
from workbench.gui.theme import DARK, LIGHT, NO_VALUE, Theme
from workbench.settings.quality import QualityLimit
from workbench.settings.schedule import Planning
from workbench.study.study import Study

Colours = NDArray[np.uint8]  # red, green, blue and alpha along the last axis

VIRIDIS = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725")
SANDS = ("#fdf3c4", "#a9dbb4", "#4db3c0", "#2a7ab5", "#27408f")
BLUE_TO_RED = ("#1c5a9e", "#5fa3cf", "#a6cde3", "#dcd8d0", "#f4b583", "#e07b45", "#a82a1c")
# Light and dark take turns. None is the pink of the current month's outline, or a grey.
YEAR_COLOURS = (
    *("#1f6fd0", "#ff9214", "#1a8a2e", "#c9a0f5", "#d12a26", "#4fd8e0"),
    *("#8a4a12", "#ffe11f", "#7436b8", "#9fdc5c", "#007c80", "#ffa8a8"),
)
# For each theme: accepted months, the two ends of the later months' ramp, and unplanned coal.
QUIET_COLOURS = {
    LIGHT: ("#aaa18e", "#c8d0dc", "#77839a", "#e3e3e3"),
    DARK: ("#615a4b", "#707b90", "#3b4456", "#343434"),
}
BLACK, WHITE = "#000000", "#ffffff"
EVEN_LUMINANCE = 0.179  # at which black and white text have the same contrast, of 4.58 to 1


def rgba(*colours: str) -> Colours:
    """Return "#rrggbb" colours as opaque rows of red, green, blue and alpha."""
    return np.array([[*bytes.fromhex(colour[1:]), 255] for colour in colours], dtype=np.uint8)


@dataclass(frozen=True)
class Ramp:
    """A scale that blends from colour to colour.

    `marks` are rising values, which stand at even steps from the first of `stops` to the last.
    """

    title: str
    stops: tuple[str, ...]
    marks: tuple[float, ...]
    limits: tuple[float, ...] = ()  # of the contract, pointed out in the legend

    def place(self, values: Floats) -> Floats:
        """Return where each value lies on the ramp, from 0 to 1."""
        return np.asarray(np.interp(values, self.marks, np.linspace(0, 1, len(self.marks))))

    def colours(self, values: Floats) -> Colours:
        """Return a colour for each value, on a new last axis. NaN is grey."""
        known = np.isfinite(values)
        place = self.place(np.where(known, values, self.marks[0]))
        at = np.linspace(0, 1, len(self.stops))
        mixed = np.stack([np.interp(place, at, part) for part in rgba(*self.stops).T], axis=-1)
        return np.where(known[..., None], mixed.round(), rgba(NO_VALUE)[0]).astype(np.uint8)


@dataclass(frozen=True)
class Classes:
    """A scale of named colours, in which a value is the index of a colour."""

    title: str
    named: Mapping[str, str]

    def colours(self, values: Floats) -> Colours:
        """Return a colour for each value, on a new last axis."""
        return np.asarray(rgba(*self.named.values())[values.astype(int)])


@dataclass(frozen=True)
class MonthScale:
    """The colours of a plan's months, in which a value is a period. `month_scale` makes one."""

    title: str
    year: range  # the periods that have a colour each
    last: int  # the plan's last period
    earlier: str  # what the legend calls the periods before `year`
    planning: Planning  # whose calendar names the months
    theme: Theme

    def colours(self, periods: Floats | Ints) -> Colours:
        """Return a colour for each period, on a new last axis. NaN is coal that is not planned."""
        earlier, near, far, unplanned = QUIET_COLOURS[self.theme]
        known = np.isfinite(periods)
        period = np.where(known, periods, 0).astype(int)
        later = Ramp("", (near, far), (self.year.stop, max(self.last, self.year.stop + 1)))
        colours = later.colours(period.astype(float))
        # By the period itself, so that a month keeps its colour when those before are accepted.
        in_year = period < self.year.stop
        colours[in_year] = rgba(*YEAR_COLOURS)[(period[in_year] - 1) % len(YEAR_COLOURS)]
        colours[period < self.year.start] = rgba(earlier)
        colours[~known] = rgba(unplanned)
        return colours

    def colour(self, period: float) -> str:
        """Return one period's colour as "#rrggbb"."""
        if 0 <= period <= self.last and period == int(period):
            return self._each[int(period)]
        return f"#{bytes(self.colours(np.array([period], dtype=float))[0, :3]).hex()}"

    @cached_property
    def _each(self) -> dict[int, str]:
        return self.fills(range(self.last + 1))

    def fills(self, periods: range) -> dict[int, str]:
        """Return each period's colour as "#rrggbb"."""
        colours = self.colours(np.array(periods, dtype=float))
        return {n: f"#{bytes(each[:3]).hex()}" for n, each in zip(periods, colours, strict=True)}

    def text_colour(self, period: float) -> str:
        """Return the colour, as "#rrggbb", of a label written on one period's colour."""
        return text_colour_on(self.colour(period))

    def name(self, period: int) -> str:
        """Return a period's month, as "Mar 2027", or its number if there is no calendar."""
        return self.planning.month(period) or str(period)

    @property
    def named(self) -> dict[str, str]:
        """The legend: a colour for each name. The later months' ramp is given by its two ends."""
        named = {self.earlier: self.colour(0)} if self.year.start > 1 else {}
        named |= {self.name(period): self.colour(period) for period in self.year}
        if self.last >= self.year.stop:
            named[f"From {self.name(self.year.stop)}"] = self.colour(self.year.stop)
        if self.last > self.year.stop:
            named[f"to {self.name(self.last)}"] = self.colour(self.last)
        return named | {"Not planned": self.colour(np.nan)}


Scale = Ramp | Classes | MonthScale


def month_scale(study: Study, theme: Theme, first: int | None = None) -> MonthScale:
    """Return the colours of the study's months, which every view of them uses.

    Twelve months get a colour each, from `first` or else from the first that is not accepted.
    Earlier months are muted, and later ones take a quiet ramp.
    """
    start, last = first or study.accepted + 1, study.plan.periods if study.plan else 0
    year = range(start, max(start, min(start + len(YEAR_COLOURS), last + 1)))
    earlier = "Accepted" if start == study.accepted + 1 else "Earlier"
    if study.closed and start == study.accepted + 1:
        earlier = "Closed" if len(study.closed) == study.accepted else "Closed or accepted"
    return MonthScale("Month dug", year, last, earlier, study.settings.plan, theme)


def month_dug(study: Study) -> Floats:
    """Return the period in which most of each block is dug, or NaN if none of it is."""
    digs = study.digs
    order = np.lexsort((-digs.removed, digs.block))
    block, largest = np.unique(digs.block[order], return_index=True)
    period = np.full(len(study.blocks), np.nan)
    period[block] = digs.period[order][largest]
    return period


@lru_cache(1024)
def text_colour_on(fill: str) -> str:
    """Return black or white, whichever has more contrast with a "#rrggbb" colour, by WCAG 2."""
    shares = rgba(fill)[0, :3] / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    return BLACK if linear @ (0.2126, 0.7152, 0.0722) > EVEN_LUMINANCE else WHITE


def plain_ramp(title: str, values: Floats, stops: tuple[str, ...] = VIRIDIS) -> Ramp:
    """Return a ramp from the least of `values` to the greatest."""
    return Ramp(title, stops, _extent(values))


def quality_ramp(title: str, values: Floats, limit: QualityLimit | None) -> Ramp:
    """Return a ramp that is blue where coal keeps the contract's limit and red where it fails."""
    ends = () if limit is None else tuple(end for end in (limit.min, limit.max) if end is not None)
    if limit is None or not ends:
        return plain_ramp(title, values)
    low, high = _extent(values)
    padding = (high - low) / 10
    low, high = min(low, ends[0] - padding), max(high, ends[-1] + padding)
    if len(ends) == 2:
        red_at_both_ends = (*BLUE_TO_RED[:0:-1], *BLUE_TO_RED)
        return Ramp(title, red_at_both_ends, (low, ends[0], sum(ends) / 2, ends[1], high), ends)
    stops = BLUE_TO_RED if limit.max is not None else BLUE_TO_RED[::-1]
    return Ramp(title, stops, (low, ends[0], high), ends)


def is_flat(low: float, high: float) -> bool:
    """Return whether values from `low` to `high` differ by no more than rounding noise."""
    return high - low <= 1e-6 * max(abs(high), 1e-3)


def _extent(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    if not is_flat(low, high):
        return low, high
    padding = abs(high) / 10 or 1.0
    return low - padding, high + padding
