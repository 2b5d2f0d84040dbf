"""Painting one seam. Only the blocks in sight get labels and signs, so its size matters little."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QImage, QPainter, QPen, QTransform

from workbench.arrays import Floats, Ints
from workbench.gui.colour_scales import text_colour_on
from workbench.gui.theme import Theme, translucent
from workbench.gui.views.seams import signs
from workbench.gui.views.seams.drawing import SeamDrawing
from workbench.gui.views.seams.grid import SeamGrid
from workbench.gui.widgets.plot import whole_ticks
from workbench.schedule.moves import MOVED

TEXT_PIXELS = (8, 13)  # the least height of a label that can be read, and the most that is needed
LEAST_DETAILED = 7  # pixels across a block; smaller ones get no lines between them, nor corners
MOST_SIGNS = 600  # of one kind in a seam; more would hide the colours, and take long


@dataclass(frozen=True)
class SeamPanel:
    """The part of the widget that shows one seam, and the columns and rows that it shows."""

    seam: int
    pixels: QRectF
    ground: QRectF  # whose y runs up the screen

    @property
    def cell_size(self) -> tuple[float, float]:
        """The width of a column and the height of a row, in pixels."""
        pixels, ground = self.pixels, self.ground
        return pixels.width() / ground.width(), pixels.height() / ground.height()

    @property
    def to_pixels(self) -> QTransform:
        (wide, high), pixels, ground = self.cell_size, self.pixels, self.ground
        x, y = pixels.left() - ground.left() * wide, pixels.bottom() + ground.top() * high
        return QTransform(wide, 0, 0, -high, x, y)

    def blocks_in(self, grid: SeamGrid, pixels: QRectF) -> Ints:
        box = self.to_pixels.inverted()[0].mapRect(pixels)
        return grid.blocks_in(self.seam, box.left(), box.top(), box.right(), box.bottom())

    def cells(self, grid: SeamGrid, blocks: Ints) -> list[QRectF]:
        """Return the rectangle of each block, in pixels."""
        (wide, high), origin = self.cell_size, self.to_pixels.map(QPointF(0, 0))
        x, height = origin.x() + grid.left[blocks] * wide, grid.height[blocks] * high
        y = origin.y() - grid.bottom[blocks] * high - height
        return [QRectF(left, top, wide, tall) for left, top, tall in np.c_[x, y, height].tolist()]


def paint_seam(
    painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing, theme: Theme
) -> None:
    painter.save()
    _paint_axes(painter, panel, grid, theme)
    painter.setClipRect(panel.pixels)
    painter.fillRect(panel.pixels, QColor(theme.panel))
    _paint_fill(painter, panel, grid, drawing)
    seen, (wide, high) = panel.blocks_in(grid, panel.pixels), panel.cell_size
    is_detailed = min(wide, high / grid.stripes) >= LEAST_DETAILED
    if is_detailed:
        each = np.zeros(len(grid.blocks), dtype=np.int64)
        each[seen] = seen + 1
        _stroke(painter, panel, grid.borders(panel.seam, each), translucent(theme.paper, 110), 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_blocks(painter, panel, grid, drawing, seen[grid.height[seen] * high >= LEAST_DETAILED])
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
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
        (np.union1d(marked.pinned, marked.to_reject), signs.draw_pin),
        (marked.locked, signs.draw_lock),
        (marked.moved, signs.draw_moved),
    ):
        own = np.intersect1d(blocks, seen)
        for cell in panel.cells(grid, own[:: len(own) // MOST_SIGNS + 1]):
            sign(painter, cell)
    painter.restore()


def _paint_fill(painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing) -> None:
    palette = np.vstack([drawing.fill, np.zeros((1, 4), dtype=np.uint8)])  # index -1 is clear
    pixels = np.ascontiguousarray(palette[grid.index[panel.seam, ::-1]])
    height, width, _ = pixels.shape
    image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
    ground = QRectF(grid.columns[0] - 0.5, grid.rows[0] - 0.5, len(grid.columns), len(grid.rows))
    painter.drawImage(panel.to_pixels.mapRect(ground), image)


def _paint_blocks(
    painter: QPainter, panel: SeamPanel, grid: SeamGrid, drawing: SeamDrawing, blocks: Ints
) -> None:
    """Paint the corner, the strokes and the label of each of these blocks."""
    if not len(blocks) or panel.cell_size[0] < LEAST_DETAILED:
        return
    font, height = painter.font(), int(np.median(grid.height[blocks]) * panel.cell_size[1])
    font.setPixelSize(int(np.clip(height - 2, *TEXT_PIXELS)))
    painter.setFont(font)
    width_of = QFontMetrics(font).horizontalAdvance
    fills, fill = np.unique(drawing.fill[blocks, :3] // 8 * 8, axis=0, return_inverse=True)
    inks = [text_colour_on(f"#{bytes(each).hex()}") for each in fills]
    for block, cell, shade in zip(
        blocks.tolist(), panel.cells(grid, blocks), fill.ravel().tolist(), strict=True
    ):
        if drawing.corner[block, 3]:
            signs.corner(QColor(*drawing.corner[block].tolist()))(painter, cell)
        if (rejected := drawing.rejected[block]) > MOVED:
            signs.strokes(translucent(inks[shade], 110), rejected > 1 - MOVED)(painter, cell)
        if cell.height() > TEXT_PIXELS[0]:
            fitting = (text for text in drawing.labels(block) if width_of(text) < cell.width() - 1)
            if text := next(fitting, ""):
                painter.setPen(QColor(inks[shade]))
                painter.drawText(cell.adjusted(0, -3, 0, 3), Qt.AlignmentFlag.AlignCenter, text)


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
    name = f"Seam {grid.blocks.seam_names[panel.seam]}"
    named = painter.drawText(title, align.AlignLeft, name)
    font.setBold(False)
    painter.setFont(font)
    painter.setPen(QColor(theme.faint_ink))
    painter.drawText(title.adjusted(named.width() + 8, 0, 0, 0), "columns across, rows up")
    for column in whole_ticks(grid.columns, max(1, int(len(grid.columns) * wide / (2 * line)))):
        x = panel.to_pixels.map(QPointF(column, 0)).x()
        if pixels.left() <= x <= pixels.right():
            painter.drawText(
                QRectF(x - 20, pixels.bottom(), 40, line), align.AlignCenter, str(column)
            )
    for row in whole_ticks(grid.rows, max(1, int(len(grid.rows) * high / line))):
        y = panel.to_pixels.map(QPointF(0, row)).y()
        if pixels.top() + 3 <= y <= pixels.bottom() - 3:
            place = QRectF(pixels.left() - 43, y - line / 2, 40, line)
            painter.drawText(place, align.AlignRight | align.AlignVCenter, str(row))
