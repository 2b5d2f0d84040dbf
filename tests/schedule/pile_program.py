"""A mine with one pile at a fixed grade, as a plain integer program of its own."""

import cvxpy as cp
import numpy as np

from tests.schedule.plain_program import closure, waiting_pairs


def optimum_at_grade(blocks, settings, grades, count, seconds=60):
    """The most clean tonnes found in a life of `count` periods, and the most that there can be.

    The pile is credited at `grades`, by quality, and each period's inflow is held to them. So its
    true mixture is never worse. Terms must be constant, and limits must be maxima.
    """
    contract, stockpile, [pile] = settings.contract, settings.stockpile, settings.pile
    unit_t, shape = contract.max_t, (len(blocks), count)
    clean, raw = blocks.clean_t / unit_t, blocks.raw_t / unit_t
    direct, stocked, piled, rejected = (cp.Variable(shape, nonneg=True) for _ in range(4))
    finished, reclaimed = cp.Variable(shape, boolean=True), cp.Variable(count, nonneg=True)
    so_far, before = np.triu(np.ones((count, count))), np.eye(count, k=1)
    gone, sent = (direct + stocked + piled + rejected) @ so_far, direct + stocked @ before
    delivery, full = clean @ sent + reclaimed, np.arange(count) < count - 1
    waits = closure(*waiting_pairs(blocks, settings.sequence), len(blocks))
    earlier, later = np.nonzero(waits & ~(waits @ waits))
    rules = [
        gone[:, -1] == 1,
        finished <= gone,
        gone[later] <= finished[earlier],
        delivery >= contract.min_t / unit_t * full,
        delivery <= 1,
        raw @ stocked >= stockpile.min_t / unit_t * full,
        raw @ stocked <= stockpile.max_t / unit_t * full,
        reclaimed @ so_far <= clean @ piled @ so_far @ before,
        # A clean tonne that comes off frees at least the room of the coal with the best yield.
        (raw @ piled - (raw / clean).min() * reclaimed) @ so_far <= pile.max_t / unit_t,
    ]
    for name, limit in contract.quality.items():
        values, scale = blocks.quality[name], blocks.quality[name].std()
        excess = clean * (values - limit.max) / scale
        rules += [
            excess @ sent + (grades[name] - limit.max) / scale * reclaimed <= 0,
            excess @ stocked <= 0,
            clean * (values - grades[name]) / scale @ piled <= 0,
        ]
    problem = cp.Problem(cp.Maximize(cp.sum(delivery)), rules)
    problem.solve(solver=cp.HIGHS, time_limit=seconds, mip_rel_gap=1e-4)
    if problem.value is None or not np.isfinite(problem.value):
        return 0.0, 0.0
    return problem.value * unit_t, -problem.solver_stats.extra_stats.mip_dual_bound * unit_t
