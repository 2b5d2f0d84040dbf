"""Painting one seam. Only the blocks in sight get labels and signs, so its size matters little."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QImage, QPainter, QPen, QTransform

from workbench.arrays import Floats, Ints
from workbench.gui.colour_scales import Colours, text_colour_on
from workbench.gui.theme import Theme, translucent
from workbench.gui.views.seams import signs
from workbench.gui.views.seams.drawing import SeamDrawing
from workbench.gui.views.seams.grid import SeamGrid
from workbench.gui.widgets.plot import whole_ticks
from workbench.schedule.moves import MOVED

TEXT_PIXELS = (8, 13)  # the least height of a label that can be read, and the most that is needed
LEAST_DETAILED = 7  # pixels across a block; smaller ones get no lines between them, nor corners
AXES = "columns across, rows up"
MOST_SIGNS = 600  # of one kind in a seam; more would hide the colours, and take long


@dataclass(frozen=True)
class SeamPanel:
    """The part of the widget that shows one seam, and the columns and rows that it shows."""

    seam: int
    pixels: QRectF
    ground: QRectF  # whose y runs up the screen

    @cached_property
    def cell_size(self) -> tuple[float, float]:
        """The width of a column and the height of a row, in pixels."""
        pixels, ground = self.pixels, self.ground
        return pixels.width() / ground.width(), pixels.height() / ground.height()

    @cached_property
    def to_pixels(self) -> QTransform:
        (wide, high), pixels, ground = self.cell_size, self.pixels, self.ground
        x, y = pixels.left() - ground.left() * wide, pixels.bottom() + ground.top() * high
        return QTransform(wide, 0, 0, -high, x, y)

    def blocks_in(self, grid: SeamGrid, pixels: QRectF) -> Ints:
        box = self.to_pixels.inverted()[0].mapRect(pixels)
        return grid.blocks_in(self.seam, box.left(), box.top(), box.right(), box.bottom())

    def middles(self, grid: SeamGrid, blocks: Ints) -> Floats:
        """Return [block, (x, y)]: the middle of each block, in pixels."""
        (wide, high), origin = self.cell_size, self.to_pixels.map(QPointF(0, 0))
        x, y = grid.left[blocks] + 0.5, grid.bottom[blocks] + grid.height[blocks] / 2
        return np.column_stack([origin.x() + x * wide, origin.y() - y * high])

    def cells(self, grid: SeamGrid, blocks: Ints) -> list[QRectF]:
        """Return the rectangle of each block, in pixels."""
        wide, high = self.cell_size
        places = np.column_stack([self.middles(grid, blocks), grid.height[blocks] * high])
        return [QRectF(x - wide / 2, y - tall / 2, wide, tall) for x, y, tall in places.tolist()]


def paint_seam(
    painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing, theme: Theme
) -> None:
    """Paint a seam's axes and its blocks with their labels, which seldom change."""
    painter.save()
    _paint_axes(painter, panel, grid, theme)
    painter.setClipRect(panel.pixels)
    painter.fillRect(panel.pixels, QColor(theme.panel))
    _paint_fill(painter, panel, grid, drawing)
    seen = panel.blocks_in(grid, panel.pixels)
    if _is_detailed(panel, grid):
        each = np.zeros(len(grid.blocks), dtype=np.int64)
        each[seen] = seen + 1
        _stroke(painter, panel, grid.borders(panel.seam, each), translucent(theme.paper, 110), 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    large = seen[grid.height[seen] * panel.cell_size[1] >= LEAST_DETAILED]
    if len(large) and panel.cell_size[0] >= LEAST_DETAILED:
        _paint_fates(painter, panel, grid, drawing, large)
        _paint_labels(painter, panel, grid, drawing, large)
    painter.restore()


def paint_marks(painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing) -> None:
    """Paint the outlines and the signs over a seam, which change with every click."""
    painter.save()
    painter.setClipRect(panel.pixels)
    seen, is_detailed = panel.blocks_in(grid, panel.pixels), _is_detailed(panel, grid)
    for outline in drawing.outlines:
        if outline.group[seen].any() and (is_detailed or outline.casing):
            lines = grid.borders(panel.seam, outline.group)
            width = outline.width if is_detailed else 1
            if outline.casing:
                _stroke(painter, panel, lines, QColor(outline.casing), width + 2)
            _stroke(painter, panel, lines, QColor(outline.colour), width)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    marked = drawing.marked
    for blocks, sign in (
        *((pinned, signs.ROUTE_PINS[route]) for route, pinned in marked.routed.items()),
        (np.union1d(marked.pinned, marked.to_reject), signs.draw_pin),
        (marked.locked, signs.draw_lock),
        (marked.moved, signs.draw_moved),
    ):
        own = np.intersect1d(blocks, seen) if len(blocks) else blocks
        for cell in panel.cells(grid, own[:: len(own) // MOST_SIGNS + 1]):
            sign(painter, cell)
    painter.restore()


def _is_detailed(panel: SeamPanel, grid: SeamGrid) -> bool:
    wide, high = panel.cell_size
    return min(wide, high / grid.stripes) >= LEAST_DETAILED


def _paint_fill(painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing) -> None:
    palette = np.vstack([drawing.fill, np.zeros((1, 4), dtype=np.uint8)])  # index -1 is clear
    pixels = np.ascontiguousarray(palette[grid.index[panel.seam, ::-1]])
    height, width, _ = pixels.shape
    image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
    ground = QRectF(grid.columns[0] - 0.5, grid.rows[0] - 0.5, len(grid.columns), len(grid.rows))
    painter.drawImage(panel.to_pixels.mapRect(ground), image)


def _paint_fates(
    painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing, blocks: Ints
) -> None:
    """Paint the corners of those of the blocks that are split, and mark those not delivered."""
    split = blocks[drawing.corner[blocks, 3] > 0]
    rejected = blocks[drawing.rejected[blocks] > MOVED]
    for colour, cell in zip(drawing.corner[split].tolist(), panel.cells(grid, split), strict=True):
        signs.corner(QColor(*colour))(painter, cell)
    inks, are_whole = _inks(drawing.fill[rejected]), drawing.rejected[rejected] > 1 - MOVED
    for ink, is_whole, cell in zip(inks, are_whole, panel.cells(grid, rejected), strict=True):
        signs.strokes(translucent(ink, 110), is_whole)(painter, cell)
    piled = np.intersect1d(blocks, drawing.piled)
    for ink, cell in zip(_inks(drawing.fill[piled]), panel.cells(grid, piled), strict=True):
        signs.heap(QColor(ink))(painter, cell)


def _paint_labels(
    painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing, blocks: Ints
) -> None:
    """Write on each block that has room. Each text is laid out once, since calls to Qt are dear."""
    (wide, high), font = panel.cell_size, painter.font()
    blocks = blocks[grid.height[blocks] * high > TEXT_PIXELS[0]]
    if not len(blocks):
        return
    font.setPixelSize(int(np.clip(np.median(grid.height[blocks]) * high - 2, *TEXT_PIXELS)))
    painter.setFont(font)
    metrics, middles = QFontMetrics(font), panel.middles(grid, blocks)
    places: dict[tuple[str, tuple[str, ...]], list[list[float]]] = defaultdict(list)
    texts_of = cache(drawing.texts)
    for ink, label, middle in zip(
        _inks(drawing.fill[blocks]), drawing.label[blocks].tolist(), middles.tolist(), strict=True
    ):
        places[ink, texts_of(label)].append(middle)
    # Not the method itself: `cache` would ask for its docstring, which PySide takes long to make.
    width_of, drop = cache(lambda text: metrics.horizontalAdvance(text)), metrics.capHeight() / 2
    for (ink, texts), own in places.items():
        if text := next((text for text in texts if width_of(text) < wide - 1), ""):
            painter.setPen(QColor(ink))
            for x, y in own:
                painter.drawText(round(x - width_of(text) / 2), round(y + drop), text)


def _inks(fills: Colours) -> list[str]:
    """Return the colour in which to write on each of these."""
    return [text_colour_on("#{:02x}{:02x}{:02x}".format(*fill)) for fill in fills.tolist()]


def _stroke(
    painter: QPainter, panel: SeamPanel, lines: tuple[Floats, Floats], colour: QColor, width: float
) -> None:
    path = pg.arrayToQPath(*lines, connect="pairs")
    painter.strokePath(panel.to_pixels.map(path), QPen(colour, round(width)))


def _paint_axes(painter: QPainter, panel: SeamPanel, grid: SeamGrid, theme: Theme) -> None:
    """Write the seam's name and the numbers of its columns over the panel, and its rows beside."""
    pixels, (wide, high), font = panel.pixels, panel.cell_size, painter.font()
    line, align = painter.fontMetrics().height(), Qt.AlignmentFlag
    title = QRectF(pixels.left(), pixels.top() - line - 1, pixels.width(), line)
    font.setBold(True)
    painter.setFont(font)
    painter.setPen(QColor(theme.ink))
    metrics, name = painter.fontMetrics(), grid.blocks.seam_names[panel.seam]
    if metrics.horizontalAdvance(f"Seam {name}") <= title.width():
        name = f"Seam {name}"
    name = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, int(title.width()))
    rest = title.adjusted(painter.drawText(title, align.AlignLeft, name).width() + 8, 0, 0, 0)
    font.setBold(False)
    painter.setFont(font)
    painter.setPen(QColor(theme.faint_ink))
    if painter.fontMetrics().horizontalAdvance(AXES) <= rest.width():
        painter.drawText(rest, AXES)
    origin = panel.to_pixels.map(QPointF(0, 0))
    left, top, right, bottom = pixels.left(), pixels.top(), pixels.right(), pixels.bottom()
    for column in whole_ticks(grid.columns, max(1, int(len(grid.columns) * wide / (2 * line)))):
        if left <= (x := origin.x() + column * wide) <= right:
            painter.drawText(QRectF(x - 20, bottom, 40, line), align.AlignCenter, str(column))
    beside = align.AlignRight | align.AlignVCenter
    for row in whole_ticks(grid.rows, max(1, int(len(grid.rows) * high / line))):
        if top + 3 <= (y := origin.y() - row * high) <= bottom - 3:
            painter.drawText(QRectF(left - 43, y - line / 2, 40, line), beside, str(row))
