"""What a period dug, from the surveyor's outline of the mined ground of each seam."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from workbench.arrays import Floats
from workbench.deposit.block_model.mined_outlines import SLIVER, volume_inside
from workbench.deposit.geology.outline import enclosed_area
from workbench.deposit.survey import Survey
from workbench.errors import Problem, note, warning
from workbench.study.ground import ground_of
from workbench.study.month_end.closing import left_for
from workbench.study.month_end.dug_coal import (
    DugCoal,
    gone_before,
    gone_on_lattice,
    on_blocks,
    with_rejection_as_planned,
    without_slivers,
)
from workbench.study.study import Study

TELLING = 0.05  # of a block: a smaller difference may be the drawing's, and proves nothing


def outlined_coal(
    study: Study,
    period: int,
    rings: Mapping[str, Sequence[Floats]],
    files: Mapping[str, str],
    problems: list[Problem],
    cumulative: bool | None = None,
) -> DugCoal:
    """Return the coal inside each seam's rings, by volume, that no other closed period took.

    `files` names each seam's file, for the problems. Outlines are `cumulative` if they hold the
    ground of earlier months too, and None lets them show whether they do.
    """
    blocks, gone, left = study.blocks, gone_before(study, period), left_for(study, period)
    terrain, survey, file = study.model.terrain, study.mine.source, next(iter(files.values()), "")
    is_drawn = np.isin(blocks.seam_names, list(rings))
    if terrain is not None and isinstance(survey, Survey):
        laid = volume_inside(terrain, survey, study.settings, rings)
        inside, opened = on_blocks(study, laid), on_blocks(study, terrain.mined)
        evidence = laid[is_drawn], gone_on_lattice(study, gone)[is_drawn]
    else:
        inside, opened = _area_inside(study, rings, file, problems), np.zeros(len(blocks))
        evidence = inside[is_drawn[blocks.seam]], gone[is_drawn[blocks.seam]]
    if cumulative is None:
        cumulative = _is_cumulative(*evidence, file, problems)
    dug = (inside - opened) / (1 - opened) - gone if cumulative else inside / (1 - opened)
    dug = without_slivers(dug, left, SLIVER)
    for seam, name in files.items():
        dug_t = (blocks.raw_t * dug)[blocks.seam == blocks.seam_names.index(seam)].sum()
        if dug_t:
            kind = "all the ground mined so far" if cumulative else "the month's ground"
            message = f"Read as {kind} of seam {seam}. The month dug {dug_t:,.0f} raw t of it."
            problems.append(note(message, "", name, kind="mined outline"))
        else:
            message = f"The outline holds no standing coal of seam {seam}."
            remedy = "That is right if none was dug. If not, check the file and its coordinates."
            problems.append(warning(message, remedy, name, kind="empty mined outline"))
    return with_rejection_as_planned(study, period, dug, np.ones(len(dug), dtype=bool), problems)


def _area_inside(
    study: Study, rings: Mapping[str, Sequence[Floats]], file: str, problems: list[Problem]
) -> Floats:
    """Return the share of each square of a ready block model that lies inside its seam's rings."""
    blocks, squares = study.blocks, ground_of(study).outlines
    if squares is None:
        message = "The block model has no x and y on a lattice, so no outline can cut it."
        problems.append(Problem(message, "List the mined blocks in a table instead.", file))
        return np.zeros(len(blocks))
    areas = np.array([enclosed_area(rings.get(name, ())) for name in blocks.seam_names])
    shared = shapely.intersection(squares, areas[blocks.seam])
    return np.asarray(shapely.area(shared) / shapely.area(squares))


def _is_cumulative(inside: Floats, gone: Floats, file: str, problems: list[Problem]) -> bool:
    """Return whether outlines hold earlier ground, from the share of each block inside and gone."""
    if (is_finished := gone > 1 - SLIVER).any():
        return bool(inside[is_finished].mean() > 1 / 2)
    if (inside < gone - TELLING).any() or not (gone > SLIVER).any():
        return False
    if (inside + gone > 1 + TELLING).any():
        return True
    message = "The outline may or may not hold the earlier months. It was read as this month's."
    remedy = "Set cumulative = true or false to say which."
    problems.append(warning(message, remedy, file, kind="outline in doubt"))
    return False
