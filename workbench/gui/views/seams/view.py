"""The plan as a planner draws it: each seam from above, with the month on each block."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout

from workbench.arrays import Ints
from workbench.gui.colour_scales import YEAR_COLOURS, MonthScale
from workbench.gui.views.base import REDRAW_ALL, View
from workbench.gui.views.benches.colourings import colourings
from workbench.gui.views.editing.gestures import BlockGestures
from workbench.gui.views.editing.marked import selected
from workbench.gui.views.editing.send_strip import SendStrip
from workbench.gui.views.run.phrases import selection_text
from workbench.gui.views.seams.canvas import SeamCanvas
from workbench.gui.views.seams.drawing import BY_MONTH, layout_drawing, plan_drawing
from workbench.gui.views.seams.grid import SeamGrid
from workbench.gui.views.seams.signs import SignKey
from workbench.gui.widgets.controls import Choice, button, label, tooltip
from workbench.gui.widgets.layouts import Grow, control_row, fill
from workbench.gui.widgets.legend import Legend
from workbench.service.session import Change
from workbench.study.study import Study

GESTURES = (
    "Click a block, Ctrl+click for more, drag a box, or double-click for a whole working area.\n"
    "Then click a month below, drag the blocks onto one, or type its number. + and − send them a "
    "month later and earlier. A right click lists all the commands.\n"
    "The wheel zooms. Drag with the right button, or use the arrow keys, to pan."
)


class SeamsView(View):
    """The editor's map, in which blocks are selected and sent to months."""

    title = "Plan"
    watches = (
        Change.COLOURING
        | Change.PERIOD
        | Change.SELECTION
        | Change.SKETCH
        | Change.JOB
        | Change.OFFER
        | Change.LAYING_OUT
        | Change.RUN_PERIODS
    )

    def build(self, layout: QVBoxLayout) -> None:
        self.canvas = SeamCanvas(self.context)
        self.gestures = BlockGestures(self.context, self.canvas, self.canvas)
        self.strip = SendStrip(self.context, self.gestures.commands)
        self.legend, self.key = Legend(), SignKey()
        self.seam = Choice("Seams shown", lambda _: self._note_change(Change.COLOURING))
        self.colouring = Choice("Colour by", lambda key: self.session.set_focus(colouring=key))
        self.colouring.setMaximumWidth(130)
        self.hint = label(yielding=True)
        self.hint.setToolTip(tooltip(GESTURES))
        self._looked_for: object = None
        self._fitted = self.canvas.ground
        row = control_row(
            self.seam,
            self.colouring,
            button("Year", self.look_at_year, "Zoom to the ground of the coming twelve months"),
            button("Whole", self.look_at_all, "Show the whole of each seam"),
            Grow(self.hint),
        )
        fill(layout, row, Grow(self.canvas), self.legend, self.key, self.strip)

    def refresh(self, study: Study, change: Change) -> None:
        canvas, session, theme = self.canvas, self.session, self.context.theme
        if canvas.grid is None or canvas.grid.blocks is not study.blocks:
            canvas.grid = SeamGrid(study.blocks)
        if change & (REDRAW_ALL | Change.COLOURING | Change.LAYING_OUT):
            self._offer_choices(study)
        draw = layout_drawing if session.focus.laying_out else plan_drawing
        canvas.drawing = drawing = draw(study, session, theme, self.colouring.value)
        self._follow(study, change)
        canvas.update()
        self.legend.setVisible(not isinstance(drawing.scale, MonthScale))
        self.legend.show_keys(drawing.scale)
        self.key.show_entries(drawing.key(theme))
        self.strip.show_study(study)
        self.hint.setText(selection_text(session))

    def look_at_year(self) -> None:
        if (study := self.session.study) is not None:
            self.canvas.look_at(self._coming_blocks(study))
            self._fitted = self.canvas.ground

    def look_at_all(self) -> None:
        if (study := self.session.study) is not None:
            self.canvas.look_at(np.arange(len(study.blocks)))

    def _follow(self, study: Study, change: Change) -> None:
        """Keep the coming year in sight as the plan is made and accepted, but never for an edit."""
        looked_for = study.blocks, study.accepted, study.plan is None
        is_planning = study.run is None and study.before is None and Change.STUDY in change
        if looked_for != self._looked_for or (is_planning and self.canvas.ground == self._fitted):
            self._looked_for = looked_for
            self.look_at_year()
        elif Change.SELECTION in change:
            chosen = selected(self.session)
            if len(chosen) and not np.isin(study.blocks.seam[chosen], self.canvas.seams).any():
                self.seam.choose(int(study.blocks.seam[chosen[0]]))
            self.canvas.bring_into_sight(chosen)

    def _offer_choices(self, study: Study) -> None:
        names, focus = study.blocks.seam_names, self.session.focus
        seams = {None: "All seams"} | {n: f"Seam {name}" for n, name in enumerate(names)}
        seam = self.seam.offer(seams, self.seam.last_chosen)
        self.seam.setVisible(len(names) > 1)
        self.canvas.seams = np.unique(study.blocks.seam).tolist() if seam is None else [seam]
        titles = {key: each.title for key, each in colourings(study).items()}
        if focus.laying_out:
            titles = {key: title for key, title in titles.items() if key not in BY_MONTH}
        limited = (f"quality:{name}" for name in study.settings.contract.quality)
        wanted = focus.colouring if focus.colouring in titles else next(limited, None)
        self.colouring.offer(titles, wanted)

    def _coming_blocks(self, study: Study) -> Ints:
        """Return the blocks of the twelve months after the accepted ones or, with none, all."""
        digs = (study.longest_plan or study).digs  # also while the forecast is set aside
        is_coming = (digs.period > study.accepted) & (
            digs.period <= study.accepted + len(YEAR_COLOURS)
        )
        return digs.block[is_coming] if is_coming.any() else np.arange(len(study.blocks))
