"""Box-selecting and painting blocks on the benches."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt

from workbench.gui.context import AppContext
from workbench.gui.views.benches.layout import BenchLayout
from workbench.gui.views.run.phrases import periods_of
from workbench.gui.widgets.controls import Choice, button, tooltip
from workbench.gui.widgets.plot import Plot
from workbench.study.runs.bars import Pin, pinned
from workbench.study.runs.run import Run

Keys = Qt.KeyboardModifier
TOOLS = {"pan": "Drag pans", "select": "Drag selects", "paint": "Drag paints"}


class Brush:
    """The tool that selects or pins blocks with a drag of the left button.

    It passes other drags on to the plot, which pans. With Shift, a drag always selects.
    """

    def __init__(self, context: AppContext, plot: Plot) -> None:
        self._context, self._plot = context, plot
        self.cells: BenchLayout | None = None
        self.tool, self.pin = Choice("What a drag does", self._take_tool), Choice("Pin to")
        self.apply = button("Pin selection", self.pin_selection)
        self.tool.setToolTip(tooltip("With Shift, a drag always selects. The middle button pans."))
        self._tool = "pan"
        self._periods: range | None = None
        self._stroke: set[int] = set()
        self._kept: frozenset[int] = frozenset()
        self._pan = plot.box.mouseDragEvent
        plot.box.mouseDragEvent = self._drag

    @property
    def painting(self) -> bool:
        return self._tool == "paint"

    def show_run(self, run: Run | None) -> None:
        """Offer the tools and the pins that suit `run`, or those for no run."""
        periods = periods_of(run) if run else range(0)
        if periods == self._periods:
            return
        if not (periods and self._periods):
            self._take_tool("select" if run else "pan")
        self._periods = periods
        self.tool.offer({k: text for k, text in TOOLS.items() if run or k != "paint"}, self._tool)
        pins: dict[Pin, str] = {period: f"Month {period}" for period in periods}
        pins |= {"reject": "Reject", "free": "Unpinned"}
        self.pin.offer(pins)
        self.pin.setVisible(run is not None)
        self.apply.setVisible(run is not None)

    def pin_selection(self) -> None:
        self.paint(set(self._context.session.focus.selection))

    def paint(self, blocks: set[int], final: bool = True) -> None:
        """Pin blocks as the list says. Without `final`, only preview the new frames."""
        study, runs = self._context.session.study, self._context.runs
        if study is None or study.run is None:
            return
        pin = self.pin.value
        frames = pinned(study, study.run, np.array(sorted(blocks), dtype=np.int64), pin)
        if final:
            runs.set_frames("unpinning blocks" if pin == "free" else "pinning blocks", frames)
        else:
            runs.sketch(frames)

    def _take_tool(self, tool: str) -> None:
        self._tool = tool
        shape = Qt.CursorShape.CrossCursor if self.painting else Qt.CursorShape.ArrowCursor
        self._plot.canvas.viewport().setCursor(shape)

    def _drag(self, event: Any, axis: int | None = None) -> None:
        if event.isStart():
            tool = "select" if Keys.ShiftModifier in event.modifiers() else self._tool
            ours = event.button() == Qt.MouseButton.LeftButton and axis is None
            self._drag_tool, self._stroke = tool if ours else "pan", set()
            adding = Keys.ControlModifier in event.modifiers()
            self._kept = self._context.session.focus.selection if adding else frozenset()
            self._from = self._plot.box.mapSceneToView(event.buttonDownScenePos())
        if self._drag_tool == "pan" or self.cells is None:
            self._pan(event, axis)
            return
        event.accept()
        point = self._plot.box.mapSceneToView(event.scenePos())
        if self._drag_tool == "select":
            self._box(self.cells, point, event)
        else:
            self._stroke |= self.cells.blocks_along(self._from.toTuple(), point.toTuple())
            self._from = point
            self.paint(self._stroke, final=event.isFinish())

    def _box(self, cells: BenchLayout, point: QPointF, event: Any) -> None:
        box = QRectF(self._from, point).normalized()
        self._plot.box.updateScaleBox(event.buttonDownPos(), event.pos())
        self._plot.box.rbScaleBox.setVisible(not event.isFinish())
        inside = cells.blocks_in(box.left(), box.top(), box.right(), box.bottom())
        self._context.session.set_focus(selection=self._kept | set(inside.tolist()))
