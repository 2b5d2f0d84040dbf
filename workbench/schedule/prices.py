"""Which limits hold sales back, and what easing each is worth."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.schedule.blend import Blend
from workbench.schedule.ledger import blending_t
from workbench.schedule.plan import Binding
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.program import solve_interior
from workbench.schedule.task import Task

LEAST_WORTH_T = 1.0


def binding_limits(task: Task, problem: Problem, sales: Sales) -> tuple[tuple[Binding, ...], str]:
    """From the prices of the blend inside the plan's own frames; and the solver's status.

    A vertex has many sets of prices, and which the simplex method gives is an accident. An
    interior point gives the middle one, and a price of zero wherever a limit need not bind.
    """
    finish = problem.finishes(sales)[1]
    blend = Blend(problem, problem.network.starts(finish), finish, elastic=False)
    answer = solve_interior(blend.program, 1e-6)
    found = [
        Binding(
            task.brief.accepted + int(period) + 1, limit, easing, round(float(worth_t[period]), 1)
        )
        for limit, easing, worth_t in _worths(task, blend, sales, answer.prices)
        for period in np.flatnonzero(worth_t >= LEAST_WORTH_T)
    ]
    return tuple(sorted(found, key=lambda one: (one.period, -one.worth_t))), answer.status


def _worths(
    task: Task, blend: Blend, sales: Sales, prices: Floats
) -> Iterator[tuple[str, str, Floats]]:
    """Each limit, one step of easing it, and that step's worth in each period."""
    step_t = 10.0 ** np.floor(np.log10(task.unit_t / 10))
    more, less = f"{step_t:,.0f} t more", f"{step_t:,.0f} t less"
    yield "most delivery", more, prices[blend.delivery] * step_t
    yield "least delivery", less, -prices[blend.delivery] * step_t
    yield "most stock", more, prices[blend.stock] * step_t
    yield "least stock", less, -prices[blend.stock] * step_t
    yield "coal loading", more, prices[blend.loading] * step_t
    yield "plant feed", more, prices[blend.plant] * step_t
    brief, count = task.brief, len(blend.terms)
    block = task.network.block[sales.node]
    for limit, delivery, stock in zip(task.limits, blend.quality, blend.stock_quality, strict=True):
        weight_t = (blending_t(brief.blocks, brief.settings, limit.quality) * brief.left)[block]

        def total_t(share: Floats, period: Ints, weight_t: Floats = weight_t) -> Floats:
            return np.bincount(period, weight_t * share, count)[:count].astype(float)

        stocked_t = total_t(sales.stocked, sales.period)
        shipped_t = total_t(sales.direct, sales.period) + total_t(sales.stocked, sales.period + 1)
        step = 10.0 ** np.floor(np.log10(max(abs(limit.value), limit.spread) / 50))
        easing = f"{step:g} {'higher' if limit.sign > 0 else 'lower'}"
        yield str(limit), easing, prices[delivery] * shipped_t * step / limit.spread
        yield f"{limit} in the stock", easing, prices[stock] * stocked_t * step / limit.spread
