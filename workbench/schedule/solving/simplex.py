"""HiGHS called directly, for the many small solves of a search.

cvxpy compiles a program anew for each solve, keeps no basis, and cannot be interrupted. A search
re-solves one program hundreds of times with other bounds, a millisecond at a time.
"""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from workbench.arrays import Floats, Ints
from workbench.errors import SolverError
from workbench.progress import SILENT, Progress
from workbench.schedule.solving.program import Program

Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
Basis = Any  # highspy has no type hints
DEVEX = 1  # HiGHS's code for this pricing rule, which is the quickest to start from a basis
# The time of one iteration, fitted to blends: a fixed part, a part that grows with the rows and
# columns up to a size, and a twentieth as much for any size.
STEP_WORK, STEP_OVERHEAD, CACHED_SIZE = 1e-8, 1200, 2000
SET_UP = 40  # iterations that take as long as the work around one solve


def _highs(program: Program, **options: float | str) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    matrix = program.matrix
    highs.passModel(
        *matrix.shape[::-1],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),  # only then does the simplex method take a cutoff
        0.0,
        -program.gain,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        program.integer.astype(np.int32),
    )
    return highs


class Simplex:
    """One linear program, solved again from its last basis after each change."""

    def __init__(self, program: Program, presolve: bool = False) -> None:
        self._highs = _highs(
            program,
            presolve="on" if presolve else "off",
            simplex_dual_edge_weight_strategy=DEVEX,
            simplex_scale_strategy=0,  # the rows are scaled already; HiGHS's own way is 3× slower
        )
        size = sum(program.matrix.shape)
        self._step_work = (min(size, CACHED_SIZE) + STEP_OVERHEAD + size / 20) * STEP_WORK
        self.work = 0.0  # counted in iterations and size, and scaled to be roughly seconds

    def bound(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        ends = (np.full(len(columns), end, dtype=float) for end in (lower, upper))
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), *ends)

    def bound_rows(self, rows: Ints, lower: Floats, upper: Floats) -> None:
        for row, least, most in zip(rows.tolist(), lower.tolist(), upper.tolist(), strict=True):
            self._highs.changeRowBounds(row, least, most)

    def run(self, cutoff: float = -np.inf, basis: Basis | None = None) -> float:
        """Return the optimum, or -inf if nothing is feasible or it cannot reach `cutoff`."""
        self._highs.setOptionValue("objective_bound", -cutoff)
        if basis is not None:
            self._highs.setBasis(basis)
        for careful in (False, True):
            if careful:  # the quick way failed, as it can on a worn basis or a badly scaled row
                self._highs.clearSolver()
                self._highs.setOptionValue("presolve", "on")
                self._highs.setOptionValue("simplex_scale_strategy", 2)
            self._highs.run()
            iterations = self._highs.getInfoValue("simplex_iteration_count")[1]
            self.work += (iterations + SET_UP) * self._step_work
            status = self._highs.getModelStatus()
            if status == Status.kOptimal:
                return -float(self._highs.getObjectiveValue())
            if status in (*INFEASIBLE, Status.kObjectiveBound):
                return -np.inf
        raise SolverError(f"The solver HiGHS ended as '{self._highs.modelStatusToString(status)}'.")

    def basis(self) -> Basis:
        return self._highs.getBasis()

    def prices(self) -> Floats:
        """Return the gain from one more unit of each row's binding side."""
        return -np.array(self._highs.getSolution().row_dual)

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)


@dataclass(frozen=True, eq=False)
class IntegerResult:
    """How an integer program ended."""

    values: Floats | None  # the best found
    bound: float  # nothing is better; -inf where it is proven that nothing is feasible


def solve_integer(
    program: Program,
    nodes: int,
    start: tuple[Ints, Floats] | None = None,
    gap: float = 1e-5,
    progress: Progress = SILENT,
) -> IntegerResult:
    """Branch and bound, for at most `nodes` nodes, from the values of some columns if given."""
    highs = _highs(program, mip_max_nodes=nodes, mip_rel_gap=gap, mip_feasibility_tolerance=1e-7)
    if start is not None:
        highs.setSolution(len(start[0]), start[0].astype(np.int32), start[1].astype(float))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(progress.is_cancelled()))
    highs.run()
    progress.check()
    if highs.getModelStatus() in INFEASIBLE:
        return IntegerResult(None, -np.inf)
    info, solution = highs.getInfo(), highs.getSolution()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.mip_dual_bound if program.integer.any() else info.objective_function_value
    return IntegerResult(np.array(solution.col_value) if found else None, -float(bound))
