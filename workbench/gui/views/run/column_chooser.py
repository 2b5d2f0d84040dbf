"""Choosing the columns of a run, with what they hold."""

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QGridLayout, QPushButton, QSpinBox, QWidget

from workbench.arrays import Bools
from workbench.gui.context import AppContext
from workbench.gui.views.run.phrases import count
from workbench.gui.widgets.cell_table import CellTable, number
from workbench.gui.widgets.controls import Choice, label, paragraph
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, tight_column
from workbench.gui.wording import quality_title
from workbench.study.runs import coal_in_reach
from workbench.study.runs.run import ColumnRanges
from workbench.study.study import Study

MOST_PERIODS = 36  # of a run; a longer one is better left to the forecast
LEAST_TABLE_HEIGHT = 160  # pixels; in a low dock the page scrolls
GROUPS = {"seam": "Seam", "column": "Seam and column", "bench": "Seam and bench"}


class ColumnChooser(QWidget):
    """The page that chooses a run's columns and its number of periods.

    The figures follow the boxes at once. The run changes only when the button is pressed.
    """

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._given: object = None
        self.ends: list[tuple[QSpinBox, QSpinBox]] = []
        self._seams = QGridLayout()
        self._seams.setContentsMargins(8, 6, 8, 2)
        self._seams.setSpacing(6)
        self.periods = QSpinBox(minimum=2, maximum=MOST_PERIODS)
        self.periods.setAccessibleName("Months in the run")
        self.periods.valueChanged.connect(self._propose_columns)
        self.start = QPushButton()
        self.start.clicked.connect(lambda: context.runs.start(self.columns, self.periods.value()))
        self.totals, self.table = paragraph(padding=8), CellTable("The coal of the run's columns")
        self.group = Choice("Group by", lambda _: self._measure())
        self.group.offer(GROUPS, "column")
        start_row = control_row("Months", self.periods, self.start, SPACE, "By", self.group)
        self.table.setMinimumHeight(LEAST_TABLE_HEIGHT)
        tight_column(self, start_row, self._seams, self.totals, Grow(self.table))

    @property
    def columns(self) -> ColumnRanges:
        """The first and last column that the boxes give for each seam."""
        return tuple((first.value(), last.value()) for first, last in self.ends)

    def show_study(self, study: Study) -> None:
        """Show the run's columns, or the proposed ones. A solve leaves the boxes alone."""
        run = study.run
        if run is None:
            columns, periods = coal_in_reach.next_columns(study), coal_in_reach.RUN_PERIODS
        else:
            columns = coal_in_reach.columns_of(study, coal_in_reach.in_run(study, run))
            periods = run.periods
        self.start.setText("Allocate frames afresh" if run else "Start the run")
        given = study.blocks, study.accepted, columns, periods
        if given != self._given:
            self._given = given
            self._offer(study, columns)
            with QSignalBlocker(self.periods):
                self.periods.setValue(periods)
        self._measure()

    def _propose_columns(self, periods: int) -> None:
        """Put as many columns in the boxes as so many periods need."""
        if (study := self._context.session.study) is not None:
            self._offer(study, coal_in_reach.next_columns(study, periods))
            self._measure()

    def _offer(self, study: Study, columns: ColumnRanges) -> None:
        while (item := self._seams.takeAt(0)) is not None:
            if (widget := item.widget()) is not None:
                widget.hide()
                widget.deleteLater()
        self.ends = []
        most = int(study.blocks.column.max())
        for row, (seam, ends) in enumerate(zip(study.blocks.seam_names, columns, strict=True)):
            least = min(int(study.blocks.column.min()) - 1, *ends)
            boxes = QSpinBox(), QSpinBox()
            for place, word in enumerate(("from", "to")):
                box, value = boxes[place], ends[place]
                box.setRange(least, max(most, value))
                box.setValue(value)
                box.setAccessibleName(f"Seam {seam}, {word} column")
                box.valueChanged.connect(self._choose)
                self._seams.addWidget(label(f"{word} column", "faint"), row, 1 + 2 * place)
                self._seams.addWidget(box, row, 2 + 2 * place)
            self._seams.addWidget(label(f"Seam {seam}", yielding=True), row, 0)
            self.ends.append(boxes)
        self._seams.setColumnStretch(0, 1)

    def _choose(self) -> None:
        chosen = np.flatnonzero(self._measure())
        self._context.session.set_focus(selection=frozenset(chosen.tolist()))

    def _measure(self) -> Bools:
        study = self._context.session.study
        assert study is not None
        chosen = coal_in_reach.in_columns(study, self.columns)
        self.start.setEnabled(bool(chosen.any()))
        self.totals.setText(_totals(study, chosen))
        self.table.show_rows(*_breakdown(study, chosen, self.group.value))
        return chosen


def _totals(study: Study, chosen: Bools) -> str:
    if not chosen.any():
        return "These columns hold no coal that is still to be dug."
    supply = coal_in_reach.supply(study, chosen)
    return (
        f"{count(int(chosen.sum()), 'block')}, {supply.coal.clean_t[0]:,.0f} clean t, of which "
        f"{supply.in_specification.clean_t[0]:,.0f} t are in specification. Blending can sell "
        f"{supply.saleable_t:,.0f} t: coal for {count(supply.periods, 'month')}."
    )


def _breakdown(study: Study, chosen: Bools, group: str) -> tuple[list[str], list[list[str]]]:
    blocks = study.blocks
    part = np.zeros(len(blocks), dtype=np.int64) if group == "seam" else getattr(blocks, group)
    group_of = np.zeros(len(blocks), dtype=np.int64)
    keys, inverse = np.unique([blocks.seam[chosen], part[chosen]], axis=1, return_inverse=True)
    group_of[chosen] = inverse.ravel()
    coal = coal_in_reach.coal_left(study, chosen, group_of)
    good = coal_in_reach.coal_left(study, chosen & coal_in_reach.in_specification(study), group_of)
    names = list(dict.fromkeys([*study.settings.contract.quality, *blocks.quality]))
    rows = [
        [
            f"Seam {blocks.seam_names[seam]}" + ("" if group == "seam" else f", {group} {place}"),
            number(coal.clean_t[n]),
            number(good.clean_t[n]),
            *(number(coal.quality[name][n], 2) for name in names),
            number(coal.raw_t[n]),
        ]
        for n, (seam, place) in enumerate(keys.T.tolist())
    ]
    qualities = [quality_title(name, study.settings) for name in names]
    return ["Coal", "Clean (t)", "In spec. (t)", *qualities, "Raw (t)"], rows
