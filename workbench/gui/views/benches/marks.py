"""What is drawn over the blocks of the benches: digging, pins, and trouble."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsPathItem

from workbench.gui.theme import REJECTED, SELECTED, Theme
from workbench.gui.views.benches.colourings import TRACE, share_gone
from workbench.gui.views.benches.layout import BenchLayout
from workbench.gui.views.editing.marked import ROUTE_TITLES, Marked, marked_blocks
from workbench.gui.widgets.legend import Swatch
from workbench.gui.widgets.plot import Plot
from workbench.service.session import Session
from workbench.study.study import Study

MOST_BOLD = 400  # outlines; wide lines are slow to draw, and more would hide the colours
CROSS = ((0.2, 0.8, np.nan, 0.2, 0.8, np.nan), (0.2, 0.8, np.nan, 0.8, 0.2, np.nan))
DIAMOND = ((0.38, 0.5, 0.62, 0.5, 0.38, np.nan), (0.5, 0.7, 0.5, 0.3, 0.5, np.nan))
DASH = ((0.76, 0.88, np.nan), (0.5, 0.5, np.nan))
SQUARE = ((0.1, 0.26, 0.26, 0.1, 0.1, np.nan), (0.35, 0.35, 0.65, 0.65, 0.35, np.nan))
HEAP = ((0.28, 0.5, 0.72, 0.28, np.nan), (0.22, 0.8, 0.22, 0.22, np.nan))
ARROW = ((0.62, 0.78, 0.62, np.nan), (0.75, 0.5, 0.25, np.nan))
WAVE = ((0.25, 0.37, 0.5, 0.63, 0.75, np.nan), (0.7, 0.3, 0.7, 0.3, 0.7, np.nan))
SIGNS = {
    "moved": ("– {moved}", DASH),
    "locked": ("□ Locked", SQUARE),
    "pinned": ("◇ Pinned", DIAMOND),
    "reject": ("✕ Reject", CROSS),
    "pile": (f"△ {ROUTE_TITLES['pile']}", HEAP),
    "bypass": (f"> {ROUTE_TITLES['bypass']}", ARROW),
    "wash": (f"W {ROUTE_TITLES['wash']}", WAVE),
}


class BlockMarks:
    """The outlines and signs on the blocks. `close` says that there is room for bold lines."""

    def __init__(self, plot: Plot, cells: BenchLayout, theme: Theme, close: bool) -> None:
        self._cells, self._theme = cells, theme
        self._corners = plot.add(QGraphicsPathItem(), 2)
        self._corners.setPen(pg.mkPen(None))
        self._corners.setBrush(QColor(theme.paper))
        self._styles = {
            "dug": (SELECTED, 2 if close else 1),
            "moved": (theme.ink, 1),
            "pinned": (theme.ink, 2),
            "locked": (theme.ink, 1),
            "reject": (theme.ink, 2),
            **dict.fromkeys(ROUTE_TITLES, (theme.ink, 1)),
            "selected": (theme.ink, 2),
            "trouble": (REJECTED, 3),
        }
        self._halo = plot.add_empty_line(theme.paper, 4)  # parts ink from dark blocks
        self._lines = {name: plot.add_empty_line(theme.ink) for name in self._styles}
        self.marked: dict[str, list[int]] = {}

    def draw(self, study: Study, session: Session) -> list[Swatch]:
        """Draw the marks, and return the legend entries of those that are in use."""
        period, marked = session.focus.period, marked_blocks(study, session)
        self.marked = _marked(study, period, marked)
        inked = [(np.zeros(0), np.zeros(0))]
        for name, (colour, width) in self._styles.items():
            chosen = np.array(self.marked.get(name, ()), dtype=np.int64)
            shape = SIGNS[name][1] if name in SIGNS else None
            x, y = self._cells.traced(chosen, *shape) if shape else self._cells.outlines(chosen)
            pen = pg.mkPen(colour, width=width if len(chosen) <= MOST_BOLD else 1)
            self._lines[name].setData(x, y, connect="finite", pen=pen, antialias=bool(shape))
            if colour == self._theme.ink and len(chosen) <= MOST_BOLD:
                inked.append((x, y))
        self._halo.setData(*map(np.concatenate, zip(*inked, strict=True)), connect="finite")
        titles = {
            "dug": f"Dug in month {period}",
            "selected": "Selected",
            "trouble": marked.trouble_title,
        }
        keys = [
            Swatch(title, self._styles[name][0], "outline")
            for name, title in titles.items()
            if self.marked.get(name)
        ]
        signs = ["◤ Partly dug"] if self._cut_corners(study, period) else []
        signs += [
            text.format(moved=marked.moved_title)
            for name, (text, _) in SIGNS.items()
            if self.marked.get(name)
        ]
        return [*keys, *(Swatch(sign, "#00000000") for sign in signs)]

    def _cut_corners(self, study: Study, period: int) -> bool:
        """Cut a corner from each block that `period` leaves partly dug, larger as more is gone."""
        gone, shown = share_gone(study, period), self._cells.shown
        partial = shown[(gone[shown] > TRACE) & (gone[shown] < 1 - TRACE)]
        size = 0.4 + 0.6 * gone[partial, None]
        x, y = self._cells.traced(partial, size * (0, 1, 0, np.nan), 1 - size * (0, 0, 1, np.nan))
        self._corners.setPath(pg.arrayToQPath(x, y, connect="finite"))
        return bool(len(partial))


def _marked(study: Study, period: int, marked: Marked) -> dict[str, list[int]]:
    blocks = {
        "dug": study.digs.block[study.digs.period == period],
        "moved": marked.moved,
        "pinned": marked.pinned,
        "locked": marked.locked,
        "reject": marked.to_reject,
        **marked.routed,
        "selected": marked.selected,
        "trouble": marked.trouble,
    }
    return {name: chosen.tolist() for name, chosen in blocks.items()}
