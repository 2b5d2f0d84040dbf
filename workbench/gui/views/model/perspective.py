"""The ground, the seams and the pit in perspective."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QCheckBox, QSpinBox, QVBoxLayout

from workbench.arrays import Floats
from workbench.deposit.block_model.pit import project_pit
from workbench.deposit.model import Terrain
from workbench.gui.background import BackgroundWorker
from workbench.gui.colour_scales import Ramp, plain_ramp, rgba
from workbench.gui.theme import SPOIL, seam_colour
from workbench.gui.views.base import View
from workbench.gui.views.map.surfaces import EARTH
from workbench.gui.views.model.canvas import Canvas
from workbench.gui.views.model.scene import Camera, Scene, SceneSurface
from workbench.gui.views.section.advance import advance_of
from workbench.gui.widgets.controls import Choice, button, label
from workbench.gui.widgets.layouts import Grow, control_row, fill
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.service.session import Change
from workbench.study.study import Study

FINAL, PERIOD, UNMINED = STAGES = ("Final pit", "Pit after the month", "Before mining")
ROCK = "#b9b4ab"
CUT_M = 0.01  # surfaces closer than this are the same surface
SEEN_THROUGH = 90  # the ground's opacity, of 255
HINT = "Drag to turn, Shift+drag to move, and the wheel zooms."


class PerspectiveView(View):
    """The page that shows the deposit in three dimensions, at one stage of mining."""

    title = "Perspective"
    watches = Change.PERIOD

    def build(self, layout: QVBoxLayout) -> None:
        self.canvas, self.legend = Canvas(), Legend()
        self.stage, self.see_through = Choice("Stage"), QCheckBox("See through the ground")
        self.stage.offer({stage: stage for stage in STAGES})
        self.exaggeration = QSpinBox(minimum=1, maximum=20, suffix=" ×")
        self.exaggeration.setValue(int(self.canvas.camera.exaggeration))
        self.exaggeration.setAccessibleName("Vertical exaggeration")
        self.exaggeration.valueChanged.connect(
            lambda times: self.canvas.look(replace(self.canvas.camera, exaggeration=times))
        )
        self.remark = label(role="faint", yielding=True)
        self._pit, self._final = BackgroundWorker(self), BackgroundWorker(self)
        for changed in (self.stage.currentIndexChanged, self.see_through.toggled, self._pit.ready):
            changed.connect(self._draw)
        self._final.ready.connect(self._draw)
        row = control_row(self.stage, self.see_through, "Vertical", self.exaggeration)
        fill(row, button("Fit", self._fit), Grow(self.remark))
        fill(layout, row, Grow(self.canvas), self.legend)

    def refresh(self, study: Study, change: Change) -> None:
        if change != Change.PERIOD or self.stage.value == PERIOD:
            self._draw()

    def _fit(self) -> None:
        self.canvas.look(Camera(exaggeration=self.exaggeration.value()))

    def _draw(self) -> None:
        study = self.session.study
        if study is None or (terrain := study.model.terrain) is None:
            return
        pit_m, dump_m = self._surfaces(study, terrain)
        scale = plain_ramp("Ground (m)", terrain.ground_m, EARTH)
        # The final pit has taken all the coal, which is drawn where it lay.
        left_m = terrain.ground_m if self.stage.value == FINAL else pit_m
        seams = _seam_sheets(terrain, left_m)
        top = _top_sheet(terrain, pit_m, dump_m, scale)
        if self.see_through.isChecked():
            top.colours[..., 3] = SEEN_THROUGH
        self.canvas.scene = Scene(terrain.grid, [*seams, top])
        self.canvas.update()
        names = enumerate(study.settings.seam_names)
        keys = [Swatch(f"Seam {name}", seam_colour(index)) for index, name in names]
        self.legend.show_keys(scale, [*keys, Swatch("Cut rock", ROCK), Swatch("Dump", SPOIL)])

    def _surfaces(self, study: Study, terrain: Terrain) -> tuple[Floats, Floats]:
        """Return the elevations on the cells, in m, of the undug ground and of any spoil on it."""
        stage, period, remark = self.stage.value, self.session.focus.period, HINT
        pit_m = dump_m = terrain.ground_m
        if stage == FINAL:
            wall_deg = study.settings.waste.wall_deg
            pit = self._final.ask((terrain, wall_deg), lambda _: project_pit(terrain, wall_deg))
            if pit is None:
                remark = self._final.failure or "Working out the pit…"
            else:
                pit_m = dump_m = pit.floor_m
        elif stage == PERIOD:
            advance = advance_of(study, self._pit)
            if isinstance(advance, str):
                remark = advance
            else:
                pit_m = advance.pit_surface_m(period)
                dump_m = advance.dump_surface_m(period) if study.waste else pit_m
        self.remark.setText(remark)
        return pit_m, dump_m


def _seam_sheets(terrain: Terrain, left_m: Floats) -> list[SceneSurface]:
    """Return the roof of each seam, where it is not above `left_m`."""
    return [
        SceneSurface(
            seam.top_m,
            np.tile(rgba(seam_colour(index)), (*seam.top_m.shape, 1)),
            (seam.share > 0) & (seam.top_m <= left_m + CUT_M),
        )
        for index, seam in enumerate(terrain.seams)
    ]


def _top_sheet(terrain: Terrain, pit_m: Floats, dump_m: Floats, scale: Ramp) -> SceneSurface:
    colours = scale.colours(terrain.ground_m)
    colours[pit_m < terrain.ground_m - CUT_M] = rgba(ROCK)
    for index, seam in enumerate(terrain.seams):
        bared = (seam.share > 0) & (pit_m < seam.top_m + CUT_M)
        left = pit_m > seam.top_m - seam.thickness_m + CUT_M
        colours[bared & left] = rgba(seam_colour(index))
    colours[dump_m > pit_m + CUT_M] = rgba(SPOIL)
    return SceneSurface(np.maximum(dump_m, pit_m), colours, np.ones(pit_m.shape, dtype=bool))
