"""Finding the accepted periods that no longer hold. They are flagged, and stay until repaired."""

from dataclasses import replace
from functools import partial

from workbench.schedule.verify import verify
from workbench.study.study import Flag, Study


def with_flags(study: Study) -> Study:
    """Return the study with a flag on each accepted period that now breaks a rule."""
    blocks, plan = study.blocks, study.plan
    violations = partial(verify, blocks, study.settings, errors=study.limiting_errors)
    if plan is None or not violations(plan, accepted=study.accepted):
        return replace(study, flags=())
    state, flags = replace(study, accepted=len(study.closed)).coal_state, []
    for period in range(state.period + 1, study.accepted + 1):
        if reasons := violations(plan.through(period), state, accepted=period):
            flags.append(Flag(period, tuple(reasons)))
        state = state.followed_by(blocks, plan.flows, period, plan.reclaimed)
    return replace(study, flags=tuple(flags))
