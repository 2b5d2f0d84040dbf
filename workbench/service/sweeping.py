"""Planning a sweep's points in a pool of processes, and its table."""

from dataclasses import replace
from functools import partial

import numpy as np

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.progress import SILENT, Progress
from workbench.service.figures import with_risks
from workbench.service.pool import WorkerFailure, in_processes
from workbench.study.results.comparison import key_figures
from workbench.study.sweeps.sweep import Sweep, SweepPoint, plan_point

PLOTTED = {
    "sold_t": "Sold (clean t)",
    "rejected_t": "Rejected (clean t)",
    "peak_m3": "Peak stripping (bank m³)",
}
TABLED = PLOTTED | {
    "periods": "Months",
    "pre_production_m3": "Pre-production (bank m³)",
    "outside_dump_m3": "Outside dump (loose m³)",
    "margin": "Margin",
    "mean_areas": "Areas a month",
    "loader_moves": "Loader moves",
    "mean_risk": "Mean risk (0 to 1)",
    "worst_risk": "Worst risk (0 to 1)",
}
DECIMALS = {"mean_areas": 1, "mean_risk": 2, "worst_risk": 2}  # the other figures are shown whole


def run_sweep(sweep: Sweep, progress: Progress = SILENT, workers: int | None = None) -> Sweep:
    """Return `sweep` with all its points planned. Each draft has the points done so far."""
    done = replace(sweep, points=())
    work = partial(plan_point, done)

    def take(value: float, point: SweepPoint | WorkerFailure) -> None:
        nonlocal done
        done = done.with_point(
            SweepPoint(value, None, point.reason) if isinstance(point, WorkerFailure) else point
        )
        for each in done.points:
            with_risks(each.planned)
        if progress.on_draft is not None:
            progress.on_draft(done)

    in_processes(work, sweep.values, take, progress, workers)
    return done


def sweep_table(sweep: Sweep) -> list[PeriodColumn]:
    """Return columns with a row for each finished point: its value, figures and remark."""
    points, variable = sweep.points, sweep.variable
    values, outcomes = np.array([p.value for p in points]), [key_figures(p.planned) for p in points]
    texts = tuple(f"{value:.10g}" for value in values)
    remarks = tuple(f"{point.reason} {point.note}".strip() for point in points)
    has_piles = variable.set_in(sweep.base.settings, sweep.values[0]).pile
    tabled = TABLED | ({"left_on_piles_t": "Left on piles (clean t)"} if has_piles else {})
    figures = {name: np.array([getattr(each, name) for each in outcomes], float) for name in tabled}
    return [
        PeriodColumn(variable.title, variable.key, values, texts=texts),
        *(
            PeriodColumn(heading, name, figures[name], DECIMALS.get(name, 0))
            for name, heading in tabled.items()
        ),
        PeriodColumn(
            "Gain on the row above (t)", "gain_t", np.diff(figures["sold_t"], prepend=np.nan)
        ),
        PeriodColumn("Remark", "remark", np.full(len(points), np.nan), texts=remarks),
    ]


def plotted_columns(sweep: Sweep) -> list[PeriodColumn]:
    """Return the columns that are plotted, without stripping for a model that has no waste."""
    names = [name for name in PLOTTED if name != "peak_m3" or sweep.base.model.has_waste]
    return [column for column in sweep_table(sweep)[1:] if column.name in names]


def point_line(sweep: Sweep, point: SweepPoint) -> str:
    """Return the point's tonnes and peak stripping, or why it has no plan, as one line."""
    name, figures = sweep.variable.point_name(point.value), key_figures(point.planned)
    if point.reason:
        return f"{name}: {point.reason}"
    peak = f", peak stripping {figures.peak_m3:,.0f} m³" if np.isfinite(figures.peak_m3) else ""
    tonnes = f"{figures.sold_t:,.0f} t sold, {figures.rejected_t:,.0f} t rejected"
    if figures.left_on_piles_t >= 1:
        tonnes += f", {figures.left_on_piles_t:,.0f} t left on piles"
    return f"{name}: {tonnes}{peak}."
