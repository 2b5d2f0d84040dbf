"""A vertical section along or across the advance, through the selected block."""

import numpy as np
from PySide6.QtCore import QPointF, QSignalBlocker, Qt
from PySide6.QtWidgets import QSpinBox, QVBoxLayout

from workbench.deposit.blocks import Blocks
from workbench.gui.background import BackgroundWorker
from workbench.gui.views.base import REDRAW_ALL, View, pick, point_at
from workbench.gui.views.section.advance import advance_of
from workbench.gui.views.section.cut import SectionLine
from workbench.gui.views.section.drawing import BlockDrawing, SectionDrawing
from workbench.gui.views.section.ground import GroundDrawing
from workbench.gui.views.section.workings import Workings
from workbench.gui.widgets.controls import Choice, button, label
from workbench.gui.widgets.layouts import Grow, control_row, fill
from workbench.gui.widgets.legend import Legend
from workbench.gui.widgets.plot import Plot
from workbench.rounding import round_step
from workbench.service.session import Change
from workbench.study.study import Study

DIRECTIONS = {True: "Along the advance", False: "Across the advance"}
COAL_COLOURS = {False: "Coal by seam", True: "Coal by month"}
EXAGGERATIONS = (1, 2, 5, 10, 20, 50)
VIEW_ASPECT = 2.4  # the usual width of the plot over its height
REACH = 6  # pixels from a block within which it is hit, since a seam can be thin


class SectionView(View):
    """The section, with the choice of its direction, place and vertical exaggeration."""

    title = "Section"
    watches = Change.PERIOD | Change.SELECTION | Change.COLOURING

    def build(self, layout: QVBoxLayout) -> None:
        self.direction = Choice("Direction", self._turn)
        self.exaggeration = Choice("Vertical exaggeration", self._exaggerate)
        self.by_month = Choice("Colour of the coal", lambda _: self._note_change(Change.STUDY))
        self.number, self._noun = QSpinBox(), label(role="faint")
        self.number.setKeyboardTracking(False)
        self.plot, self.legend = Plot(), Legend()
        self.remark = label(role="faint", yielding=True)
        self._caption = label("Vertical exaggeration", "faint")
        self._pit = BackgroundWorker(self)
        self._along, self._numbers = True, {True: 1, False: 1}
        self._blocks: Blocks | None = None
        self._exaggeration: int | None = None  # None until the view is next fitted
        self.drawing: SectionDrawing | None = None
        self.number.valueChanged.connect(self._move)
        self._pit.ready.connect(lambda: self._note_change(Change.STUDY))
        self.plot.hovered.connect(lambda point: point_at(self.context, self._block_at(point)))
        self.plot.cursor_left.connect(lambda: self.session.set_focus(hover=None))
        self.plot.clicked.connect(self._select)
        row = control_row(self.direction, self._noun, self.number, self._caption, self.exaggeration)
        fill(
            row,
            self.by_month,
            button("Fit", self.plot.fit, "Show all of it again"),
            Grow(self.remark),
        )
        fill(layout, row, Grow(self.plot), self.legend)

    def refresh(self, study: Study, change: Change) -> None:
        blocks, selection = study.blocks, self.session.focus.selection
        lines = {True: blocks.row, False: blocks.column}
        if blocks is not self._blocks:
            self._blocks, self._exaggeration = blocks, None
            self._numbers = {along: int(np.median(of)) for along, of in lines.items()}
        if selection and Change.SELECTION in change:
            for along, of in lines.items():
                if self._numbers[along] not in of[list(selection)]:
                    self._numbers[along] = int(of[min(selection)])
        cut = SectionLine(self._along, self._numbers[self._along])
        if self.drawing is None or change & REDRAW_ALL or cut != self.drawing.cut:
            self.direction.offer(DIRECTIONS, cut.along)
            self._noun.setText("Row" if cut.along else "Column")
            with QSignalBlocker(self.number):
                self.number.setRange(lines[cut.along].min(), lines[cut.along].max())
                self.number.setValue(cut.number)
            self.drawing = self._draw(study, cut)
            if self._exaggeration is None:
                self._exaggerate(None)
        keys = self.drawing.show(self.session.focus)
        self.legend.show_keys(self.drawing.scale, keys)

    def _draw(self, study: Study, cut: SectionLine) -> SectionDrawing:
        to_scale = study.model.terrain is not None
        for part in (self._caption, self.exaggeration):
            part.setVisible(to_scale)
        self.by_month.setVisible(to_scale and study.plan is not None)
        if not to_scale:
            self.remark.setText("Not to scale: a block model has no ground.")
            return BlockDrawing(self.plot, self.context.theme, study, cut)
        chosen = self.by_month.offer(COAL_COLOURS, self.by_month.last_chosen)
        by_month = chosen and study.plan is not None
        advance = advance_of(study, self._pit)
        if isinstance(advance, str):
            self.remark.setText(advance)
            return GroundDrawing(self.plot, self.context.theme, study, cut, None, by_month)
        assert study.model.terrain is not None and study.plan is not None
        workings = Workings(advance, study.model.terrain.grid, cut, study.plan.periods)
        self.remark.setText("" if workings.has_dump else "Least stripping: no waste plan yet.")
        return GroundDrawing(self.plot, self.context.theme, study, cut, workings, by_month)

    def _exaggerate(self, times: int | None) -> None:
        """Stretch heights by `times` or, with None, by the most that lets the section fit."""
        assert self.drawing is not None
        whole = self.drawing.whole
        fitting = min(max(whole.width() / whole.height() / VIEW_ASPECT, 1), EXAGGERATIONS[-1])
        self._exaggeration = times or int(round_step(fitting, "down"))
        self.exaggeration.offer({n: f"{n} ×" for n in EXAGGERATIONS}, self._exaggeration)
        self.plot.box.setAspectLocked(
            isinstance(self.drawing, GroundDrawing), 1 / self._exaggeration
        )
        self.plot.fit(whole)

    def _turn(self, along: bool) -> None:
        self._along, self._exaggeration = along, None
        self._note_change(Change.STUDY)

    def _move(self, number: int) -> None:
        self._numbers[self._along] = number
        self._note_change(Change.PERIOD)

    def _block_at(self, point: QPointF) -> int | None:
        self.context.flush()
        reach = REACH * self.plot.pixel_size()[1]
        return self.drawing.block_at(point, reach) if self.drawing else None

    def _select(self, point: QPointF, keys: Qt.KeyboardModifier) -> None:
        pick(self.session, self._block_at(point), keys)
