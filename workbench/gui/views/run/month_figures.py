"""The lines of figures at the head of the timeline, with one text for each month."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.gui.views.run.phrases import limit_text, periods_of, tonnage_unit
from workbench.gui.widgets.cell_table import number
from workbench.gui.wording import quality_title
from workbench.schedule.ledger import CoalTotals
from workbench.schedule.risk import chance_text, worst_chances
from workbench.settings.section import by_period
from workbench.study.runs.coal_in_reach import reach
from workbench.study.runs.run import Run
from workbench.study.study import Study


@dataclass(frozen=True)
class HeadLine:
    title: str
    texts: list[str]
    tip: str


def plan_lines(study: Study, run: Run) -> list[HeadLine]:
    """Return what the plan delivers in each month of a run, with its blend, areas and stripping."""
    ledger, areas, months = study.ledger, study.areas, periods_of(run)
    unit, size_t = tonnage_unit(study)
    if ledger is None or areas is None:
        return [HeadLine(f"Delivery ({unit})", ["–"] * len(months), "There is no plan yet.")]

    def texts(values: Floats, decimals: int = 0) -> list[str]:
        return [number(values[m - 1], decimals) if m <= len(values) else "" for m in months]

    delivered = "Clean tonnes: direct coal, the stock of the month before, and any reclaimed coal."
    lines = [HeadLine(f"Delivery ({unit})", texts(ledger.delivery.clean_t / size_t), delivered)]
    for title, blend, decimals in _blends(study, ledger.delivery):
        lines.append(HeadLine(title, texts(blend, decimals), "The blend of the delivery."))
    if risks := study.risks:
        chances = [chance_text(chance) for chance in worst_chances(risks)[: months.stop].tolist()]
        title = f"Risk in {risks[0].name}" if len(risks) == 1 else "Risk, worst limit"
        tip = "The chance that the true blend breaks the contract, as the holes leave it unsure."
        lines.append(
            HeadLine(title, [chances[m - 1] if m <= len(chances) else "" for m in months], tip)
        )
    if ledger.piles:
        held = texts(ledger.on_piles_raw_t / size_t)
        tip = "Raw tonnes on all the piles at the month's end."
        lines.append(HeadLine(f"On piles (raw {unit})", held, tip))
    tip = "Separate places in which coal is dug for sale, each of which takes one loader."
    lines.append(HeadLine("Working areas", texts(areas.count.astype(float)), tip))
    if study.model.has_waste:
        pending = ["…" if month <= len(areas.count) else "" for month in months]
        stripped = texts(study.waste.stripped_m3[1:] / 1000) if study.waste else pending
        lines.append(HeadLine("Stripping (10³ m³)", stripped, "Waste stripped, in the bank."))
    return lines


def reach_lines(study: Study, run: Run) -> tuple[list[HeadLine], list[bool]]:
    """Return what the frames put within each month's reach, and whether that is too little."""
    supplies, (unit, size_t) = reach(study, run), tonnage_unit(study)
    needs_t = by_period(study.settings.contract.min_t, run.last_period)[run.first_period - 1 : -1]
    short = [bool(of.saleable_t < need) for of, need in zip(supplies, [*needs_t, 0], strict=True)]
    within = [number(of.coal.clean_t[0] / size_t) for of in supplies]
    tip = "Clean coal that the frames and slopes let the month dig. Months share some of it."
    lines = [HeadLine(f"Within reach ({unit})", within, tip)]
    for blends in zip(*(_blends(study, of.coal) for of in supplies), strict=True):
        texts = [number(blend[0], decimals) for _, blend, decimals in blends]
        lines.append(HeadLine(f"  {blends[0][0]}", texts, "The blend of all that is within reach."))
    saleable = [
        number(of.saleable_t / size_t) + (" !" if is_short else "")
        for of, is_short in zip(supplies, short, strict=True)
    ]
    tip = "The most of it that blends to the limits. At a ! the rest must come from stock or piles."
    lines.append(HeadLine(f"  Saleable ({unit})", saleable, tip))
    tip = "The least delivery. The last month is provisional: the next run plans it again."
    return [
        *lines,
        HeadLine(f"Needs ({unit})", [*map(number, needs_t / size_t), "provisional"], tip),
    ], short


def _blends(study: Study, coal: CoalTotals) -> list[tuple[str, Floats, int]]:
    """Return the title, the values and the decimals of each quality that the contract limits."""
    settings, blends = study.settings, []
    for name, limit in settings.contract.quality.items():
        title = f"{quality_title(name, settings)} {limit_text(limit)}"
        is_large = np.abs(study.blocks.quality[name]).max() >= 1000
        blends.append((title, coal.quality[name], 0 if is_large else 2))
    for most in settings.heat_limits:
        blends.append((f"{most.title} ≤ {most.most_lb:g}", coal.lb_per_million_btu[most.key], 2))
    return blends
