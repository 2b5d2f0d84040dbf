"""One amount by period, with a line for each scenario."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from workbench.arrays import Floats
from workbench.gui.theme import Theme
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.gui.wording import quality_title
from workbench.schedule.ledger import Ledger
from workbench.study.project import Project
from workbench.study.study import Study

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8a8f98")


@dataclass(frozen=True)
class Curve:
    """An amount to compare. `of` returns it for each period of a study, or None if it lacks it."""

    title: str
    unit: str
    of: Callable[[Study], Floats | None]


def curves(study: Study) -> dict[str, Curve]:
    """Return the curves that `study` has the data for, by key."""
    found = {
        "delivery": Curve("Delivery", "Clean kt", _coal(lambda of: of.delivery.clean_t / 1000)),
        "rejected": Curve("Rejected", "Clean kt", _coal(lambda of: of.rejected.clean_t / 1000)),
    }
    if study.settings.pile:
        found["piles"] = Curve("On piles", "Raw kt", _coal(lambda of: of.on_piles_raw_t / 1000))
    for name in study.settings.contract.quality:
        found[f"quality:{name}"] = _quality(name, study)
    if study.model.has_waste:
        found["stripping"] = Curve("Stripping", "Bank 10³ m³", _volumes("stripped_m3"))
        found["outside"] = Curve("Outside dump", "Loose 10³ m³", _volumes("outside_dump_m3"))
    return found


def draw_curves(chart: PeriodChart, curve: Curve, project: Project, theme: Theme) -> None:
    """Draw a line for each scenario, always in its own colour, and dashed once colours repeat."""
    lines = {name: curve.of(study) for name, study in project.scenarios.items()}
    count = max((len(line) for line in lines.values() if line is not None), default=1)
    chart.begin(theme, "", curve.unit, range(1, count + 1))
    for number, (name, colour) in enumerate(zip(lines, cycle(COLOURS))):
        values, line = np.full(count, np.nan), lines[name]
        if line is not None:
            values[: len(line)] = line
        chart.add_steps(name, values, colour, dashed=number >= len(COLOURS))
    chart.finish()


def _quality(name: str, study: Study) -> Curve:
    title = quality_title(name, study.settings)
    return Curve(title, title, _coal(lambda ledger: ledger.delivery.quality.get(name)))


def _coal(read: Callable[[Ledger], Floats | None]) -> Callable[[Study], Floats | None]:
    return lambda study: read(study.ledger) if study.ledger else None


def _volumes(name: str) -> Callable[[Study], Floats | None]:
    """Return a reader of a waste volume, without pre-production, which would dwarf the rest."""
    return lambda study: getattr(study.waste, name)[1:] / 1000 if study.waste else None
