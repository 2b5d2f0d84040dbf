"""The look of the report's figures, and their conversion to SVG for the page."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator

from workbench.exchange.reports.colours import INK
from workbench.exchange.reports.table import printable
from workbench.settings.units import FOOT

WIDTH_IN = 7.2  # between the margins of A4


@contextmanager
def report_style() -> Iterator[None]:
    """Set the report's style, in place of the user's, while figures are made and saved."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the browser sets the type
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "text.parse_math": False,  # a name such as $x$ is not a formula
                "svg.fonttype": "none",
                "svg.hashsalt": "haulback",
                "font.size": 7.5,
                "text.color": INK,
                "axes.edgecolor": "#8a949e",
                "axes.linewidth": 0.6,
                "axes.spines.top": False,
                "axes.spines.right": False,
                "axes.axisbelow": True,
                "axes.titlesize": 8,
                "axes.titlelocation": "left",
                "grid.color": "#e2e6ea",
                "grid.linewidth": 0.6,
                "legend.frameon": False,
            }
        )
        yield


def new_figure(height_in: float) -> Figure:
    """Return an empty figure as wide as the page, and `height_in` inches high."""
    return Figure((WIDTH_IN, height_in), layout="constrained")


def label(text: str, most: int = 48) -> str:
    """Return the text cut to `most` characters, which leaves room for the plot."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def with_commas(axis: Axis) -> None:
    """Mark an axis with thousands separators and true minus signs."""
    axis.set_major_formatter(lambda at, _: f"{round(at, 8):z,.12g}".replace("-", "−"))


def in_feet(axis: Axis, title: str) -> None:
    """Mark an axis that is drawn in metres at round numbers of feet."""
    feet = MaxNLocator(6).tick_values(*np.sort(axis.get_view_interval()) / FOOT.size)
    axis.set_major_locator(FixedLocator(list(np.asarray(feet) * FOOT.size)))
    axis.set_major_formatter(lambda at, _: f"{at / FOOT.size:z,.0f}".replace("-", "−"))
    axis.set_label_text(title)


def svg(figure: Figure) -> str:
    """Return a figure as an element for an HTML page, with the same ids every time."""
    text = io.StringIO()
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(text, format="svg", metadata=no_metadata)
    drawn = text.getvalue()
    return re.sub(r'<g id="[^"]*"', "<g", drawn[drawn.index("<svg") :])
