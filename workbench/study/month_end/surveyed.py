"""What a period dug, from the surface that was surveyed at its end."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.surveyed_pit import (
    SURVEY_SLIVER,
    coal_under_survey,
    misfit_warnings,
    sample_survey,
)
from workbench.deposit.survey import Mesh, Raster, ScatteredPoints, Survey
from workbench.errors import Problem, note, warning
from workbench.study.month_end.dug_coal import (
    DugCoal,
    coal_as_planned,
    dug_of_lattice,
    gone_before,
    gone_on_lattice,
    on_blocks,
    with_rejection_as_planned,
)
from workbench.study.month_end.what_moved import block_list
from workbench.study.study import Study

MOSTLY = 0.5  # of a block


def surveyed_coal(
    study: Study,
    period: int,
    data: Raster | Mesh | ScatteredPoints,
    tolerance_m: float,
    problems: list[Problem],
) -> tuple[DugCoal, Floats | None]:
    """Return the coal that a survey shows gone since the periods before, and it on the cells.

    A surface within `tolerance_m` of a roof or a floor, less the mining loss there, is at it.
    """
    terrain, survey, nothing = study.model.terrain, study.mine.source, np.zeros(len(study.blocks))
    if terrain is None or not isinstance(survey, Survey):
        message = "A block model made elsewhere has no roofs and floors to compare a survey with."
        problems.append(Problem(message, "List the mined blocks, or give outlines."))
        return DugCoal(nothing, nothing), None
    sampled = sample_survey(data, terrain.grid)
    problems += misfit_warnings(sampled, terrain, study.settings, tolerance_m)
    planned, gone = coal_as_planned(study, period), gone_before(study, period)
    before = gone_on_lattice(study, gone)
    may_have_spoil = gone_on_lattice(study, gone + planned.dug) > 0
    seen = coal_under_survey(sampled, terrain, survey, study.settings, tolerance_m, may_have_spoil)
    laid = seen.bared + seen.buried + seen.unseen * before
    dug = dug_of_lattice(study, period, laid, SURVEY_SLIVER)
    message = f"The survey shows {study.blocks.raw_t @ dug:,.0f} raw t dug in the month."
    problems.append(note(message, kind="surveyed coal"))
    is_unseen = (on_blocks(study, seen.unseen) > MOSTLY) & (planned.dug > dug)
    is_buried = (on_blocks(study, seen.buried) > gone + MOSTLY) & (dug > 0)
    problems += _doubts(study, is_unseen, is_buried)
    coal = with_rejection_as_planned(study, period, dug, _is_on_the_floor(study), problems)
    return coal, sampled.on_cells_m


def _is_on_the_floor(study: Study) -> Bools:
    """Return the blocks under which the plan sells no coal, so that they need not be moved."""
    digs = study.longest_plan.digs if study.longest_plan else study.digs
    is_sold = np.bincount(digs.block, digs.sold, len(study.blocks)) > 0
    laid = gone_on_lattice(study, is_sold.astype(float))
    return np.asarray(on_blocks(study, laid[::-1].cumsum(axis=0)[::-1] - laid) == 0)


def _doubts(study: Study, is_unseen: Bools, is_buried: Bools) -> Iterator[Problem]:
    if is_unseen.any():
        message = f"The survey does not reach {block_list(study, is_unseen)}, of the month's plan."
        remedy = "That coal counts as standing. Extend the survey if it was dug."
        yield warning(message, remedy, kind="beyond the survey")
    if is_buried.any():
        message = (
            f"What covers {block_list(study, is_buried)} was taken for spoil, on mined ground."
        )
        remedy = "If that coal still stands, give outlines or a table beside the surface."
        yield warning(message, remedy, kind="under spoil")
