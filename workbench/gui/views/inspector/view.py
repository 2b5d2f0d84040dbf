"""The block under the cursor or, with none there, the selection."""

import numpy as np
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QHeaderView, QTableWidgetItem, QVBoxLayout

from workbench.arrays import Ints
from workbench.gui.views.base import DockArea, View
from workbench.gui.views.inspector import block_facts
from workbench.gui.views.run.phrases import count
from workbench.gui.widgets.controls import button, label
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill
from workbench.gui.widgets.table import ReadOnlyTable
from workbench.problem_groups import listing
from workbench.service.session import Change
from workbench.study.runs.coal_in_reach import waits_for
from workbench.study.study import Study

MOST_NAMED = 8  # blocks; more names would not fit the dock
NEAREST = "The last blocks to go before this one can: no other of them waits for these."
EVERY = "Every block that must be dug before this one, for the slopes and a straight face."
NO_BLOCKS = np.zeros(0, dtype=np.int64)


class InspectorView(View):
    """The table of facts about one block, or the totals of several."""

    title = "Inspector"
    place = DockArea.RIGHT
    watches = Change.HOVER | Change.SELECTION

    def build(self, layout: QVBoxLayout) -> None:
        self.name, self.position = label("", "heading", True), label("", "faint", True)
        table = self.table = ReadOnlyTable()
        table.setColumnCount(2)
        table.setHorizontalHeaderLabels(["Item", "Value"])
        table.setAlternatingRowColors(True)
        table.setShowGrid(False)
        table.horizontalHeader().setStretchLastSection(True)
        for header in (table.horizontalHeader(), table.verticalHeader()):
            header.hide()
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._direct, self._waited = NO_BLOCKS, NO_BLOCKS
        self.select_direct = button("directly", lambda: self._select(self._direct), NEAREST)
        self.select_all = button("in all", lambda: self._select(self._waited), EVERY)
        row = control_row(
            "Select the blocks it must follow", self.select_direct, self.select_all, SPACE
        )
        fill(layout, control_row(self.name), control_row(self.position), Grow(table), row)

    def enterEvent(self, event: QEnterEvent) -> None:
        """Forget the last block under the cursor, so that the buttons act on the selected one."""
        self.session.set_focus(hover=None)

    def why_empty(self, study: Study) -> str:
        focus = self.session.focus
        if focus.hover is not None or focus.selection:
            return ""
        return "Point at a block on the benches, the map or the section. Click it to keep it here."

    def refresh(self, study: Study, change: Change) -> None:
        focus = self.session.focus
        self._direct, self._waited = NO_BLOCKS, NO_BLOCKS
        if focus.hover is None and len(focus.selection) > 1:
            self.name.setText(f"{len(focus.selection):,} blocks selected")
            self.position.setText("What the accepted months leave of them, blended")
            facts = block_facts.totals_of(study, focus.selection)
        else:
            block = min(focus.selection) if focus.hover is None else focus.hover
            facts = self._inspect(study, block)
        for part in (self.select_direct, self.select_all):
            part.setEnabled(len(self._waited) > 0)
        self.table.setRowCount(len(facts))
        for row, fact in enumerate(facts):
            for column, text in enumerate(fact):
                self.table.setItem(row, column, QTableWidgetItem(text))

    def _inspect(self, study: Study, block: int) -> list[block_facts.Fact]:
        self.name.setText(f"Block {study.blocks.name[block]}")
        self.position.setText(block_facts.place_of(study, block))
        if study.left[block] > 0:
            self._waited = waits_for(study, block)
            self._direct = block_facts.directly_before(study, self._waited)
        names = listing(study.blocks.name[self._direct].tolist(), MOST_NAMED)
        waiting = [("Must directly follow", names or "nothing")]
        if len(self._waited):
            waiting.append(("Must follow, in all", count(len(self._waited), "block")))
        return block_facts.values_of(study, block) + block_facts.history_of(study, block) + waiting

    def _select(self, blocks: Ints) -> None:
        self.session.set_focus(selection=frozenset(blocks.tolist()), hover=None)
