"""Steering a run: its start, its locks, its plan and its acceptance."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from workbench.api.planning import FilePath
from workbench.errors import HaulbackError, InputError, NoPlanError
from workbench.exchange.exports.mps import write_run_mps
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.methods import METHODS
from workbench.study import forecast, steps
from workbench.study.kept_plan import KeptPlan
from workbench.study.results.change import PlanFigures, change_account
from workbench.study.runs import coal_in_reach, solving, steering
from workbench.study.study import Study


def start_run(
    study: Study,
    *,
    columns: Mapping[str, tuple[int, int]] | None = None,
    periods: int | None = None,
    method: Literal["recovery", "thesis"] | None = None,
) -> Study:
    """Start a run of the next periods, on the forecast as it stands.

    With `columns`, it digs only each seam's first to last column. A mine with no forecast to the
    end of its life gets one. What is not given is proposed.
    """
    seams = study.blocks.seam_names
    if unknown := sorted(set(columns or ()) - set(seams)):
        raise InputError.of(f"There is no seam '{unknown[0]}'.", f"Use one of {', '.join(seams)}.")
    if method is not None and method not in METHODS:
        raise InputError.of(f"There is no method '{method}'.", f"Use one of {', '.join(METHODS)}.")
    ranges = None if columns is None else tuple(columns.get(seam, (1, 0)) for seam in seams)
    started = solving.start_run(study, ranges, periods, method)
    if steering.run_in_hand(started).method == "thesis":
        return started
    with suppress(NoPlanError):  # `solve_run` says why
        whole = forecast.with_forecast(started)
        if whole is not started:
            opened = KeptPlan(study.plan, study.waste, study.frames)
            run = replace(steering.run_in_hand(whole), solved=ranges is None, opened_on=opened)
            return replace(whole, run=run)
    return started


def solve_run(study: Study) -> Study:
    """Repair the plan to keep the run's frames. Raises NoPlanError, with the ways out."""
    by_thesis = steering.run_in_hand(study).method == "thesis"
    solved = solving.solve_trial(study) if by_thesis else solving.solve_run(study)
    if (infeasibility := steering.run_in_hand(solved).infeasibility) is not None:
        raise InfeasibleError(infeasibility)
    return solved


def take_way(study: Study, error: NoPlanError, number: int = 0) -> Study:
    """Apply one of the ways out that `plan` or `solve_run` gave for this study, the best first."""
    remedies = error.infeasibility.remedies if isinstance(error, InfeasibleError) else ()
    if not 0 <= number < len(remedies):
        raise HaulbackError(f"There is no way out number {number}: {len(remedies)} were found.")
    return steering.apply_remedy(study, remedies[number])


def describe_run(study: Study) -> dict[str, Any]:
    """Return what the run holds, what each period can reach and, once solved, what binds."""
    run = steering.run_in_hand(study)
    chosen = coal_in_reach.in_run(study, run)
    supply, change = coal_in_reach.supply(study, chosen), run.difference
    columns = zip(study.blocks.seam_names, coal_in_reach.columns_of(study, chosen), strict=True)
    plan, whole = run.trial or study.plan, _following_trial(study)
    bindings = plan.bindings if plan and run.can_accept else ()
    has_life = whole.plan is not None and whole.plan.whole_life
    return {
        "first_period": run.first_period,
        "last_period": run.last_period,
        "columns": {seam: ends for seam, ends in columns if ends[0] <= ends[1]},
        "clean_t": float(supply.coal.clean_t[0]),
        "quality": {name: float(values[0]) for name, values in supply.coal.quality.items()},
        "in_specification_t": float(supply.in_specification.clean_t[0]),
        "periods_supplied": supply.periods,
        "reach_t": [period.saleable_t for period in coal_in_reach.reach(study, run)],
        "contradictions": study.blocks.name[coal_in_reach.contradictions(study, run)].tolist(),
        "bindings": [
            asdict(one) for one in bindings if run.first_period <= one.period <= run.last_period
        ],
        "life_sold_t": whole.ledger.sold_t if whole.ledger and has_life else None,
        "change": change
        and {"sold_t": change.sold_t, "rejected_t": change.rejected_t, "moved": len(change.moved)},
    }


def _following_trial(study: Study) -> Study:
    """Return the study with the rest of its plan repaired, if the thesis's method has a trial."""
    return solving.solve_run(study) if steering.lags_trial(study) else study


def describe_change(study: Study) -> dict[str, Any]:
    """Return the plan's figures, those before its last change and unsteered, and what moved."""
    account = change_account(_following_trial(study))
    if account is None:
        raise HaulbackError("There is no plan yet. Plan the mine, or solve a run.")

    def figures(of: PlanFigures | None) -> dict[str, Any] | None:
        return asdict(of) | {"stripped_m3": of.stripped_m3.tolist()} if of else None

    moves = asdict(account.moves) if account.moves else {}
    if moves:
        moves["block"] = study.blocks.name[moves["block"]]
        names = np.array([*(pile.name for pile in study.settings.pile), None])  # NO_PILE is last
        for end in ("from_pile", "to_pile"):
            pile = moves.pop(end)
            if study.settings.pile:
                moves[end] = names[pile]
    return {
        "periods": list(account.coming),
        "now": figures(account.now),
        "before": figures(account.before),
        "unsteered": figures(account.unsteered),
        "moved": [
            dict(zip(moves, move, strict=True))
            for move in zip(*(column.tolist() for column in moves.values()), strict=True)
        ],
    }


def lock(study: Study, period: int, *, area: int | None = None, locked: bool = True) -> Study:
    """Lock a period of the forecast, or one of its working areas, against repairs and `improve`."""
    if (
        study.plan is None
        or study.areas is None
        or not study.accepted < period <= study.plan.periods
    ):
        raise InputError.of(
            f"Period {period} is not in the forecast.", "Lock one that is not accepted."
        )
    digs, nothing = study.plan.digs, np.zeros(0, dtype=np.int64)
    if area is None:
        return steering.set_locks(study, np.array([period]), nothing, locked)
    if not 1 <= area <= (count := study.areas.count[period - 1]):
        raise InputError.of(
            f"Period {period} has no area {area}.", f"Use a number from 1 to {count}."
        )
    blocks = digs.block[(digs.period == period) & (study.areas.number == area)]
    return steering.set_locks(study, nothing, blocks, locked)


def improve(study: Study) -> Study:
    """Return the study with more coal inside its frames and locks, or itself if none is found."""
    return solving.improve_run(study)


def keep_run(study: Study) -> Study:
    """Close the run without accepting any of it, and keep its plan as the forecast."""
    if not steering.run_in_hand(study).can_accept:
        raise HaulbackError("Only a run that has been solved as it stands can be kept.")
    return _with_waste(steering.keep_run(_following_trial(study)))


def accept(study: Study, *, keep_forecast: bool = False) -> Study:
    """Commit the solved run's periods but the last, with their waste.

    The next run opens on the same forecast. With `keep_forecast`, it stays in the tables too.
    """
    study = _with_waste(_following_trial(study) if keep_forecast else study)
    accepted = steering.accept(study)
    return _with_waste(accepted if keep_forecast else accepted.without_forecast())


def reopen(study: Study, period: int, *, keep_forecast: bool = False) -> Study:
    """Take back `period` and all later ones. Their frames stay, and the next run opens on them."""
    reopened = steering.reopen(steering.discard_run(study), period)
    if keep_forecast:
        return _with_waste(forecast.with_forecast(reopened))
    return _with_waste(reopened.without_forecast())


def _with_waste(study: Study) -> Study:
    return study if study.waste or steering.lags_trial(study) else steps.plan_stripping(study)


def export_mps(study: Study, path: FilePath) -> None:
    """Write the run's linear program, to be maximised."""
    write_run_mps(study, Path(path))
