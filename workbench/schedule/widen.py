"""Better sales from frames that cannot be dug out of order.

The frames shrink to what the sales use, and widen again as far as the order allows: forward,
backward, or by chance. The old sales stay inside the new frames, so no round is worse.
"""

from workbench.arrays import Ints
from workbench.schedule.blend import Blend
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.simplex import Simplex


def blend_within(problem: Problem, finish: Ints) -> Sales:
    """The best sales when each node ends in its `finish`, which must follow the arcs."""
    blend = Blend(problem, problem.network.starts(finish), finish)
    simplex = Simplex(blend.program)
    simplex.run()
    return blend.sales(simplex.values())


def widen(problem: Problem, sales: Sales, forward: bool) -> Sales:
    earliest, latest = problem.finishes(sales)
    return blend_within(problem, latest if forward else earliest)
