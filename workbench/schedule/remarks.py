"""Notes on a plan that leaves much coal unsold, or that sought its margin on a smoothed price."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.areas import working_areas
from workbench.schedule.flows import saleable_coal
from workbench.schedule.ledger import add_up
from workbench.schedule.model.margin import is_concave, seeks_margin
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.sequence import positions

SMALL_PART = 0.5  # of the pit: a plan that sells less gets a note
UNSOLD_FOR_EACH_SOLD = 4  # tonnes, in a stretch that counts as left behind
LOOSE = 0.995  # of its bound: a routed plan that sells less gets a note
NOT_CONCAVE = (
    "The price curve is not concave, so the search used the least concave curve over its points. "
    "The revenue is on the curve as given."
)


def remarks(request: ScheduleRequest, plan: Plan) -> Iterator[str]:
    """Yield the notes, as sentences for the planner."""
    blocks, settings = request.blocks, request.settings
    if seeks_margin(settings) and not is_concave(settings.price):
        yield NOT_CONCAVE
    if settings.plan.objective == "margin" and not seeks_margin(settings):
        yield "The thesis's method keeps its own objective, and does not seek the margin."
    if settings.sequence.max_areas is not None and settings.plan.method == "thesis":
        most = working_areas(blocks, plan).count[request.state.period :].max(initial=0)
        yield (
            "The thesis's method cannot keep the cap on working areas: this plan digs in up to "
            f"{most} a period. The recovery method keeps it."
        )
    if not plan.whole_life:
        return
    sold = np.bincount(plan.digs.block, plan.digs.sold, len(blocks)).astype(float)
    unsold = (1 - sold).clip(0) * ~request.in_force.reject
    sold_t, unsold_t = blocks.clean_t @ sold, blocks.clean_t @ unsold
    left = unsold * (positions(blocks, settings.sequence) >= _end_of_supply(request, sold, unsold))
    left_t = blocks.clean_t @ left
    if left_t >= max(np.min(settings.contract.max_t) / 2, 1):
        yield (
            f"The life ends in period {plan.periods} with {left_t:,.0f} clean t left at the end of "
            f"the pit, from column {blocks.column[left > 0.5 * left.max()].min()} on. "
            f"{_why(request, left)}"
        )
    if sold_t < SMALL_PART * (sold_t + unsold_t):
        yield (
            f"The plan sells only {100 * sold_t / blocks.clean_t.sum():.0f} % of the pit, and "
            f"rejects {unsold_t:,.0f} clean t. {_why(request, unsold)}"
        )


def loose_bound(task: ScheduleTask, solution: Solution) -> Iterator[str]:
    """Yield a note where a routed plan lies far under a bound that knows little of its rules."""
    routing, request = solution.routing, task.request
    is_shown = request.appraised and request.horizon.is_life and np.isfinite(solution.bound)
    if routing is not None and is_shown and routing.sold < LOOSE * solution.bound:
        yield (
            "The bound is loose, since it leaves out the limits of the piles and the plant, and "
            "any margin for risk. The best plan may be much nearer this one than the gap suggests."
        )


def _end_of_supply(request: ScheduleRequest, sold: Floats, unsold: Floats) -> int:
    """Return the position from which hardly anything is sold; beyond the pit if there is none."""
    position = positions(request.blocks, request.settings.sequence)
    balance_t = request.blocks.clean_t * (unsold - UNSOLD_FOR_EACH_SOLD * sold)
    places, place = np.unique(position, return_inverse=True)
    from_the_end = np.append(0, np.bincount(place, balance_t)[::-1].cumsum())
    return int(np.append(places, places[-1] + 1)[::-1][from_the_end.argmax()])


def _why(request: ScheduleRequest, share: Floats) -> str:
    """Return the likely reason why `share` of each block is not sold."""
    blocks, settings = request.blocks, request.settings
    one_group = np.zeros(len(blocks), dtype=np.int64)
    totals = add_up(saleable_coal(blocks, share), settings, one_group, 1)
    blend, loads = totals.quality, totals.lb_per_million_btu
    broken = [
        f"{name} {blend[name][0]:.5g}, against at {'most' if sign > 0 else 'least'} {value:g}"
        + " with the safety margin" * bool(limit.safety_margin)
        for name, limit in settings.contract.quality.items()
        for value, sign in limit.sides()
        if sign * (blend[name][0] - value) > 0
    ]
    broken += [
        f"{loads[limit.key][0]:.4g} lb {limit.name}, against at most {limit.most_lb:g}"
        for limit in settings.heat_limits
        if loads[limit.key][0] > limit.most_lb
    ]
    if broken:
        return f"That coal blends to {'; and to '.join(broken)}."
    if seeks_margin(settings):
        return "That coal keeps the quality limits, but selling it was not found to add margin."
    return (
        "That coal keeps the quality limits as a whole, but no order of digging was found that "
        "makes full deliveries of it within the tonnages, capacities, frames and working areas."
    )
