"""A variable's variogram, and the model that kriging uses."""

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from workbench.arrays import Floats
from workbench.gui.views.model.page import VariablePage
from workbench.gui.views.model.variogram_form import VariogramForm, number_box, show_number
from workbench.gui.widgets.controls import Choice, button, tooltip
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill, side_by_side
from workbench.gui.widgets.plot import Plot
from workbench.settings.gridding import Variogram

if TYPE_CHECKING:
    from workbench.deposit.gridding.variogram import ExperimentalVariogram
    from workbench.study.gridding import GriddedVariable

DIRECTIONS = {None: "All", 0: "North", 45: "North-east", 90: "East", 135: "South-east"}
FEW_PAIRS = 30  # a point from fewer pairs of holes is too uncertain to trust


class VariogramPage(VariablePage):
    """The page that plots a variogram, and lets the planner adjust its model."""

    title = "Variogram"

    def build(self, layout: QVBoxLayout) -> None:
        self.model = Variogram(partial_sill=1, range_m=1)
        self.lags: ExperimentalVariogram | None = None
        self._drawn: GriddedVariable | None = None
        self._scale = 1.0  # from the model's semivariances to the plot's
        self.direction, self.logarithms = Choice("Direction"), QCheckBox("Logarithms of the values")
        self.direction.offer(DIRECTIONS)
        self.lag = number_box("Lag (m)", 0.001, 1e7)
        self.lag.setToolTip(tooltip("Pairs of holes are grouped by distance, in steps of this."))
        for changed in (self.direction.currentIndexChanged, self.logarithms.toggled):
            changed.connect(self.redraw)
        self.lag.valueChanged.connect(self.redraw)
        self.plot, self.form = Plot(), VariogramForm()
        self.form.edited.connect(lambda name, value: self._adjust(**{name: value}))
        self.fit_button = button("Fit to the points", self._fit)
        self.use_button = button("Krige with it", self._use)
        self.form.rows.addRow(self.fit_button, self.use_button)
        self.risk_button = button(
            "Use for the risk", lambda: self._state(self.model), "Keep the method of gridding"
        )
        self.automatic_button = button(
            "Automatic", lambda: self._state(None), "Let Haulback fit the variogram again"
        )
        self.form.rows.addRow(self.automatic_button, self.risk_button)
        row = control_row("Direction", self.direction, "Lag (m)", self.lag, self.logarithms, SPACE)
        fill(layout, row, Grow(side_by_side(Grow(self.plot), self.form)))

    def draw(self, variable: "GriddedVariable") -> str:
        from workbench.deposit.gridding.variogram import usual_lag_m

        sampled = variable.sampled
        if variable is not self._drawn:
            self._drawn, self.model = variable, variable.variogram
            if variable.of_risk is not None and sampled.gridding.method != "kriging":
                self.model = variable.of_risk
            show_number(self.lag, lag_m := usual_lag_m(sampled.points), max(lag_m, 1))
        self.form.show_model(self.model)
        in_use = sampled.gridding.method == "kriging" and self.model == variable.variogram
        self.use_button.setEnabled(not in_use)
        self.risk_button.setEnabled(variable.of_risk not in (None, self.model))
        self.automatic_button.setEnabled(sampled.gridding.variogram is not None)
        is_stretched = self.direction.value is None and self.model.ratio < 1
        distance = "Distance, stretched to the model's direction" if is_stretched else "Distance"
        self.plot.reset(self.context.theme, f"{distance} (m)", "Semivariance")
        self.fit_button.setEnabled(False)
        if self.logarithms.isChecked() and sampled.values.min() <= 0:
            return "Some values are zero or less, and have no logarithm."
        values = np.log(sampled.values) if self.logarithms.isChecked() else sampled.values
        self._scale = float(values.var() / sampled.values.var()) if np.ptp(values) else 1.0
        self.lags = self._lags(variable, values, self.model if is_stretched else None)
        if self.lags is None:
            return self.work.failure or "Pairing the holes…"
        if not len(self.lags.pairs):
            return "No two holes are this close. Try a longer lag, or all directions."
        self._plot(self.lags, float(values.var()), variable.of_risk)
        return self._describe(variable, in_use)

    def _model_azimuth(self) -> float:
        """Return the direction in which the model is drawn and fitted, in degrees."""
        return float(self.model.azimuth if self.direction.value is None else self.direction.value)

    def _lags(
        self, variable: "GriddedVariable", values: Floats, frame: Variogram | None
    ) -> "ExperimentalVariogram | None":
        from workbench.deposit.gridding.variogram import experimental

        of, lag_m, azimuth = variable.sampled, self.lag.value(), self.direction.value
        anisotropy = frame and (frame.azimuth, frame.ratio)
        lags: ExperimentalVariogram | None = self.work.ask(
            (variable, self.logarithms.isChecked(), lag_m, azimuth, anisotropy),
            lambda _: experimental(
                of.points, values, lag_m, azimuth=azimuth, faults=of.faults, frame=frame
            ),
        )
        return lags

    def _plot(
        self, lags: "ExperimentalVariogram", variance: float, of_risk: Variogram | None
    ) -> None:
        from workbench.deposit.gridding.variogram import LEAST_LAGS, semivariance

        theme = self.context.theme
        far_m = np.linspace(0, 1.06 * lags.distance_m[-1], 200)
        curve = self._scale * semivariance(self.model, far_m, self._model_azimuth())
        self.plot.add_line(far_m, np.full_like(far_m, variance), theme.faint_ink, dashed=True)
        self.plot.add_line(far_m, curve, theme.caution, 2)
        if of_risk is not None and of_risk != self.model:
            other = self._scale * semivariance(of_risk, far_m, self._model_azimuth())
            self.plot.add_line(far_m, other, theme.accent)
        fills = [pg.mkBrush(theme.accent if n >= FEW_PAIRS else theme.paper) for n in lags.pairs]
        self.plot.add_dots(
            lags.distance_m, lags.semivariance, size=8, pen=theme.accent, brush=fills
        )
        for pairs, x, y in zip(lags.pairs, lags.distance_m, lags.semivariance, strict=True):
            self.plot.add_text(f"{pairs:,}", x, y, theme.faint_ink, anchor=(0.5, 1.3))
        top = max(lags.semivariance.max(), curve.max(), variance) or 1
        self.plot.fit(QRectF(0, 0, far_m[-1], 1.15 * top))
        self.fit_button.setEnabled(len(lags.pairs) >= LEAST_LAGS)

    def _describe(self, variable: "GriddedVariable", in_use: bool) -> str:
        how = variable.sampled.gridding
        state = "Kriging uses this model." if in_use else "This model is not in use."
        if how.method != "kriging":
            state = f"The grid is by {how.method}, which needs no model."
        if variable.of_risk == self.model:
            state += " The risk uses this one."
        elif variable.of_risk is not None:
            state += " The risk uses the thin blue one."
        scaled = " The model is scaled to the logarithms." if self.logarithms.isChecked() else ""
        return (
            f"Figures count the pairs; hollow points have under {FEW_PAIRS}. The dashed line is "
            f"the variance. {state}{scaled}"
        )

    def _adjust(self, **fields: object) -> None:
        self.model = self.model.model_copy(update=fields)
        self.redraw()

    def _fit(self) -> None:
        """Fit the nugget, sill and range to the points, keeping the shape and the anisotropy."""
        from workbench.deposit.gridding.variogram import fit_model, in_ranges

        model = self.model
        if self.lags is None or (fitted := fit_model(self.lags, (model.shape,))) is None:
            return
        angle = np.radians(self._model_azimuth())
        one_metre = np.array([np.sin(angle), np.cos(angle)])
        stretch = model.range_m * np.hypot(*in_ranges(model, one_metre))
        self._adjust(
            nugget=fitted.nugget / self._scale,
            partial_sill=fitted.partial_sill / self._scale,
            range_m=float(fitted.range_m * stretch),
        )

    def _state(self, model: Variogram | None) -> None:
        """Propose this variogram or, with None, a fitted one, and leave the method as it is."""
        if self.variable is not None:
            how = self.variable.sampled.gridding
            self.proposed.emit(how.model_copy(update={"variogram": model}))

    def _use(self) -> None:
        from workbench.deposit.gridding.cross_validation import with_method

        if self.variable is not None:
            how = with_method(self.variable.sampled.gridding, "kriging")
            self.proposed.emit(how.model_copy(update={"variogram": self.model}))
