"""The coal blocks, bench by bench."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRect, QRectF
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QCheckBox, QGraphicsRectItem, QVBoxLayout

from workbench.arrays import Ints
from workbench.deposit.blocks import Blocks
from workbench.gui.colour_scales import MonthScale
from workbench.gui.context import Steps
from workbench.gui.theme import Theme
from workbench.gui.views.base import REDRAW_ALL, View, point_at
from workbench.gui.views.benches.colourings import colourings
from workbench.gui.views.benches.layout import BenchLayout
from workbench.gui.views.benches.marks import BlockMarks
from workbench.gui.views.editing.gestures import BlockGestures
from workbench.gui.views.editing.marked import standing_before
from workbench.gui.views.editing.send_strip import SendStrip
from workbench.gui.widgets.controls import Choice, button, label
from workbench.gui.widgets.layouts import Grow, control_row, fill
from workbench.gui.widgets.legend import Legend
from workbench.gui.widgets.plot import Plot, whole_ticks
from workbench.service.session import Change
from workbench.study.runs.coal_in_reach import in_run
from workbench.study.study import Study

MOST_RULED = (150, 55)  # columns and rows in view; more, and the lines would hide the colours
MINED_ALPHA = 70  # blocks that are dug before the months being steered are faded
FOCUS_CHANGES = Change.BENCH | Change.COLOURING | Change.PERIOD | Change.SELECTION
BLANK = np.zeros((1, 4), dtype=np.uint8)


@dataclass(frozen=True)
class _Arrangement:
    """All that decides where blocks are drawn. While it holds, only colours and marks change."""

    blocks: Blocks
    benches: tuple[int, ...]
    columns: range | None
    theme: Theme

    @property
    def extent(self) -> object:
        """What must stay the same for the planner's zoom to be kept."""
        return self.blocks, len(self.benches), self.columns


class BenchesView(View):
    """The plan view of the blocks of every bench, or of one."""

    title = "Benches"
    watches = FOCUS_CHANGES | Change.SKETCH | Change.JOB | Change.OFFER | Change.LAYING_OUT

    def build(self, layout: QVBoxLayout) -> None:
        self.bench = Choice("Bench", lambda bench: self.session.set_focus(bench=bench))
        self.colouring = Choice("Colour by", lambda key: self.session.set_focus(colouring=key))
        self.plot, self.legend = Plot(to_scale=True), Legend()
        self.plot.hovered.connect(self._describe)
        self.gestures = BlockGestures(self.context, self.plot.canvas.viewport(), self)
        self.plot.canvas.installEventFilter(self.gestures)  # it, not its viewport, gets the keys
        self.strip = SendStrip(self.context, self.gestures.commands)
        self.run_only = QCheckBox("Coming months")
        self.run_only.setToolTip("Show only the columns that the timeline's months dig")
        self.run_only.clicked.connect(lambda: self._note_change(Change.BENCH))
        self._hint = label(role="faint", yielding=True)
        self._arrangement: _Arrangement | None = None
        row = control_row(
            self.bench,
            "Colour",
            self.colouring,
            button("Fit", self.plot.fit, "Show all of it again"),
        )
        fill(row, self.run_only, Grow(self._hint))
        fill(layout, row, Grow(self.plot), self.legend, self.strip)
        self._follows_period = False

    def refresh(self, study: Study, change: Change) -> Steps:
        if change & (REDRAW_ALL | Change.BENCH):
            is_first = self._arrangement is None
            for _ in self._lay_out(study, self._arrange(study)):
                if is_first:  # which is the slowest; later, a pause would show as a blink
                    yield
        follows = Change.PERIOD if self._follows_period else Change.NOTHING
        if change & (REDRAW_ALL | Change.BENCH | Change.COLOURING | Change.LAYING_OUT | follows):
            self._colour(study)
        self.strip.show_study(study)
        self.legend.show_keys(self._scale, self.marks.draw(study, self.session))

    def _arrange(self, study: Study) -> _Arrangement:
        """Return what to lay out: the whole mine or the coming months' columns and the next."""
        blocks, bench, columns = study.blocks, self.session.focus.bench, None
        held = np.ones(len(blocks), dtype=bool)
        run = self.session.run_in_view if self.run_only.isChecked() else None
        if run and (own := in_run(study, run)).any():
            columns = range(int(blocks.column[own].min()), int(blocks.column[own].max()) + 2)
            held = (blocks.column >= columns[0]) & (blocks.column <= columns[-1])
        benches = np.unique(blocks.bench[held]).tolist()[::-1]
        titles = {None: "All benches"} | {n: f"Bench {n}" for n in benches}
        bench = self.bench.offer(titles, bench)
        return _Arrangement(
            blocks, (bench,) if bench else tuple(benches), columns, self.context.theme
        )

    def _lay_out(self, study: Study, scene: _Arrangement) -> Steps:
        before = self._arrangement
        if scene == before:
            return
        theme, alone = scene.theme, len(scene.benches) == 1
        self.cells = BenchLayout(scene.blocks, scene.benches, scene.columns)
        yield
        self.plot.reset(theme, "Column, along the advance →", "Row")
        self.images: list[Any] = [self.plot.add_image() for _ in self.cells.panels]
        yield
        whole = self._draw_frames(study)
        yield
        self._number_axes()
        if whole.width() <= MOST_RULED[0] and whole.height() <= MOST_RULED[1]:
            rules = self.cells.outlines(self.cells.shown)
            self.plot.add_line(*rules, theme.panel).opts["antialias"] = False
        self.marks = BlockMarks(self.plot, self.cells, theme, alone or scene.columns is not None)
        if before is None or before.extent != scene.extent:
            self.plot.box.setAspectLocked(alone and scene.columns is None)
            padding = whole.height() / 50
            self.plot.fit(whole.adjusted(-padding, -padding, padding, 3.5 * padding))
        stacked = "A split cell holds several seams, in order." if self.cells.stacked else ""
        hint = stacked if alone else "Double-click a bench to enlarge it."
        self._hint.setText(hint if scene.columns is None else "")
        self._arrangement = scene
        yield

    def _draw_frames(self, study: Study) -> QRectF:
        theme, whole = self.context.theme, QRectF()
        for panel in self.cells.panels:
            rect = QRectF(*self.cells.frame(panel))
            frame = QGraphicsRectItem(rect)
            frame.setPen(QPen(QColor(theme.line), 0))
            frame.setBrush(QColor(theme.panel))
            self.plot.add(frame)
            caption = f"Bench {panel.bench}"
            if study.model.terrain is not None:
                grid = study.model.terrain.grid
                caption += f" · {grid.base_m + (panel.bench - 1) * grid.bench_m:g} m"
            self.plot.add_text(caption, rect.left(), rect.bottom(), theme.ink, anchor=(0, 1))
            whole |= rect
        return whole

    def _number_axes(self) -> None:
        for side, axis, numbers, most in (
            ("bottom", 0, self.cells.columns, 20),
            ("left", 1, self.cells.rows, 14),
        ):
            shifts = {panel.shift[axis] for panel in self.cells.panels}
            ticks = whole_ticks(numbers, max(2, most // len(shifts)))
            self.plot.axis(side).setTicks([[(n + by, str(n)) for by in shifts for n in ticks]])

    def _colour(self, study: Study) -> None:
        offered = colourings(study, self.session.focus.period, self.context.theme)
        titles = {key: entry.title for key, entry in offered.items()}
        key = self.colouring.offer(titles, self.session.focus.colouring)
        self._follows_period = offered[key].follows_period
        values, self._scale = offered[key].measure(study)
        palette = np.vstack([self._scale.colours(values), BLANK])  # so that index -1 is blank
        if not isinstance(self._scale, MonthScale) or self.session.focus.laying_out:
            month = self.session.focus.laying_out or study.accepted + 1
            palette[np.flatnonzero(~standing_before(study, month)), 3] = MINED_ALPHA
        for panel, image in zip(self.cells.panels, self.images, strict=True):
            image.setImage(palette[panel.index], autoLevels=False)
            image.setRect(*panel.rect)

    def _describe(self, point: QPointF) -> None:
        self.context.flush()
        point_at(self.context, self.cells.block_at(point.x(), point.y()))

    def _in_plot(self, pixel: QPoint) -> QPointF:
        return QPointF(self.plot.box.mapSceneToView(self.plot.canvas.mapToScene(pixel)))

    def block_at(self, point: QPoint) -> int | None:
        place = self._in_plot(point)
        is_seen = self.plot.box.viewRect().contains(place)
        return self.cells.block_at(place.x(), place.y()) if is_seen else None

    def blocks_in(self, box: QRect) -> Ints:
        ground = QRectF(self._in_plot(box.topLeft()), self._in_plot(box.bottomRight())).normalized()
        return self.cells.blocks_in(ground.left(), ground.top(), ground.right(), ground.bottom())

    def pan(self, by: QPoint) -> None:
        self.plot.box.translateBy(self._in_plot(QPoint()) - self._in_plot(by))

    def take_double_click(self, point: QPoint) -> bool:
        """Enlarge one of several benches or, beside the blocks of a single one, show them all."""
        panels, place = self.cells.panels, self._in_plot(point)
        if len(panels) == 1 and self.block_at(point) is not None:
            return False
        hit = [each.bench for each in panels if QRectF(*self.cells.frame(each)).contains(place)]
        self.session.set_focus(bench=hit[0] if hit and len(panels) > 1 else None)
        return True
