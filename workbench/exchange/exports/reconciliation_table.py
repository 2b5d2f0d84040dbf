"""The closed periods against their plans and the model, as reconciliation.csv holds them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.schedule.flows import SHARE_DECIMALS
from workbench.study.month_end.compliance import (
    Compliance,
    coal_compliance,
    waste_compliance,
    waste_source,
    year_to_date,
)
from workbench.study.month_end.model_check import model_checks
from workbench.study.study import Study

AMOUNT_DECIMALS, QUALITY_DECIMALS = 3, 4

Column = tuple[str, Sequence[Any], int | None]  # its name, its values, and decimals if it has any


def reconciliation_columns(study: Study) -> dict[str, list[Any]]:
    """Return the columns by name, with one value for each closed period. NaN is unknown."""
    return {name: list(values) for name, values, _ in _columns(study)}


def reconciliation_csv(study: Study) -> str:
    """Return the text of reconciliation.csv."""

    def cells(values: Sequence[Any], decimals: int | None) -> Sequence[Any]:
        numbers: Floats = np.asarray(values)
        return values if decimals is None else fixed(numbers, decimals)

    return csv_text({name: cells(values, decimals) for name, values, decimals in _columns(study)})


def _columns(study: Study) -> Iterator[Column]:
    closed, planning = study.closed, study.settings.plan
    years = [year_to_date(closed, planning, month.period) for month in closed]
    yield "period", [month.period for month in closed], None
    yield from _compliance("", "t", [coal_compliance([month]) for month in closed])
    yield from _compliance("ytd_", "t", [coal_compliance(year) for year in years])
    if any(month.waste for month in closed):
        yield from _compliance("waste_", "m3", [waste_compliance([month]) for month in closed])
        yield from _compliance("ytd_waste_", "m3", [waste_compliance(year) for year in years])
        yield "waste_source", [waste_source(month) for month in closed], None
    checks = model_checks(closed)
    figures = [("clean_t", [check.clean_t for check in checks], AMOUNT_DECIMALS)]
    for name in dict.fromkeys(name for check in checks for name in check.quality):
        figures.append((name, [check.of(name) for check in checks], QUALITY_DECIMALS))
    for name, months, decimals in figures:
        for kind in ("model", "forecast", "measured"):
            yield f"{kind}_{name}", [getattr(month, kind) for month in months], decimals
    yield "corrections", [len(month.corrections) for month in closed], None
    if planning.start:
        yield "month", [planning.month(month.period, in_figures=True) for month in closed], None


def _compliance(prefix: str, unit: str, rows: Sequence[Compliance]) -> Iterator[Column]:
    for name, figure, decimals in (
        (f"planned_{unit}", "planned", AMOUNT_DECIMALS),
        (f"mined_{unit}", "mined", AMOUNT_DECIMALS),
        (f"in_plan_{unit}", "in_plan", AMOUNT_DECIMALS),
        ("compliance", "of_planned", SHARE_DECIMALS),
        ("compliance_of_mined", "of_mined", SHARE_DECIMALS),
        (f"not_mined_{unit}", "not_mined", AMOUNT_DECIMALS),
        (f"not_planned_{unit}", "not_planned", AMOUNT_DECIMALS),
    ):
        yield prefix + name, [getattr(row, figure) for row in rows], decimals
