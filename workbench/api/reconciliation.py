"""Closed months against their plans, their baselines and the model."""

from dataclasses import asdict
from typing import Any

from workbench.errors import InputError
from workbench.exchange.exports.reconciliation_table import reconciliation_columns
from workbench.study.month_end import baselines, bias
from workbench.study.month_end import plan_and_actual as side_by_side
from workbench.study.month_end.balance import balance_warnings
from workbench.study.revision import revise
from workbench.study.runs.steering import discard_run
from workbench.study.study import Study


def reconcile(study: Study) -> dict[str, list[Any]]:
    """Return the columns of reconciliation.csv by name, with one value for each closed period."""
    return reconciliation_columns(study)


def check_balance(study: Study, period: int | None = None) -> list[str]:
    """Return a warning for each unlikely figure of a closed period, by default the last."""
    if period is not None and not 1 <= period <= len(study.closed):
        raise InputError.of(f"Month {period} is not closed.", "Name a month that is closed.")
    return [f"{each.message} {each.remedy}" for each in balance_warnings(study, period)]


def find_bias(study: Study) -> list[dict[str, Any]]:
    """Return the test of each figure that at least three closed periods measured."""
    return [asdict(each) for each in bias.biases(study)]


def apply_bias(study: Study) -> Study:
    """Put each steady bias under [adjustment] and repair the plan, accepted periods too.

    With no such bias, it returns the study as it is. Raises NoPlanError.
    """
    from workbench.study.month_end.planning_on import plan_on

    if (offered := bias.offered_adjustment(study)) is None:
        return study
    return plan_on(revise(discard_run(study), bias.with_adjustment(study.settings, offered)).study)


def keep_baseline(study: Study, name: str, *, replace: bool = False) -> Study:
    """Keep the plan's figures by a name, which must be new unless `replace`."""
    return baselines.keep_baseline(study, name, replace)


def rename_baseline(study: Study, name: str, new_name: str) -> Study:
    """Give a baseline another name."""
    return baselines.rename_baseline(study, name, new_name)


def remove_baseline(study: Study, name: str) -> Study:
    """Remove a baseline."""
    return baselines.remove_baseline(study, name)


def plan_and_actual(study: Study, *, year_to_date: bool = False) -> dict[str, dict[str, Any]]:
    """Return for each figure its `plan`, its `actual` and its `baselines` by name, by period."""

    def values(track: side_by_side.Track) -> list[float]:
        return list((track.to_date(study.settings.plan) if year_to_date else track.values).tolist())

    return {
        figure.name: {
            "plan": values(figure.plan),
            "actual": values(figure.actual),
            "baselines": {name: values(track) for name, track in figure.baselines.items()},
        }
        for figure in side_by_side.plan_and_actual(study)
    }


def describe_new_data(before: Study, after: Study) -> dict[str, Any]:
    """Return what newer data changed in the coal that is still in the ground."""
    from workbench.study.month_end.new_data import new_data_account

    account = new_data_account(before, after)
    return asdict(account) | {"sentences": account.sentences()}
