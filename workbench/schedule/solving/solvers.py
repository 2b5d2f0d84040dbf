"""Solving a program through cvxpy, with Clarabel or HiGHS."""

import time
import warnings
from collections.abc import Callable
from threading import Lock
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
from scipy import sparse

from workbench.arrays import Bools
from workbench.errors import SolverError
from workbench.progress import SILENT, Progress
from workbench.schedule.solving.program import Program, ProgramResult

# Held while cvxpy compiles or unpacks, which uses its globals, and not while a solver runs.
_CVXPY = Lock()
# Clarabel holds the interpreter's lock while it sets up. One set-up at a time, with a pause of this
# share of it afterwards, lets the window answer between two of them.
_SETTING_UP = Lock()
PAUSE_SHARE, LONGEST_PAUSE_S = 0.4, 0.02


def solve_interior(
    program: Program, tolerance: float = 1e-5, progress: Progress = SILENT
) -> ProgramResult:
    """Return the middle of the optimal face, by Clarabel: the best source of prices."""
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.iterative_refinement_enable = False
    settings.tol_gap_rel = settings.tol_feas = tolerance
    settings.presolve_enable = False  # it only drops infinite bounds, and lengthens the set-up
    settings.direct_solve_method = "qdldl"

    def run(model: _CvxpyModel) -> Any:
        """Started here, and not by cvxpy, for the sake of the callback that cancels it."""
        data, count = model.data, len(model.data["c"])
        cones = [
            clarabel.ZeroConeT(data["dims"].zero),
            clarabel.NonnegativeConeT(data["dims"].nonneg),
        ]
        no_squares = sparse.csc_array((count, count))
        with _SETTING_UP:
            start = time.perf_counter()
            solver = clarabel.DefaultSolver(
                no_squares, data["c"], data["A"], data["b"], cones, settings
            )
            time.sleep(min(PAUSE_SHARE * (time.perf_counter() - start), LONGEST_PAUSE_S))
        solver.set_termination_callback(lambda _: progress.is_cancelled())
        solution = solver.solve()
        progress.check()
        return solution

    # Nothing that is dug rests on this answer's last digits.
    return _CvxpyModel(program, cp.CLARABEL).solve(run, (cp.OPTIMAL, cp.OPTIMAL_INACCURATE))


def solve_vertex(program: Program) -> ProgramResult:
    """Return a corner of the optimal face, by HiGHS's simplex method: few and whole digs."""
    options = {"solver": "simplex", "presolve": "off", "simplex_scale_strategy": 0}

    def run(model: _CvxpyModel) -> Any:
        return model.chain.solve_via_data(model.problem, model.data, False, False, options)

    return _CvxpyModel(program, cp.HIGHS).solve(run, (cp.OPTIMAL,))


class _CvxpyModel:
    """A program as a cvxpy problem: one variable, and at most three vector constraints."""

    def __init__(self, program: Program, solver: str) -> None:
        matrix, lower, upper = program.matrix.tocsr(), program.row_lower, program.row_upper
        equal = lower == upper
        capped, floored = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
        with _CVXPY:
            x = self._x = cp.Variable(len(program.gain), bounds=[program.lower, program.upper])
            sides: list[tuple[Bools, int, Callable[[], Any]]] = [
                (equal, 1, lambda: matrix[equal] @ x == upper[equal]),
                (capped, 1, lambda: matrix[capped] @ x <= upper[capped]),
                (floored, -1, lambda: matrix[floored] @ x >= lower[floored]),
            ]
            self._rules = [(rows, sign, rule()) for rows, sign, rule in sides if rows.any()]
            rules = [rule for _, _, rule in self._rules]
            self.problem = cp.Problem(cp.Maximize(program.gain @ x), rules)
            self.data, self.chain, self._inverse = self.problem.get_problem_data(
                solver, solver_opts={}
            )
        self._solver, self._row_count = solver, len(lower)

    def solve(
        self, run: Callable[["_CvxpyModel"], Any], accepted: tuple[str, ...]
    ) -> ProgramResult:
        problem = self.problem
        try:
            solution = run(self)
            with _CVXPY, warnings.catch_warnings():  # the status says the same, and is kept
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.unpack_results(solution, self.chain, self._inverse)
        except (cp.SolverError, ValueError) as error:  # the second is for a status it does not know
            raise SolverError(f"The solver {self._solver} failed: {error}") from error
        if problem.status not in accepted:
            raise SolverError(f"The solver {self._solver} ended as '{problem.status}'.")
        prices = np.zeros(self._row_count)
        for rows, sign, rule in self._rules:
            prices[rows] += sign * rule.dual_value
        status = f"{self._solver}: {problem.status}"
        return ProgramResult(np.asarray(self._x.value), prices, float(problem.value), status)
