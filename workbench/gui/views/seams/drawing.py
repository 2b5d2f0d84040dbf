"""What the Plan view draws on each block, worked out as arrays before anything is painted."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtGui import QColor

from workbench.arrays import Bools, Floats, Ints
from workbench.gui.colour_scales import (
    BLACK,
    Colours,
    MonthScale,
    Ramp,
    Scale,
    month_scale,
    rgba,
)
from workbench.gui.theme import REJECTED, SELECTED, Theme
from workbench.gui.views.benches.colourings import colourings
from workbench.gui.views.editing.block_months import areas_in, block_months
from workbench.gui.views.editing.marked import (
    NO_BLOCKS,
    ROUTE_TITLES,
    Marked,
    marked_blocks,
    moves_in_view,
    standing_before,
)
from workbench.gui.views.run.phrases import month_name
from workbench.gui.views.seams import signs
from workbench.schedule.moves import MOVED
from workbench.service.session import Session
from workbench.study.study import Study

BY_MONTH = ("period", "year")  # the keys of the colourings by month
DUG, NO_LABEL = -np.inf, np.inf  # labels of a month being laid out, which no quality can be
MONTH_SPAN = 100_000  # more than any month, so that one label can hold two of them
FADED_SHARE = 0.4  # of its colour that a rejected block keeps
SELECTION_COLOUR = "#00ffff"  # cased in black, so that it shows on every month and in both themes


@dataclass(frozen=True, eq=False)
class Outline:
    """Lines round groups of blocks. `group` has a number for each block, and 0 for none."""

    title: str
    group: Ints
    colour: str
    width: float
    casing: str = ""  # the colour of a wider line under it


@dataclass(frozen=True, eq=False)
class SeamDrawing:
    """All that is drawn. Each array has one value for each block."""

    fill: Colours
    scale: Scale
    label: Floats  # a number that stands for what is written on it
    texts: Callable[[float], tuple[str, ...]]  # for a label: the first that fits is written
    corner: Colours  # of a split block, and clear for any other
    rejected: Floats  # the share of it
    outlines: tuple[Outline, ...]  # the lowest first
    marked: Marked
    piled: Ints = field(default_factory=lambda: NO_BLOCKS)  # the blocks of which some is piled

    def has_same_blocks(self, other: "SeamDrawing") -> bool:
        """Return whether all but the outlines and the marks look the same in both."""
        arrays = ("fill", "label", "corner", "rejected", "piled")
        return self.scale == other.scale and all(
            np.array_equal(getattr(self, name), getattr(other, name)) for name in arrays
        )

    def key(self, theme: Theme) -> list[tuple[str, signs.Sign]]:
        """Return the meaning of each sign that is in use."""
        ink, marked, rejected = QColor(theme.ink), self.marked, self.rejected
        entries: list[tuple[str, signs.Sign, object]] = [
            (o.title, signs.ring(o.colour, o.width), o.group.any()) for o in self.outlines
        ]
        is_partly_rejected = (rejected > MOVED) & (rejected < 1 - MOVED)
        entries += [
            ("Split", signs.corner(QColor(theme.accent)), self.corner.any()),
            ("Rejected", signs.strokes(ink, True), (rejected > 1 - MOVED).any()),
            ("Partly", signs.strokes(ink, False), is_partly_rejected.any()),
            ("Piled", signs.heap(ink), len(self.piled)),
            *(
                (ROUTE_TITLES[to], signs.ROUTE_PINS[to], len(of))
                for to, of in marked.routed.items()
            ),
            ("Pinned", signs.draw_pin, len(marked.pinned) + len(marked.to_reject)),
            ("Locked", signs.draw_lock, len(marked.locked)),
            (marked.moved_title, signs.draw_moved, len(marked.moved)),
        ]
        if isinstance(scale := self.scale, MonthScale):
            entries.append((scale.earlier, signs.patch(scale.colour(0)), scale.year.start > 1))
        return [(title, sign) for title, sign, is_used in entries if is_used]


def plan_drawing(study: Study, session: Session, theme: Theme, colouring: str) -> SeamDrawing:
    """Return the plan, coloured by one of `colourings` and with each block's month written."""
    shown, marked, now = block_months(study), marked_blocks(study, session), session.focus.period
    months = month_scale(study, theme, now if colouring == "year" else None)
    scale: Scale = months
    if colouring in BY_MONTH:
        palette = months.colours(np.append(np.nan, np.arange(1, shown.month.max() + 1)))
        fill = _faded(palette[shown.month], shown.rejected > 1 - MOVED, theme)
    else:
        values, scale = colourings(study, now, theme)[colouring].measure(study)
        fill = scale.colours(values)
    corner, is_split = np.zeros_like(fill), shown.other_month > 0
    corner[is_split] = months.colours(shown.other_month[is_split])
    is_coming = (
        (shown.month >= months.year.start) & (shown.month < months.year.stop) & (shown.area > 0)
    )
    area = np.where(is_coming, shown.month * (shown.area.max() + 1) + shown.area, 0)
    current = f"Areas of {month_name(study, now)}"
    outlines = (
        Outline("Working area", area, theme.ink, 1.2),
        Outline(current, areas_in(study, now), SELECTED, 2.4, theme.paper),
        _outline(study, marked.trouble_title, marked.trouble, REJECTED, BLACK),
        _outline(study, "Selected", marked.selected, SELECTION_COLOUR, BLACK),
    )
    label, texts = _month_labels(study, session, months)
    piled = np.unique(study.digs.block[study.digs.piled > MOVED])
    return SeamDrawing(fill, scale, label, texts, corner, shown.rejected, outlines, marked, piled)


def layout_drawing(study: Study, session: Session, theme: Theme, colouring: str) -> SeamDrawing:
    """Return the ground as the month being laid out finds it, with the blocks chosen so far."""
    month, marked = session.focus.laying_out, marked_blocks(study, session)
    assert month is not None
    values, scale = colourings(study, month - 1, theme)[colouring].measure(study)
    is_standing, months = standing_before(study, month), month_scale(study, theme)
    fill = scale.colours(values)
    fill[~is_standing] = rgba(theme.window)
    fill[marked.selected] = months.colours(np.array([month]))

    written = np.nan_to_num(values, nan=NO_LABEL) if isinstance(scale, Ramp) else NO_LABEL
    label = np.where(is_standing, written, DUG)

    def texts(value: float) -> tuple[str, ...]:
        if value in (DUG, NO_LABEL):
            return ("dug",) if value == DUG else ()
        return f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f}", f"{value:.0f}"

    chosen = f"Laid out for {month_name(study, month)}"
    outlines = (
        _outline(study, marked.trouble_title, marked.trouble, REJECTED, BLACK),
        _outline(study, chosen, marked.selected, SELECTION_COLOUR, BLACK),
    )
    nothing = np.zeros(len(fill))
    return SeamDrawing(fill, scale, label, texts, np.zeros_like(fill), nothing, outlines, marked)


def _faded(fill: Colours, chosen: Bools, theme: Theme) -> Colours:
    """Return the colours with the chosen ones mixed with the paper's, to set waste coal back."""
    faded = fill.copy()
    faded[chosen] = (FADED_SHARE * fill[chosen] + (1 - FADED_SHARE) * rgba(theme.paper)).round()
    return faded


def _outline(study: Study, title: str, blocks: Ints, colour: str, casing: str) -> Outline:
    group = np.zeros(len(study.blocks), dtype=np.int64)
    group[blocks] = 1
    return Outline(title, group, colour, 3, casing)


def _month_labels(
    study: Study, session: Session, months: MonthScale
) -> tuple[Floats, Callable[[float], tuple[str, ...]]]:
    """Return labels that name the coming months, number the others, and show an offer's moves."""
    label = block_months(study).month.astype(float)
    if session.offer and (moves := moves_in_view(session)):
        differs = moves.from_period != moves.to_period
        label[moves.block[differs]] = (moves.from_period + MONTH_SPAN * moves.to_period)[differs]

    def texts(value: float) -> tuple[str, ...]:
        offered, month = divmod(int(value), MONTH_SPAN)
        name = study.settings.plan.month(month)[:3] if month in months.year else ""
        longest_first = (f"{month}→{offered}" if offered else "", name, str(month or ""))
        return tuple(text for text in longest_first if text)

    return label, texts
