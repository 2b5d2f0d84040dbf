"""The blend inside frames that cannot be dug out of order."""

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
    return blend_within(problem, problem.finishes(sales)[forward])
