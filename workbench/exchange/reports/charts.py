"""A table's chart, drawn for the report."""

import math
import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from workbench.exchange.reports.drawing import label, new_figure, svg, with_commas
from workbench.exchange.reports.table import Chart, ReportTable

MOST_TICKS = 11  # more names would overlap
MOST_KEYS = 4  # that fit in one line of a legend
LONGEST_KEY = 30  # characters of a legend's key or an axis's title, which leave room for the plot
MOST_BARS = 40  # more are drawn as one shape, without gaps


def chart_svg(table: ReportTable, chart: Chart, height_in: float) -> str:
    """Return one of a table's charts as an SVG element, `height_in` inches high."""
    figure, rows = new_figure(height_in), slice(chart.first_row, table.charted_rows)
    axes = figure.subplots()
    axes.set_ylabel(label(chart.unit, LONGEST_KEY))
    axes.grid(axis="y")
    if chart.is_curve:
        _draw_curve(axes, chart, rows)
    else:
        _draw_periods(axes, chart, rows)
    for each in figure.axes:
        with_commas(each.yaxis)
    figure.legend(
        loc="outside upper right", ncols=3 if len(chart.series) > MOST_KEYS else MOST_KEYS
    )
    return svg(figure)


def _draw_curve(axes: Axes, chart: Chart, rows: slice) -> None:
    for series in chart.series:
        on, name = axes, label(series.field.heading, LONGEST_KEY)
        if series.on_right:
            on = axes.twinx()
            on.set_ylabel(name, color=series.colour)
            on.spines.right.set_visible(True)
        x, y = np.asarray(chart.x.values[rows]), np.asarray(series.field.values[rows])
        on.plot(x, y, ".-", color=series.colour, linewidth=1.3, markersize=4, label=name)
    axes.set_xlabel(label(chart.x.heading))
    with_commas(axes.xaxis)


def _draw_periods(axes: Axes, chart: Chart, rows: slice) -> None:
    names = [str(name) for name in chart.x.values[rows]]
    edges, stack = np.arange(len(names) + 1) - 0.5, np.zeros(len(names))
    if ends := [series for series in chart.series if series.style == "range"]:
        low, high = (np.asarray(end.field.values[rows]).repeat(2) for end in ends)
        shade: dict[str, Any] = {"color": ends[0].colour, "alpha": 0.35, "linewidth": 0}
        axes.fill_between(edges.repeat(2)[1:-1], low, high, label="Likely range", **shade)
    for series in (series for series in chart.series if series not in ends):
        values = np.asarray(series.field.values[rows], dtype=float)
        look: dict[str, Any] = {
            "color": series.colour,
            "label": label(series.field.heading, LONGEST_KEY),
        }
        if series.style == "bar":
            if len(names) <= MOST_BARS:
                axes.bar(range(len(names)), values, 0.75, stack, **look)
            else:
                axes.stairs(stack + values, edges, baseline=stack, fill=True, linewidth=0, **look)
            stack = stack + values
        else:
            dashes, width = ("--", 0.8) if series.style == "limit" else ("-", 1.3)
            axes.plot(edges.repeat(2)[1:-1], values.repeat(2), dashes, linewidth=width, **look)
    if stack.any():
        axes.use_sticky_edges = False  # or a stack that ends with nothing would touch the top
        axes.set_ylim(bottom=None if axes.dataLim.y0 < 0 else 0)
    _mark_axes(axes, chart, names)


def _mark_axes(axes: Axes, chart: Chart, names: list[str]) -> None:
    step = math.ceil(len(names) / MOST_TICKS)
    if chart.x.is_months and step > 3:
        step = 6 if step <= 6 else 12 * math.ceil(step / 12)
    ticks = [re.sub(r" \(|, ", "\n", name).removesuffix(")") for name in names[::step]]
    axes.set_xticks(range(0, len(names), step), ticks)
    axes.set_xlim(-0.5, len(names) - 0.5)
    if "\n" not in ticks[-1]:
        axes.set_xlabel(chart.x.heading, labelpad=1)
    if chart.is_count:
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.set_ylim(0, 1.1 * max(axes.get_ylim()[1], 1))
