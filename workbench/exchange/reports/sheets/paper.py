"""A page of A4 to draw on, in millimetres from its lower left corner."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from workbench.exchange.reports.colours import INK
from workbench.exchange.reports.table import printable

WIDTH_MM, HEIGHT_MM, INCH_MM = 210.0, 297.0, 25.4
POINT_MM = INCH_MM / 72
TEXT_PT, SMALL_PT = 7.0, 6.0  # nothing is smaller, so that a photocopy can still be read
CAPITAL = 0.73  # the height of a capital or a digit, as a share of the type's size
OWN_FONT = "DejaVu Sans"  # comes with matplotlib, and so is the same on every machine
# For the scripts that it lacks: fonts that come with Windows, macOS and Linux.
OTHER_FONTS = (
    *("Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Leelawadee UI", "Arial Unicode MS"),
    *("Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai", "WenQuanYi Zen Hei"),
)


@dataclass(frozen=True)
class TextLine:
    """One line of type, from the start of its baseline."""

    x: float
    y: float
    text: str
    size: float
    bold: bool
    colour: str
    upward: bool


class _Type(Artist):
    """All the type of a page, which lies over its shapes.

    It is placed by our own widths. Matplotlib's texts would measure each line again, which takes
    as long as the rest of the page.
    """

    def __init__(self, lines: list[TextLine]) -> None:
        super().__init__()
        self.lines, self.zorder = lines, 2

    def draw(self, renderer: RendererBase) -> None:
        pen, dots = renderer.new_gc(), 1 / POINT_MM  # a PDF file counts in points
        for line in self.lines:
            pen.set_foreground(line.colour)
            font, angle = _font(line.size, line.bold), 90 if line.upward else 0
            x, y = float(line.x * dots), float(line.y * dots)
            renderer.draw_text(pen, x, y, line.text, font, angle)
        pen.restore()


class Paper:
    """One page. Its figure has no axes, which would take longer to lay out than all the rest."""

    def __init__(self) -> None:
        self.figure = Figure((WIDTH_MM / INCH_MM, HEIGHT_MM / INCH_MM))
        self._in_mm = Affine2D().scale(1 / INCH_MM) + self.figure.dpi_scale_trans
        self.texts: list[TextLine] = []
        self.figure.add_artist(_Type(self.texts))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        align: str = "left",
        size: float = TEXT_PT,
        bold: bool = False,
        colour: str = INK,
        upward: bool = False,
    ) -> None:
        """Write one line. Its middle is at `y` or, if it runs `upward`, at `x`."""
        if not text:
            return
        drop = CAPITAL * size * POINT_MM / 2
        back = width_mm(text, size, bold) * {"left": 0, "center": 0.5, "right": 1}[align]
        x, y = (x + drop, y - back) if upward else (x - back, y - drop)
        self.texts.append(TextLine(x, y, legible(text), size, bold, colour, upward))

    def lines(self, lines: Iterable[Any], colour: str = INK, width_pt: float = 0.5) -> None:
        """Draw lines, each given as its points."""
        paths = [Path(np.asarray(points, dtype=float)) for points in lines]
        self._draw(paths, facecolor="none", edgecolor=colour, linewidth=width_pt)

    def shape(
        self,
        shape: Any,
        fill: str = "none",
        edge: str = "none",
        width_pt: float = 0.5,
    ) -> None:
        """Draw the polygons of a shapely geometry, or of an array of them, with their holes."""
        rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shape)))
        paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings if ring]
        self._draw(paths, facecolor=fill, edgecolor=edge, linewidth=width_pt)

    def _draw(self, paths: list[Path], **look: Any) -> None:
        if paths:
            path = Path.make_compound_path(*paths)
            self.figure.add_artist(PathPatch(path, transform=self._in_mm, **look))


def width_mm(text: str, size: float = TEXT_PT, bold: bool = False) -> float:
    """Return the width of one line of type, whose size is in points."""
    return sum(_advance(letter, bold) for letter in legible(text)) * size * POINT_MM


def shortened(text: str, most_mm: float, size: float = TEXT_PT, bold: bool = False) -> str:
    """Return text that is no wider. Its middle goes, as names often differ only at their end."""
    if width_mm(text, size, bold) <= most_mm:
        return text
    kept = min(len(text), int(most_mm / (0.2 * size * POINT_MM)))  # no letter is narrower
    while True:
        kept -= 1
        short = text[: kept - kept // 3] + "…" + text[len(text) - kept // 3 :]
        if kept <= 1 or width_mm(short, size, bold) <= most_mm:
            return short


def wrapped(text: str, most_mm: float, size: float = TEXT_PT, bold: bool = False) -> list[str]:
    """Return text as lines that are no wider, broken at its spaces."""
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and width_mm(f"{lines[-1]} {word}", size, bold) <= most_mm:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, most_mm, size, bold))
    return lines


def legible(text: str) -> str:
    """Return text with its Unicode number for each letter that no font has."""
    text = printable(text)
    return text if text.isascii() else "".join(map(_legible_letter, text))


@cache
def _legible_letter(letter: str) -> str:
    files = (font_manager.findfont(FontProperties(family=[family])) for family in _families())
    is_known = any(font_manager.get_font(file).get_char_index(ord(letter)) for file in files)
    return letter if is_known else f"[{ord(letter):X}]"


@cache
def _families() -> list[str]:
    installed = set(font_manager.get_font_names())
    return [OWN_FONT, *(family for family in OTHER_FONTS if family in installed)]


@cache
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(family=_families(), size=size, weight="bold" if bold else "normal")


@cache
def _advance(letter: str, bold: bool) -> float:
    """Return the room that a letter takes, as a share of the type's size."""
    between, without = (
        text_to_path.get_text_width_height_descent(text, _font(100, bold), ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(between - without) / 100
