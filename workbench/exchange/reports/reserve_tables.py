"""Tables of the coal in the ground: reserves, grade and tonnage, and what blending saves."""

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.exchange.reports.colours import BLUE, RED
from workbench.exchange.reports.table import Chart, ReportColumn, ReportTable, Series
from workbench.schedule.ledger import blending_t
from workbench.study.results import reserves
from workbench.study.study import Study


def main_qualities(study: Study) -> list[str]:
    """Return the qualities of the contract and the price or, if none, the coal's first."""
    named = [*study.settings.contract.quality, *filter(None, [study.settings.price.quality])]
    return list(dict.fromkeys(named)) or list(study.blocks.quality)[:1]


def reserve_table(study: Study) -> ReportTable:
    """Return the standing coal by seam and bench, and what the plan makes of it."""
    blocks, outcomes, left = study.blocks, reserves.block_outcomes(study), study.standing
    rows: list[tuple[str, str, Bools]] = []
    for index, name in enumerate(blocks.seam_names):
        own = blocks.seam == index
        for bench in np.unique(blocks.bench[own])[::-1]:
            rows.append((name, str(bench), own & (blocks.bench == bench)))
        rows.append((name, "All", own))
    rows.append(("All seams", "All", np.ones(len(blocks), bool)))

    def sums(values: Floats) -> Floats:
        return np.array([values[chosen].sum() for *_, chosen in rows])

    fields = [
        ReportColumn("Seam", [row[0] for row in rows]),
        ReportColumn("Bench", [row[1] for row in rows]),
        ReportColumn("Blocks", sums(np.ceil(left))),
        ReportColumn("In situ", sums(left * reserves.in_situ_t(study)), unit="t"),
        ReportColumn("Raw", sums(left * blocks.raw_t), unit="t"),
        ReportColumn("Clean", sums(left * blocks.clean_t), unit="t")
        if blocks.washability is None
        else ReportColumn("Discard", sums(outcomes.discard_t), unit="t"),
        ReportColumn("Saleable", sums(outcomes.saleable_t), unit="t"),
        ReportColumn("Rejected", sums(outcomes.rejected_t), unit="t"),
    ]
    if study.settings.pile:
        fields.append(ReportColumn("Left on piles", sums(outcomes.left_on_piles_t), unit="t"))
    if study.plan is None or not study.plan.whole_life:
        fields.append(ReportColumn("Not yet planned", sums(outcomes.unplanned_t), unit="t"))
    for name in main_qualities(study):
        weight_t = left * blending_t(blocks, study.settings, name)
        mass_t = sums(weight_t)
        mean = sums(weight_t * blocks.quality[name]) / np.where(mass_t, mass_t, np.nan)
        fields.append(
            ReportColumn(
                f"{blocks.stage.capitalize()} {name}", mean, 2, unit=study.settings.unit_of(name)
            )
        )
    totals = [at for at, row in enumerate(rows) if row[1] == "All"]
    title = "Reserves by seam and bench"
    return ReportTable("reserves", "Reserves", title, fields, _terms(study), 2, totals)


def _terms(study: Study) -> str:
    in_situ = (
        "In situ is the minable coal with its parting."
        if study.model.terrain
        else "In-situ tonnes are unknown: a ready block model starts after the mining losses."
    )
    reclaims = ", or piles and reclaims" if study.settings.pile else ""
    mined = "" if study.model.mined is None else " Coal mined before the plan is left out."
    if study.closed:
        mined += " The ground that closed months dug is left out."
    if study.settings.adjustment.is_in_force:
        mined += " All but the tonnes in situ bear the adjustment."
    if study.blocks.washability is not None:
        return (
            f"{in_situ} Raw is after mining losses. Saleable is the product and the bypassed coal "
            f"of this plan, and discard what its washing loses. Benches count upward.{mined}"
        )
    return (
        f"{in_situ} Raw is after mining losses, and clean after the plant. Saleable is the clean "
        f"coal that this plan delivers or stockpiles{reclaims}. Benches count upward.{mined}"
    )


def grade_tonnage_tables(study: Study) -> list[ReportTable]:
    """Return a table and a curve for each main quality."""
    tables = []
    for number, name in enumerate(main_qualities(study), 1):
        curve, unit = reserves.grade_tonnage(study, name), study.settings.unit_of(name)
        decimals = 3 if np.ptp(curve.cut_off) < 0.5 else 2  # so that close cut-offs differ
        cut_off = ReportColumn(f"Cut-off {name}", curve.cut_off, decimals, unit=unit)
        stage = study.blocks.stage.capitalize()
        tonnes = ReportColumn(f"{stage} coal", curve.clean_t, unit="t")
        mean = ReportColumn(f"Mean {name}", curve.mean, 2, unit=unit)
        title, fields = f"Grade and tonnage: {name}", [cut_off, tonnes, mean]
        series = [Series(tonnes, BLUE), Series(mean, RED, on_right=True)]
        note = (
            f"The blocks at or {'below' if curve.less_is_better else 'above'} each cut-off, "
            "and their blend. The order of digging is left aside."
        )
        charts = [Chart(title, f"{stage} t", cut_off, series, is_curve=True)]
        sheet = f"Grade-tonnage {number}" if number > 1 else "Grade-tonnage"
        tables.append(ReportTable("grades", sheet, title, fields, note, charts=charts))
    return tables


def saved_by(study: Study) -> str:
    """Return the means by which a plan sells coal that is off specification."""
    return "blending" if study.blocks.washability is None else "washing and blending"


def blending_table(study: Study) -> ReportTable:
    """Return the coal that is off specification, and how much of it the plan sells."""
    blocks, outcomes = study.blocks, reserves.block_outcomes(study)
    off, limits = reserves.off_specification(study), reserves.outside_limits(study)
    seams = enumerate(blocks.seam_names)
    rows = [(f"Seam {name}", off & (blocks.seam == index)) for index, name in seams]
    rows += [(f"Outside on {name}", limits[name]) for name in limits if len(limits) > 1]
    rows.append(("All off-specification coal", off))
    fields = [ReportColumn("Coal", [name for name, _ in rows])]
    for name, unit, tonnes in (
        ("Off specification", f"{blocks.stage} t", blocks.clean_t * study.standing),
        ("Sold in a blend", "t", outcomes.saleable_t),
        *([("Discard", "t", outcomes.discard_t)] if blocks.washability else ()),
        ("Rejected", "t", outcomes.rejected_t),
        *([("Left on piles", "t", outcomes.left_on_piles_t)] if study.settings.pile else ()),
    ):
        fields.append(ReportColumn(name, [tonnes[chosen].sum() for _, chosen in rows], unit=unit))
    saved = [reserves.saved_share(outcomes, chosen) for _, chosen in rows]
    fields.append(ReportColumn(f"Saved by {saved_by(study)}", saved, 1, is_share=True))
    note = (
        "A block is off specification if it breaks a quality limit by itself. The share saved is "
        "of such coal that the plan digs."
    )
    if study.closed:
        note += " Closed months are left out."
    title = f"Off-specification coal saved by {saved_by(study)}"
    return ReportTable("blending", "Blending", title, fields, note, totals=[len(rows) - 1])
