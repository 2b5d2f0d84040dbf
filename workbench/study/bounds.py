"""Which bound a plan may keep when it changes without a new proof."""

from dataclasses import replace

from workbench.schedule.plan import Plan
from workbench.study.study import Study


def without_bound(study: Study) -> Study:
    """Return the study with no more of a bound than the coal that its accepted periods leave."""
    if study.plan is None:
        return study
    bound_t = study.coal_state.sold_t + float(study.blocks.clean_t @ study.left)
    bound_t += float(study.coal_state.piles.coal.clean_t.sum())
    return replace(study, plan=_with_bound(study, bound_t, appraised=False))


def with_bound_carried(before: Study, after: Study) -> Study:
    """Return `after`, whose frames and plan may differ, with any bound of `before` that holds."""
    unsteered = before.unsteered.plan if before.unsteered else None
    for plan, frames in ((before.plan, before.frames), (unsteered, before.input_frames)):
        is_tighter = frames is None or (
            after.frames and after.frames.are_within(frames, after.accepted)
        )
        if plan is not None and plan.appraised and plan.whole_life and is_tighter:
            if plan is after.plan:
                return after
            return replace(after, plan=_with_bound(after, plan.bound_t, appraised=True))
    return without_bound(after)


def _with_bound(study: Study, bound_t: float, appraised: bool) -> Plan:
    assert study.plan is not None and study.ledger is not None
    bound_t = max(bound_t, study.ledger.sold_t)  # rounded shares can pass it by grams
    return replace(study.plan, bound_t=bound_t, appraised=appraised)
