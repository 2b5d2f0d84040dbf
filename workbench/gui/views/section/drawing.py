"""What both kinds of section share, and the section of a ready block model."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF

from workbench.arrays import Bools, Floats
from workbench.gui.colour_scales import Scale
from workbench.gui.theme import SELECTED, Theme
from workbench.gui.views.benches.colourings import TRACE, colourings, share_gone
from workbench.gui.views.section.cut import SectionLine
from workbench.gui.widgets.legend import Swatch
from workbench.gui.widgets.plot import Plot, rings, whole_ticks
from workbench.service.focus import Focus
from workbench.study.study import Study

MINED_FADE = 215  # the opacity, of 255, that a block has lost once it is all dug


class SectionDrawing:
    """A section on a plot. A subclass draws fixed parts when made, and the rest in `show`."""

    boxes: Floats  # left, bottom, right and top × the blocks in the cut
    whole: QRectF
    scale: Scale | None = None

    def __init__(self, plot: Plot, theme: Theme, study: Study, cut: SectionLine) -> None:
        self.plot, self.theme, self.study, self.cut = plot, theme, study, cut
        self.blocks = cut.blocks_in(study.blocks)

    def show(self, focus: Focus) -> list[Swatch]:
        """Draw what depends on the period and the selection, and return the legend entries."""
        raise NotImplementedError

    def block_at(self, point: QPointF, reach: float) -> int | None:
        """Return the nearest block above or below `point`, if one is within `reach` of it."""
        left, bottom, right, top = self.boxes
        away = np.maximum(bottom - point.y(), point.y() - top)
        near = np.flatnonzero((left <= point.x()) & (point.x() < right) & (away <= reach))
        return int(self.blocks[near[away[near].argmin()]]) if near.size else None

    def add_outline(self, colour: str, width: float) -> pg.PlotCurveItem:
        """Return a new, empty line that lies over the rest of the section."""
        line = self.plot.add_empty_line(colour, width)
        line.setZValue(3)
        return line

    def outline(self, line: pg.PlotCurveItem, chosen: Bools) -> None:
        """Make `line` run round the chosen ones of the section's blocks."""
        line.setData(*rings(*self.boxes[:, chosen]), connect="finite")

    def outline_selection(self, line: pg.PlotCurveItem, focus: Focus) -> list[Swatch]:
        """Make `line` run round the selected blocks, and return any legend entry for it."""
        chosen = np.isin(self.blocks, list(focus.selection))
        self.outline(line, chosen)
        return [Swatch("Selected", self.theme.ink, "outline")] if chosen.any() else []


class BlockDrawing(SectionDrawing):
    """A section of blocks, coloured as in the Benches view, which fade as they are dug."""

    def __init__(self, plot: Plot, theme: Theme, study: Study, cut: SectionLine) -> None:
        super().__init__(plot, theme, study, cut)
        blocks = study.blocks
        plot.reset(theme, "Column, along the advance →" if cut.along else "Row", "Bench")
        steps = cut.steps(blocks)
        step, bench, seam = (of[self.blocks] for of in (steps, blocks.bench, blocks.seam))
        together = (step[:, None] == step) & (bench[:, None] == bench)
        stack, level = together.sum(axis=1), (together & (seam > seam[:, None])).sum(axis=1)
        bottom = bench - 0.5 + level / stack
        self.boxes = np.array([step - 0.5, bottom, step + 0.5, bottom + 1 / stack])
        corner = QPointF(steps.min() - 1, blocks.bench.min() - 1)
        self.whole = QRectF(corner, QPointF(steps.max() + 1, blocks.bench.max() + 1))
        for side, numbers in (("bottom", steps), ("left", blocks.bench)):
            ticks = whole_ticks(range(numbers.min(), numbers.max() + 1), 16)
            plot.axis(side).setTicks([[(n, str(n)) for n in ticks]])
        corners = dict(zip(("x0", "y0", "x1", "y1"), self.boxes, strict=True))
        self._bars = pg.BarGraphItem(**corners, pen=theme.line) if len(step) else None
        if self._bars is not None:
            plot.add(self._bars)
        self._dug, self._selected = self.add_outline(SELECTED, 2), self.add_outline(theme.ink, 2.5)

    def show(self, focus: Focus) -> list[Swatch]:
        offered = colourings(self.study, focus.period, self.theme)
        colouring = offered.get(focus.colouring) or next(iter(offered.values()))
        values, self.scale = colouring.measure(self.study)
        before, gone = (share_gone(self.study, focus.period - n)[self.blocks] for n in (1, 0))
        colours = self.scale.colours(values[self.blocks])
        dug = Swatch(f"Dug in month {focus.period}", SELECTED, "outline")
        keys = [dug] if self.study.plan else []
        if not colouring.follows_period:
            colours[:, 3] = 255 - MINED_FADE * gone
            keys.append(Swatch("Faint: mined out", self.theme.line))
        if self._bars is not None:
            self._bars.setOpts(brushes=[pg.mkBrush(*colour) for colour in colours.tolist()])
        self.outline(self._dug, gone > before + TRACE)
        return keys + self.outline_selection(self._selected, focus)
