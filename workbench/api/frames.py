"""The time frames and the pins of a run's blocks."""

import numpy as np

from workbench.arrays import Bools
from workbench.destinations import Treatment
from workbench.errors import InputError
from workbench.schedule.frames import FrameLine
from workbench.study.runs import steering
from workbench.study.runs.routes import Route, routes_of, unpinned
from workbench.study.study import Study


def set_frame(
    study: Study, seam: str, column: int, first: int, last: int, *, row: int | None = None
) -> Study:
    """Let a column, or one row of it, be dug from period `first` to `last`."""
    if not 1 <= first <= last:
        raise InputError.of(
            f"{first} to {last} is no frame.", "Count periods from 1, the earlier first."
        )
    frames = steering.run_in_hand(study).frames
    chosen = _chosen(study, seam, column, row)
    return steering.edit_run(study, frames=frames.between(chosen, first, last))


def reject(study: Study, seam: str, column: int, *, row: int | None = None) -> Study:
    """Pin a column, or one row of it, to be rejected."""
    frames = steering.run_in_hand(study).frames
    return steering.edit_run(study, frames=frames.rejecting(_chosen(study, seam, column, row)))


def pin_to_pile(
    study: Study, seam: str, column: int, pile: str, *, row: int | None = None
) -> Study:
    """Pin a column, or one row of it, to be put on the pile of that name."""
    names = [each.name for each in study.settings.pile]
    if pile not in names:
        remedy = f"Use one of {', '.join(names)}." if names else "Add a [[pile]] first."
        raise InputError.of(f"There is no pile '{pile}'.", remedy)
    return _routed(study, _chosen(study, seam, column, row), routes_of(study)[names.index(pile)])


def pin_to_bypass(study: Study, seam: str, column: int, *, row: int | None = None) -> Study:
    """Pin a column, or one row of it, so that what is sold of it is not washed."""
    return _treated(study, _chosen(study, seam, column, row), Treatment.BYPASS)


def pin_to_plant(study: Study, seam: str, column: int, *, row: int | None = None) -> Study:
    """Pin a column, or one row of it, so that all that is sold of it is washed."""
    return _treated(study, _chosen(study, seam, column, row), Treatment.WASH)


def unpin(study: Study, seam: str, column: int, *, row: int | None = None) -> Study:
    """Take off a column's or a row's pins to reject, a pile, bypass or the plant. Frames stay."""
    frames, chosen = steering.run_in_hand(study).frames, _chosen(study, seam, column, row)
    return steering.edit_run(study, frames=unpinned(frames, np.flatnonzero(chosen)))


def _treated(study: Study, chosen: Bools, treatment: Treatment) -> Study:
    for route in routes_of(study):
        if route.treatment == treatment:
            return _routed(study, chosen, route)
    raise InputError.of(
        "The mine has no float-sink tables.", "Name them as washability under [plant]."
    )


def _routed(study: Study, chosen: Bools, route: Route) -> Study:
    blocks = np.flatnonzero(chosen)
    if len(refused := np.setdiff1d(blocks, route.open_to(study, blocks))):
        message = f"Block {study.blocks.name[refused[0]]} is not accepted by {route.name}."
        raise InputError.of(message, "Pin other rows, or widen what the pile accepts.")
    frames = route.pinning(steering.run_in_hand(study).frames, blocks)
    return steering.edit_run(study, frames=frames)


def _chosen(study: Study, seam: str, column: int, row: int | None) -> Bools:
    chosen = FrameLine(str(seam), column, row, 1, 1).chooses(study.blocks) & (study.left > 0)
    if not chosen.any():
        place = f"Seam {seam}, column {column}"
        if row is not None:
            place += f", row {row}"
        raise InputError.of(
            f"{place} holds no coal that is still to be dug.", "Check it in `blocks`."
        )
    return chosen
