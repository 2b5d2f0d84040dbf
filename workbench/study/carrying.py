"""Carrying a study's facts and decisions over to other settings or another model, by their ground.

This imports shapely, so import it late.
"""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.washability import UNWASHED
from workbench.schedule.areas import matches
from workbench.schedule.flows import SHARE_DECIMALS, Flows
from workbench.schedule.frames import NEVER, Frames
from workbench.schedule.plan import Plan
from workbench.study.flags import with_flags
from workbench.study.ground import ground_of, sources
from workbench.study.kept_plan import KeptPlan
from workbench.study.month_end.history import closed_plan
from workbench.study.pile_changes import on_new_piles
from workbench.study.runs.run import Run
from workbench.study.study import Flag, Study
from workbench.waste.carrying import on_new_blocks, on_new_terrain, with_swell
from workbench.waste.state import WasteState


def carried_over(study: Study, fresh: Study) -> Study:
    """Return `fresh`, which has no decisions yet, with those of `study` and its closed periods.

    The forecast is set aside for a repair. Accepted periods that no longer hold are flagged.
    """
    has_other_piles = fresh.settings.pile != study.settings.pile
    if has_other_piles:
        study = on_new_piles(study, fresh.settings.pile)
    source, history = np.arange(len(study.blocks)), _closed_part(study)
    if fresh.blocks is not study.blocks:
        ground = ground_of(fresh)
        source = sources(ground_of(study), ground)
        history = closed_plan(study.closed, ground, fresh.settings) if study.closed else None
    elif has_other_piles and study.closed:
        history = closed_plan(study.closed, ground_of(fresh), fresh.settings)

    def carried(plan: Plan) -> Plan:
        if fresh.blocks is not study.blocks:
            plan = _on_new_blocks(study, plan, source, history)
            return plan if fresh.blocks.washability else _without_cuts(plan)
        if has_other_piles and plan.facts and history and history.facts:
            return replace(plan, facts=history.facts.through(plan.facts.periods))
        return plan

    plan = carried(study.plan.through(study.accepted)) if study.plan and study.accepted else None
    if plan is not None and plan.whole_life and plan.flows.share_left(len(source)).any():
        plan = replace(plan, whole_life=False)
    earlier, locked = study.longest_plan, np.flatnonzero(np.isin(source, study.locks.blocks))
    revised = with_flags(
        replace(
            study,
            mine=fresh.mine,
            model=fresh.model,
            plan=plan,
            waste=None,
            frames=_frames(study.frames, source, fresh.frames),
            run=study.run and _run(study.run, source, fresh, fresh.blocks is study.blocks),
            kept_waste=_waste_state(study, fresh, source),
            locks=replace(study.locks, blocks=tuple(locked.tolist())),
            last_forecast=earlier and replace(carried(earlier), appraised=False),
            before=None,
            unsteered=None,
        )
    )
    revised = _with_lost_cuts_flagged(study, revised)
    return replace(revised, run=None) if revised.flags != study.flags else revised


def _without_cuts(plan: Plan) -> Plan:
    flows = replace(plan.flows, cut=np.full(len(plan.flows), UNWASHED))
    return replace(plan, flows=Flows.joined(flows)) if plan.flows.cut.any() else plan


def _with_lost_cuts_flagged(old: Study, revised: Study) -> Study:
    """Return `revised` with a flag on each accepted period that washed, if nothing now can."""
    if old.plan is None or revised.blocks.washability is not None:
        return revised
    washed = old.plan.flows.period[old.plan.flows.cut != UNWASHED]
    reasons = {flag.period: flag.reasons for flag in revised.flags}
    for period in np.unique(washed[(washed > len(old.closed)) & (washed <= old.accepted)]).tolist():
        lost = f"Period {period}: it washes at a cut density, but there are no float-sink tables."
        reasons[period] = (lost, *reasons.get(period, ()))
    return replace(revised, flags=tuple(Flag(*flag) for flag in sorted(reasons.items())))


def _closed_part(study: Study) -> Plan | None:
    return study.plan.through(len(study.closed)) if study.plan and study.closed else None


def _on_new_blocks(study: Study, plan: Plan, source: Ints, history: Plan | None) -> Plan:
    """Return the closed periods, and then what is left of each new block dug as its source was."""
    closed, old = len(study.closed), _closed_part(study)
    later = plan.flows.where(plan.flows.period > closed)
    later = later.within(old_left := _left(old, len(study.blocks)))
    block, flow = matches(source, later.block)
    share = later.share[flow] / old_left[later.block[flow]] * _left(history, len(source))[block]
    flows = replace(later.where(flow), block=block, share=share.round(SHARE_DECIMALS))
    if history is None:
        return replace(plan, flows=Flows.joined(flows), appraised=False)
    flows = Flows.joined(history.flows, flows)
    return replace(plan, flows=flows, facts=history.facts, appraised=False, bound_t=history.bound_t)


def _left(plan: Plan | None, count: int) -> Floats:
    return plan.flows.share_left(count) if plan else np.ones(count)


def _frames(frames: Frames | None, source: Ints, given: Frames | None) -> Frames | None:
    """Return each new block's frame from its source, or else the one that is `given` for it."""
    if frames is None:
        return given
    given, known = given or Frames.open(len(source)), np.flatnonzero(source >= 0)
    carried = given.between(known, frames.first[source[known]], frames.last[source[known]])
    carried = carried.piling(known, frames.pile[source[known]])
    carried = carried.treating(known, frames.treatment[source[known]])
    return carried.rejecting(known[frames.reject[source[known]]])


def _run(run: Run, source: Ints, fresh: Study, same_blocks: bool) -> Run:
    """Return the run on the new blocks, to be solved again."""
    given = fresh.frames or Frames.open(len(source))
    if (run.frames.first >= NEVER).any():  # the run is kept to its columns
        given = given.between(np.arange(len(source)), NEVER, NEVER)
    opened_on = run.opened_on and KeptPlan(
        None, frames=_frames(run.opened_on.frames, source, fresh.frames)
    )
    frames = _frames(run.frames, source, given) or given
    trial = run.trial if same_blocks else None
    return Run(run.first_period, run.last_period, frames, run.method, trial, opened_on=opened_on)


def _waste_state(study: Study, fresh: Study, source: Ints) -> WasteState | None:
    """Return the decided waste on the new model, and with its swell."""
    state, old, new = study.waste_state, study.model.terrain, fresh.model.terrain
    if state is None or not fresh.model.has_waste or (old is None) != (new is None):
        return None
    if fresh.model is not study.model:
        state = on_new_terrain(state, old, new) if old and new else on_new_blocks(state, source)
    elif fresh.settings.waste.swell == study.settings.waste.swell:
        return state
    return with_swell(state, fresh.settings.waste.swell)
