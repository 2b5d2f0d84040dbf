"""What is drawn over the blocks of the benches: digging, pins, and trouble."""

from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsPathItem

from workbench.gui.theme import REJECTED, SELECTED, Theme
from workbench.gui.views.benches.colourings import TRACE, share_gone
from workbench.gui.views.benches.layout import BenchLayout
from workbench.gui.widgets.legend import Swatch
from workbench.gui.widgets.plot import Plot
from workbench.service.session import Session
from workbench.study.runs.coal_in_reach import contradictions
from workbench.study.runs.run import Run
from workbench.study.study import Study

MOST_BOLD = 400  # outlines; wide lines are slow to draw, and more would hide the colours
CROSS = ((0.2, 0.8, np.nan, 0.2, 0.8, np.nan), (0.2, 0.8, np.nan, 0.8, 0.2, np.nan))
DIAMOND = ((0.38, 0.5, 0.62, 0.5, 0.38, np.nan), (0.5, 0.7, 0.5, 0.3, 0.5, np.nan))
DASH = ((0.76, 0.88, np.nan), (0.5, 0.5, np.nan))
SIGNS = {"moved": ("– Moved", DASH), "pinned": ("◇ Pinned", DIAMOND), "reject": ("✕ Reject", CROSS)}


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
            "reject": (theme.ink, 2),
            "selected": (theme.ink, 2),
            "trouble": (REJECTED, 3),
        }
        self._halo = plot.add_empty_line(theme.paper, 4)  # parts ink from dark blocks
        self._lines = {name: plot.add_empty_line(theme.ink) for name in self._styles}
        self.marked: dict[str, list[int]] = {}

    def draw(self, study: Study, session: Session) -> list[Swatch]:
        """Draw the marks, and return the legend entries of those that are in use."""
        period, infeasibility = session.focus.period, session.infeasibility
        self.marked = _marked(study, session)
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
            "trouble": "Cause of no plan" if infeasibility else "Due before what covers it",
        }
        keys = [
            Swatch(title, self._styles[name][0], "outline")
            for name, title in titles.items()
            if self.marked.get(name)
        ]
        signs = ["◤ Partly dug"] if self._cut_corners(study, period) else []
        signs += [text for name, (text, _) in SIGNS.items() if self.marked.get(name)]
        return [*keys, *(Swatch(sign, "#00000000") for sign in signs)]

    def _cut_corners(self, study: Study, period: int) -> bool:
        """Cut a corner from each block that `period` leaves partly dug, larger as more is gone."""
        gone, shown = share_gone(study, period), self._cells.shown
        partial = shown[(gone[shown] > TRACE) & (gone[shown] < 1 - TRACE)]
        size = 0.4 + 0.6 * gone[partial, None]
        x, y = self._cells.traced(partial, size * (0, 1, 0, np.nan), 1 - size * (0, 0, 1, np.nan))
        self._corners.setPath(pg.arrayToQPath(x, y, connect="finite"))
        return bool(len(partial))


def _marked(study: Study, session: Session) -> dict[str, list[int]]:
    focus, run = session.focus, session.run
    marked = {"selected": list(focus.selection), "trouble": _blamed(study, session)}
    if study.plan is not None:
        marked["dug"] = study.plan.digs.block[study.plan.digs.period == focus.period].tolist()
    if run is not None:
        frames, open_ = run.frames, study.left > 0
        pins = open_ & (frames.first == frames.last) & (frames.last < run.last_period)
        marked["pinned"] = np.flatnonzero(pins).tolist()
        marked["reject"] = np.flatnonzero(open_ & frames.reject).tolist()
        marked["moved"] = list(run.difference.moved if run.difference else ())
        marked["trouble"] += _contradicting(study, run)
    return marked


def _blamed(study: Study, session: Session) -> list[int]:
    """Return the blocks blamed for no plan or, if none are, those that the best remedy moves."""
    infeasibility = session.infeasibility
    frames = session.run.frames if session.run else study.frames
    if infeasibility is None:
        return []
    repaired = infeasibility.remedies[0].frames if infeasibility.remedies else None
    if infeasibility.blocks or repaired is None or frames is None:
        return list(infeasibility.blocks)
    differs = (repaired.first != frames.first) | (repaired.last != frames.last)
    return np.flatnonzero(differs & (study.left > 0)).tolist()


@lru_cache(1)
def _contradicting(study: Study, run: Run) -> tuple[int, ...]:
    """Return the blocks whose frames break the slopes. Each change of period asks again."""
    return tuple(np.flatnonzero(contradictions(study, run)).tolist())
