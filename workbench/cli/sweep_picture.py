"""A sweep's plots as one SVG picture, which needs no Qt."""

import math
from collections.abc import Iterator
from html import escape

import numpy as np

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.rounding import round_step
from workbench.service.sweeping import plotted_columns
from workbench.study.sweeps.sweep import Sweep

WIDTH, LEFT, RIGHT = 720, 100, 690  # in pixels: the picture, and the ends of each plot
PANEL, PLOT = 200, 130  # the height of a plot with its heading and labels, and without
MOST_LABELS = 13  # that fit side by side under a plot
COLOURS = ("#0072b2", "#d55e00", "#009e73")


def sweep_svg(sweep: Sweep) -> str:
    """Return the text of an SVG picture with a plot for each of the sweep's chief figures."""
    columns, settings = plotted_columns(sweep), sweep.base.settings
    height = 70 + PANEL * len(columns)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
        ' font-family="sans-serif" font-size="13" fill="#1c2530">',
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
        _text(20, 28, settings.name, "start", bold=True),
        _text(RIGHT, 28, "Made-up data" if settings.made_up else "", "end"),
    ]
    for number, column in enumerate(columns):
        parts += _panel(sweep, column, 80 + number * PANEL, COLOURS[number])
    crosses = "; ✕ has no plan" if any(point.reason for point in sweep.points) else ""
    parts.append(_text((LEFT + RIGHT) / 2, height - 16, sweep.variable.title + crosses))
    return "\n".join([*parts, "</svg>\n"])


def _panel(sweep: Sweep, column: PeriodColumn, top: float, colour: str) -> Iterator[str]:
    ticks, foot = _ticks(column), top + PLOT
    ends = [sweep.values[0], sweep.values[-1]]
    x = np.interp([point.value for point in sweep.points], ends, [LEFT + 15, RIGHT - 15])
    y = foot - PLOT * (column.values - ticks[0]) / (ticks[-1] - ticks[0])
    yield _text(LEFT, top - 14, column.heading, "start", bold=True)
    for tick, level in zip(ticks, np.linspace(foot, top, len(ticks)), strict=True):
        yield f'<path d="M{LEFT} {level:.1f}H{RIGHT}" stroke="#dde2e7"/>'
        yield _text(LEFT - 8, level + 4, f"{tick:,.0f}", "end")
    for n, point in enumerate(sweep.points):
        if n % math.ceil(len(x) / MOST_LABELS) == 0:
            yield _text(x[n], foot + 20, f"{point.value:,.10g}")
        if np.isnan(y[n]):
            yield _text(x[n], foot + 4, "✕")
            continue
        yield f'<circle cx="{x[n]:.1f}" cy="{y[n]:.1f}" r="4" fill="{colour}"/>'
        if n and np.isfinite(y[n - 1]):
            line = f"M{x[n - 1]:.1f} {y[n - 1]:.1f}L{x[n]:.1f} {y[n]:.1f}"
            yield f'<path d="{line}" stroke="{colour}" stroke-width="1.5"/>'


def _ticks(column: PeriodColumn) -> list[float]:
    """Return two to six round numbers that enclose the column's values."""
    known = column.values[np.isfinite(column.values)]
    low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
    step = round_step(max((high - low) / 4, 1), "up")  # the labels are whole numbers
    first = math.floor(low / step)
    return [n * step for n in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _text(x: float, y: float, text: str, anchor: str = "middle", bold: bool = False) -> str:
    weight = ' font-weight="bold"' if bold else ""
    plain = escape("".join(filter(str.isprintable, text)))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{weight}>{plain}</text>'
