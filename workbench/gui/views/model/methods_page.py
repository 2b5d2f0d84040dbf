"""The leave-one-out errors of every method, side by side."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QGridLayout, QVBoxLayout

from workbench.gui.context import Steps
from workbench.gui.views.model.page import VariablePage
from workbench.gui.widgets.controls import button, label
from workbench.gui.widgets.layouts import Grow, fill, side_by_side
from workbench.gui.widgets.plot import Plot
from workbench.settings.gridding import METHODS

if TYPE_CHECKING:
    from workbench.deposit.gridding.cross_validation import CrossValidation
    from workbench.study.gridding import GriddedVariable

HEADINGS = {
    "Root mean square error": "The usual error at a hole left out, with large ones counting more.",
    "Mean absolute error": "How far the estimate at a hole left out is from its value, on average.",
    "Bias": "The mean error with its sign. Above 0, the method estimates too high.",
    "Worst": "The largest error at any hole.",
}
BUTTON_WIDTH = 60  # pixels, so that "Use" is as wide as "In use"
LEAST_PLOT_SIZE = (40, 60)  # pixels, so that the row of plots does not widen the window


class MethodsPage(VariablePage):
    """The page that compares the gridding methods, and lets the planner choose one."""

    title = "Methods"

    def build(self, layout: QVBoxLayout) -> Steps:
        self.trials: list[CrossValidation] | None = None
        self.plots: list[Plot] = []
        for _ in METHODS:
            self.plots.append(Plot())
            yield
        self.figures = [[label() for _ in HEADINGS] for _ in METHODS]
        self.buttons = [button("Use", partial(self._use, row)) for row in range(len(METHODS))]
        table = QGridLayout()
        table.setContentsMargins(10, 4, 10, 4)
        table.setHorizontalSpacing(18)
        table.setVerticalSpacing(1)
        right = Qt.AlignmentFlag.AlignRight
        for column, heading in enumerate(HEADINGS, start=1):
            table.addWidget(label(heading, "faint", tip=HEADINGS[heading]), 0, column, right)
        for row, method in enumerate(METHODS):
            table.addWidget(label(method.capitalize()), row + 1, 0)
            for column, cell in enumerate(self.figures[row], start=1):
                table.addWidget(cell, row + 1, column, right)
            self.buttons[row].setAccessibleName(f"Use {method}")
            self.buttons[row].setMinimumWidth(BUTTON_WIDTH)
            table.addWidget(self.buttons[row], row + 1, len(HEADINGS) + 1)
            self.plots[row].box.setMouseEnabled(False, False)
            self.plots[row].setMinimumSize(*LEAST_PLOT_SIZE)
        table.setColumnStretch(len(HEADINGS) + 2, 1)
        fill(layout, table, Grow(side_by_side(*map(Grow, self.plots))))

    def draw(self, variable: "GriddedVariable") -> str:
        from workbench.deposit.gridding import cross_validation

        sampled, count = variable.sampled, len(variable.sampled.values)
        compare = partial(cross_validation.compare_methods, sampled)
        self.trials = self.work.ask(variable, compare) if count > 1 else None
        for row, method in enumerate(METHODS):
            in_use = method == sampled.gridding.method
            self.buttons[row].setText("In use" if in_use else "Use")
            self.buttons[row].setEnabled(not in_use)
            y_title = "" if row else "Estimated"
            self.plots[row].reset(self.context.theme, method.capitalize(), y_title)
            for cell in self.figures[row]:
                cell.setText("–")
        if count < 2:
            return "Only one hole gives this variable, so none can be left out."
        if self.trials is None:
            return self.work.failure or f"Estimating each of {count:,} holes from the others…"
        self._fill(variable, self.trials)
        best = min(self.trials, key=lambda trial: trial.root_mean_square).gridding.method
        is_few = count <= cross_validation.MOST_LEFT_OUT_SINGLY
        out = "singly" if is_few else f"in {cross_validation.FOLDS} groups"
        return (
            f"{count:,} holes, left out {out} and estimated from the rest. The least error is by "
            f"{best}. The plots show estimates against measured values."
        )

    def _fill(self, variable: "GriddedVariable", trials: "list[CrossValidation]") -> None:
        values, theme = variable.sampled.values, self.context.theme
        every = np.concatenate([values, *(values + trial.errors for trial in trials)])
        ends = np.array([every.min(), every.max()]) + (np.ptp(every) / 20 or 1) * np.array([-1, 1])
        decimals = int(np.clip(3 - np.floor(np.log10(trials[0].root_mean_square or 1)), 0, 6))
        for trial, cells, plot in zip(trials, self.figures, self.plots, strict=True):
            errors = trial.errors
            found = trial.root_mean_square, abs(errors).mean(), errors.mean(), abs(errors).max()
            for cell, value in zip(cells, found, strict=True):
                cell.setText(f"{value:z,.{decimals}f}")
            plot.add_line(ends, ends, theme.line)
            plot.add_dots(values, values + errors, size=4, pen=None, brush=theme.accent + "b0")
            plot.fit(QRectF(ends[0], ends[0], np.ptp(ends), np.ptp(ends)))

    def _use(self, row: int) -> None:
        from workbench.deposit.gridding.cross_validation import with_method

        if self.variable is not None:
            self.proposed.emit(with_method(self.variable.sampled.gridding, METHODS[row]))
