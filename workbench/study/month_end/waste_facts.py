"""The waste of a period that is being closed or corrected."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.schedule.plan import Plan
from workbench.study.ground import CORNERS, ground_of
from workbench.study.month_end.actuals import Actuals
from workbench.study.month_end.closed_month import ClosedMonth, MonthWaste
from workbench.study.study import Study
from workbench.waste.closing import ClosedWaste, WasteReport, close_waste
from workbench.waste.discard import discard_t, loose_m3
from workbench.waste.plan import WastePlan
from workbench.waste.planner import plan_waste
from workbench.waste.state import WasteState

AS_PLANNED_M3 = 2.0  # in all: a volume that is typed to the whole m³ differs by less


def with_waste_closed(
    study: Study, month: ClosedMonth, actuals: Actuals, history: Plan
) -> tuple[ClosedMonth, WasteState | None]:
    """Return the period with its waste, and where the waste stands after all of `history`."""
    if not study.model.has_waste:
        return month, None
    first_plan, period = _waste_plan(study, history), actuals.period
    report = _report(study, history, period, actuals.stripped_m3, actuals.outside_dump_m3)
    own = _closed(study, first_plan, replace(report, surface_m=actuals.surface_m))
    state = own.state
    for later in study.closed[period:]:  # they keep their volumes, and go on from this one
        volumes = (later.waste.stripped_m3, later.waste.outside_dump_m3) if later.waste else ()
        planned = _continued(study, history, state)
        state = _closed(study, planned, _report(study, history, later.period, *volumes)).state
    month = replace(month, waste=_month_waste(study, month, actuals, own, first_plan))
    accepted = study.waste_state
    if accepted is not None and accepted.period > state.period and _went_to_plan(own, accepted):
        return month, accepted
    return month, state


def _went_to_plan(own: ClosedWaste, planned: WasteState) -> bool:
    """Return whether a period's waste was as planned, so that later decisions on waste stand."""
    outside_m3 = own.state.outside_dump_m3[-1], planned.outside_dump_m3[own.state.period]
    astray_m3 = np.abs(own.stripped_m3 - own.planned_m3).sum() + np.ptp(outside_m3)
    astray_m3 += abs(own.state.discard_m3[-1] - planned.discard_m3[own.state.period])
    return bool(astray_m3 < AS_PLANNED_M3)


def _closed(study: Study, planned: WastePlan, report: WasteReport) -> ClosedWaste:
    swell = study.settings.waste.swell
    return close_waste(study.model.terrain, study.blocks, planned, report, swell)


def _waste_plan(study: Study, history: Plan) -> WastePlan:
    """Return the study's waste plan or, unless that reaches the end of the mine, one that does."""
    waste, plan = study.waste, study.plan
    if waste is not None and waste.is_placed and plan is not None and plan.whole_life:
        return waste
    return _continued(study, history, study.waste_state)


def _continued(study: Study, history: Plan, state: WasteState | None) -> WastePlan:
    """Return a waste plan from a state, for the longest coal plan known, under no limit."""
    plans = (plan for plan in (study.plan, study.last_forecast, history) if plan is not None)
    settings = study.settings
    unlimited = settings.model_copy(
        update={
            "capacity": settings.capacity.model_copy(update={"waste_m3": None}),
            "waste": settings.waste.model_copy(update={"outside_dump_m3": None}),
        }
    )
    return plan_waste(study.model, unlimited, max(plans, key=lambda of: of.periods), state=state)


def _report(
    study: Study,
    history: Plan,
    period: int,
    stripped_m3: float | None = None,
    outside_dump_m3: float | None = None,
) -> WasteReport:
    count, digs = len(study.blocks), history.digs.where(history.digs.period == period)
    sold = np.bincount(digs.block, digs.sold, count).astype(float)
    is_finished = history.through(period).flows.share_left(count) == 0
    discard_m3 = loose_m3(discard_t(study.blocks, study.settings, history), study.settings)
    volumes = stripped_m3, outside_dump_m3
    return WasteReport(period, sold, is_finished, *volumes, discard_m3=float(discard_m3[period]))


def _month_waste(
    study: Study, month: ClosedMonth, actuals: Actuals, own: ClosedWaste, planned: WastePlan
) -> MonthWaste:
    """Return the record of the period's waste. A correction keeps what was first planned."""
    x, y, cell_m2 = _places(study)
    planned_m3, in_plan_m3, old = own.planned_m3, own.in_plan_m3, month.waste
    is_planned = month.period < len(planned.outside_dump_m3)
    planned_outside_m3 = float(planned.outside_dump_m3[month.period]) if is_planned else 0.0
    totals = float(planned_m3.sum()), planned_outside_m3
    if old is not None:
        totals = old.planned_m3, old.planned_outside_m3
        planned_m3 = _as_first_planned(old, x, y)
        in_plan_m3 = np.minimum(planned_m3, own.stripped_m3)
    used, is_surveyed = planned_m3 + own.stripped_m3 > 0, actuals.surface_m is not None
    waste = MonthWaste(
        float(own.state.stripped_m3[-1]),
        float(own.state.outside_dump_m3[-1]),
        *totals,
        is_surveyed or actuals.stripped_m3 is not None,
        is_surveyed,
        x[used],
        y[used],
        cell_m2,
        planned_m3[used],
        own.stripped_m3[used],
        in_plan_m3[used],
        _corners_m(study),
    )
    is_as_before = old is not None and not is_surveyed and old.stripped_m3 == waste.stripped_m3
    return replace(old, outside_dump_m3=waste.outside_dump_m3) if old and is_as_before else waste


def _places(study: Study) -> tuple[Floats, Floats, float]:
    """Return the x and y of each cell and its area, or those of a table's blocks and 0."""
    if (terrain := study.model.terrain) is not None:
        x, y = terrain.grid.to_world(*terrain.grid.cell_centres())
        return x.ravel(), y.ravel(), terrain.grid.cell_area_m2
    unknown, geometry = np.full(len(study.blocks), np.nan), study.blocks.geometry
    return geometry.get("x", unknown), geometry.get("y", unknown), 0.0


def _corners_m(study: Study) -> Floats | None:
    """Return the corners of a cell or a table's block from its centre; None without coordinates."""
    if (terrain := study.model.terrain) is not None:
        grid = terrain.grid
        along_m, across_m = (CORNERS * (grid.along_m, grid.across_m) / CELLS_A_SIDE).T
        corners = np.column_stack(grid.to_world(along_m, across_m))
    elif (squares := ground_of(study).outlines) is not None:
        corners = np.array(squares[0].exterior.coords[:-1])
    else:
        return None
    return np.asarray(corners - corners.mean(axis=0))


def _as_first_planned(old: MonthWaste, x: Floats, y: Floats) -> Floats:
    """Return the bank m³ that a record planned, at the nearest of the present places."""
    from scipy.spatial import cKDTree

    if not np.isfinite(np.concatenate([x, y, old.x, old.y])).all():
        return np.zeros(len(x))
    nearest = cKDTree(np.column_stack([x, y])).query(np.column_stack([old.x, old.y]))[1]
    return np.bincount(nearest, old.place_planned_m3, len(x)).astype(float)
