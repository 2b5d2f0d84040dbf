"""What the Plan view draws on each block, worked out as arrays before anything is painted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from workbench.arrays import Bools, Floats, Ints
from workbench.gui.colour_scales import (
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

Labels = Callable[[int], tuple[str, ...]]  # a block's texts, of which the first that fits is used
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
    labels: Labels
    corner: Colours  # of a split block, and clear for any other
    rejected: Floats  # the share of it
    outlines: tuple[Outline, ...]  # the lowest first
    marked: Marked

    def key(self, theme: Theme) -> list[tuple[str, signs.Sign]]:
        """Return the meaning of each sign that is in use."""
        ink, marked, rejected = QColor(theme.ink), self.marked, self.rejected
        entries: list[tuple[str, signs.Sign, object]] = [
            (o.title, signs.ring(o.colour, o.width), o.group.any()) for o in self.outlines
        ]
        entries += [
            ("Split", signs.corner(QColor(theme.accent)), self.corner.any()),
            ("Rejected", signs.strokes(ink, True), (rejected > 1 - MOVED).any()),
            ("Partly", signs.strokes(ink, False), (abs(rejected - 0.5) < 0.5 - MOVED).any()),
            ("Pinned", signs.draw_pin, len(marked.pinned) + len(marked.to_reject)),
            ("Locked", signs.draw_lock, len(marked.locked)),
            (marked.moved_title, signs.draw_moved, len(marked.moved)),
        ]
        return [(title, sign) for title, sign, is_used in entries if is_used]


def plan_drawing(study: Study, session: Session, theme: Theme, colouring: str) -> SeamDrawing:
    """Return the plan, coloured by one of `colourings` and with each block's month written."""
    shown, marked, now = block_months(study), marked_blocks(study, session), session.focus.period
    months = month_scale(study, theme, now if colouring == "year" else None)
    scale: Scale = months
    values = np.where(shown.month > 0, shown.month, np.nan)
    if colouring not in ("period", "year"):
        values, scale = colourings(study, now, theme)[colouring].measure(study)
    fill = scale.colours(values)
    if scale is months:
        fill = _faded(fill, shown.rejected > 1 - MOVED, theme)
    corner = months.colours(shown.other_month)
    corner[shown.other_month == 0] = 0
    is_coming = np.isin(shown.month, months.year) & (shown.area > 0)
    area = np.where(is_coming, shown.month * (shown.area.max() + 1) + shown.area, 0)
    current = f"Areas of {month_name(study, now)}"
    outlines = (
        Outline("Working area", area, "#000000" if theme.name == "light" else theme.ink, 1.2),
        Outline(current, areas_in(study, now), SELECTED, 2.4, theme.paper),
        _outline(study, marked.trouble_title, marked.trouble, REJECTED, theme.paper),
        _outline(study, "Selected", marked.selected, SELECTION_COLOUR, "#000000"),
    )
    labels = _month_labels(study, session, months)
    return SeamDrawing(fill, scale, labels, corner, shown.rejected, outlines, marked)


def layout_drawing(study: Study, session: Session, theme: Theme, colouring: str) -> SeamDrawing:
    """Return the ground as the month being laid out finds it, with the blocks chosen so far."""
    month, marked = session.focus.laying_out, marked_blocks(study, session)
    assert month is not None
    values, scale = colourings(study, month - 1, theme)[colouring].measure(study)
    is_standing, months = standing_before(study, month), month_scale(study, theme)
    fill = scale.colours(values)
    fill[~is_standing] = rgba(theme.window)
    fill[marked.selected] = months.colours(np.array([month]))

    def labels(block: int) -> tuple[str, ...]:
        if not is_standing[block]:
            return ("dug",)
        if not isinstance(scale, Ramp):
            return ()
        value = values[block]
        return f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f}", f"{value:.0f}"

    chosen = f"Laid out for {month_name(study, month)}"
    outlines = (
        _outline(study, marked.trouble_title, marked.trouble, REJECTED, theme.paper),
        _outline(study, chosen, marked.selected, SELECTION_COLOUR, "#000000"),
    )
    nothing = np.zeros(len(fill))
    return SeamDrawing(fill, scale, labels, np.zeros_like(fill), nothing, outlines, marked)


def _faded(fill: Colours, chosen: Bools, theme: Theme) -> Colours:
    """Return the colours with the chosen ones mixed with the paper's, to set waste coal back."""
    mixed = (FADED_SHARE * fill + (1 - FADED_SHARE) * rgba(theme.paper)).round().astype(np.uint8)
    return np.where(chosen[:, None], mixed, fill)


def _outline(study: Study, title: str, blocks: Ints, colour: str, casing: str) -> Outline:
    group = np.zeros(len(study.blocks), dtype=np.int64)
    group[blocks] = 1
    return Outline(title, group, colour, 3, casing)


def _month_labels(study: Study, session: Session, months: MonthScale) -> Labels:
    """Return labels that name the coming months, number the others, and show an offer's moves."""
    month = block_months(study).month
    moves = moves_in_view(session) if session.offer else None
    names = {each: study.settings.plan.month(each)[:3] for each in months.year}
    offered = {}
    if moves is not None:
        ends = zip(moves.from_period.tolist(), moves.to_period.tolist(), strict=True)
        offered = dict(zip(moves.block.tolist(), ends, strict=True))

    def labels(block: int) -> tuple[str, ...]:
        own = int(month[block])
        texts = [names.get(own), str(own) if own else ""]
        if block in offered and offered[block][0] != offered[block][1]:
            texts.insert(0, "{}→{}".format(*offered[block]))
        return tuple(text for text in texts if text)

    return labels
