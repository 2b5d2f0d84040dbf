"""The coal blocks, bench by bench."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QGraphicsRectItem, QVBoxLayout

from workbench.deposit.blocks import Blocks
from workbench.gui.bench_layout import BenchLayout
from workbench.gui.colourings import colourings
from workbench.gui.theme import SELECTED
from workbench.gui.views.base import AFRESH, View
from workbench.gui.widgets.controls import Choice, button, control_row, label
from workbench.gui.widgets.legend import Key, Legend
from workbench.gui.widgets.plot import Plot, whole_ticks
from workbench.gui.wording import describe_block
from workbench.service.session import Change
from workbench.study.state import Study

MOST_RULED = (150, 55)  # columns and rows in view; more, and the lines would hide the colours
BLANK = np.zeros((1, 4), dtype=np.uint8)
NOWHERE = np.zeros(0)


class BenchesView(View):
    title = "Benches"
    watches = Change.BENCH | Change.COLOURING | Change.PERIOD | Change.SELECTION

    def build(self, layout: QVBoxLayout) -> None:
        self.bench, self.colouring = Choice("Bench"), Choice("Colour by")
        self.bench.chosen.connect(lambda bench: self.session.look_at(bench=bench))
        self.colouring.chosen.connect(lambda key: self.session.look_at(colouring=key))
        self.plot, self.legend = Plot(to_scale=True), Legend()
        self.plot.hovered.connect(self._describe)
        self.plot.clicked.connect(self._select)
        self.plot.double_clicked.connect(self._enter_bench)
        fit = button("Fit", self.plot.fit)
        self._hint = label(role="faint", yielding=True)
        self._laid_out: tuple[Blocks, int | None] | None = None
        row = control_row("Bench", self.bench, "Colour by", self.colouring, fit)
        row.addWidget(self._hint, 1)
        layout.addLayout(row)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.legend)

    def refresh(self, study: Study, change: Change) -> None:
        if change & (AFRESH | Change.BENCH):
            self._lay_out(study)
        if change & (AFRESH | Change.BENCH | Change.COLOURING):
            self._colour(study)
        focus, dug = self.session.focus, np.zeros(0, dtype=np.int64)
        if study.plan is not None:
            dug = study.plan.digs.block[study.plan.digs.period == focus.period]
        for line, chosen in ((self._dug, dug), (self._selected, list(focus.selection))):
            x, y = self.cells.outlines(np.array(chosen, dtype=np.int64))
            line.setData(x, y, connect="finite")
        keys = [Key(f"Dug in period {focus.period}", SELECTED, "outline")] if study.plan else []
        if focus.selection:
            keys.append(Key("Selected", self.desk.theme.ink, "outline"))
        self.legend.show_keys(self._scale, keys)

    def _lay_out(self, study: Study) -> None:
        theme, bench = self.desk.theme, self.session.focus.bench
        benches = np.unique(study.blocks.bench).tolist()[::-1]
        self.bench.offer({None: "All"} | {n: str(n) for n in benches}, bench)
        self.cells = BenchLayout(study.blocks, benches if bench is None else [bench])
        self.plot.reset(theme, "Column, along the advance →", "Row")
        self.images: list[Any] = [self.plot.add_image() for _ in self.cells.panels]
        whole = self._draw_frames(study)
        self._number_axes()
        if whole.width() <= MOST_RULED[0] and whole.height() <= MOST_RULED[1]:
            rules = self.cells.outlines(self.cells.shown)
            self.plot.add_line(*rules, theme.panel).opts["antialias"] = False
        self._dug = self.plot.add_line(NOWHERE, NOWHERE, SELECTED, 1 if bench is None else 2)
        self._selected = self.plot.add_line(NOWHERE, NOWHERE, theme.ink, 2.5)
        before, self._laid_out = self._laid_out, (study.blocks, bench)
        if not before or before[0] is not study.blocks or (before[1] is None) != (bench is None):
            margin = whole.height() / 50
            self.plot.fit(whole.adjusted(-margin, -margin, margin, 3.5 * margin))
        hint = "Double-click a bench to enlarge it."
        stacked = "A split cell holds several seams, in order."
        self._hint.setText(hint if len(self.cells.panels) > 1 else stacked * self.cells.stacked)

    def _draw_frames(self, study: Study) -> QRectF:
        theme, whole = self.desk.theme, QRectF()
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
        offered, key = colourings(study), self.session.focus.colouring
        key = key if key in offered else next(iter(offered))
        self.colouring.offer({key: entry.title for key, entry in offered.items()}, key)
        values, self._scale = offered[key].measure(study)
        palette = np.vstack([self._scale.colours(values), BLANK])  # so that index -1 is blank
        for panel, image in zip(self.cells.panels, self.images, strict=True):
            image.setImage(palette[panel.index], autoLevels=False)
            image.setRect(*panel.rect)

    def _describe(self, point: QPointF) -> None:
        self.desk.flush()
        study, block = self.session.study, self.cells.block_at(point.x(), point.y())
        self.session.look_at(hover=block)
        known = study is not None and block is not None
        self.desk.said.emit(describe_block(study.shown, block) if known else "")

    def _select(self, point: QPointF, keys: Qt.KeyboardModifier) -> None:
        block = self.cells.block_at(point.x(), point.y())
        adding = keys & Qt.KeyboardModifier.ControlModifier
        kept = self.session.focus.selection if adding else frozenset()
        self.session.look_at(selection=kept if block is None else kept ^ {block})

    def _enter_bench(self, point: QPointF) -> None:
        hit = [p.bench for p in self.cells.panels if QRectF(*self.cells.frame(p)).contains(point)]
        self.session.look_at(bench=hit[0] if hit and self.session.focus.bench is None else None)
