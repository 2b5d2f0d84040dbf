"""What the inspector says of a block, as rows of a caption and a text."""

import numpy as np

from workbench.arrays import Ints
from workbench.gui.views.run.phrases import standing_of
from workbench.gui.wording import figure, quality_title
from workbench.schedule.flows import Digs
from workbench.schedule.frames import NEVER
from workbench.schedule.sequence import digging_order
from workbench.schedule.waiting import latest_periods
from workbench.study.results.piled_coal import piled_shares
from workbench.study.results.washing import bypassed, coal_of_digs, cuts_of_digs
from workbench.study.runs.coal_in_reach import coal_left
from workbench.study.runs.routes import blocks_pinned_to, routes_of
from workbench.study.study import Study

Fact = tuple[str, str]
GEOMETRY = {
    "thickness_m": "Thickness (m)",
    "top_m": "Roof elevation (m)",
    "x": "Easting (m)",
    "y": "Northing (m)",
}


def place_of(study: Study, block: int) -> str:
    """Return a block's seam, bench, row and column, in words."""
    blocks = study.blocks
    return (
        f"Seam {blocks.seam_names[blocks.seam[block]]}, bench {blocks.bench[block]}, "
        f"row {blocks.row[block]}, column {blocks.column[block]}"
    )


def values_of(study: Study, block: int) -> list[Fact]:
    """Return a block's tonnes, qualities and geometry."""
    blocks = study.blocks
    return [
        ("Raw coal (t)", f"{blocks.raw_t[block]:,.0f}"),
        *([] if blocks.washability else [("Clean coal (t)", f"{blocks.clean_t[block]:,.0f}")]),
        *(_quality(study, name, of[block], blocks.stage) for name, of in blocks.quality.items()),
        *((GEOMETRY.get(name, name), figure(of[block])) for name, of in blocks.geometry.items()),
    ]


def _quality(study: Study, name: str, value: float, stage: str) -> Fact:
    limit, verdict = study.settings.contract.quality.get(name), ""
    for end, sign in limit.sides(tightened=False) if limit else ():
        if sign * (value - end) > 0:
            verdict = f", {'over' if sign > 0 else 'under'} the limit of {end:g}"
    return f"{quality_title(name, study.settings)}, {stage}", figure(value) + verdict


def history_of(study: Study, block: int) -> list[Fact]:
    """Return a block's frame, what accepted periods leave of it, and each period that digs it."""
    facts = [
        ("May be dug", _frame(study, block)),
        ("Left after accepted months", f"{100 * study.left[block]:.0f} %"),
    ]
    mined = study.model.mined
    if mined is not None:
        gone_t = mined.blocks.clean_t[mined.blocks.name == study.blocks.name[block]]
        facts += [("Before month 1", f"{t:,.0f} t mined") for t in gone_t]
    if study.plan is None:
        return facts
    digs, clean_t = study.plan.digs.where(study.plan.digs.block == block), study.blocks.clean_t
    shares = {"delivered": digs.direct, "stockpiled": digs.stockpiled, "rejected": digs.rejected}
    for name, share in piled_shares(study.settings, study.plan, digs).items():
        shares[f"put on pile {name}"] = share
    unit = "t" if study.blocks.washability is None else "raw t"
    for entry, period in enumerate(digs.period):
        tonnes = {word: share[entry] * clean_t[block] for word, share in shares.items()}
        text = ", ".join(f"{t:,.0f} {unit} {word}" for word, t in tonnes.items() if t >= 0.5)
        if not text:
            continue
        month = study.settings.plan.period_name(period)
        facts.append((f"Month {month}, {standing_of(study, period)}", text))
        if study.blocks.washability is not None and digs.sold[entry]:
            facts += _washing(study, digs.where(np.array([entry])))
    return facts


def _washing(study: Study, dig: Digs) -> list[Fact]:
    """Return how one dig is washed, and the coal that it then sells."""
    assert study.plan is not None and study.ledger is not None
    if not dig.washed[0]:
        return [("Washed", "none: it bypasses the plant")]
    coal = coal_of_digs(study.blocks, study.plan, dig)
    cut = cuts_of_digs(study.blocks, study.ledger, dig)[0]
    rest = "; the rest bypasses" if bypassed(dig)[0] else ""
    named = study.settings.contract.quality
    grades = "".join(f", {name} {figure(coal.quality[name][0])}" for name in named)
    return [
        ("Washed", f"{coal.feed_t[0]:,.0f} t at {cut:.3f}{rest}"),
        ("It then gives", f"{coal.clean_t[0]:,.0f} clean t{grades}"),
    ]


def _frame(study: Study, block: int) -> str:
    frames = study.run.frames if study.run else study.frames
    if frames is None:
        return "in any month"
    first, last = frames.first[block], frames.last[block]
    if first >= NEVER:
        text = "only after the run"
    elif last >= NEVER:
        text = f"from month {first}" if first > 1 else "in any month"
    else:
        text = f"only in month {first}" if first == last else f"in months {first} to {last}"
    pins = ["reject"] if frames.reject[block] else []
    pins += [route.name for route in routes_of(study) if block in blocks_pinned_to(frames, route)]
    return f"{text}, pinned to {' and '.join(pins)}" if pins else text


def totals_of(study: Study, selection: frozenset[int]) -> list[Fact]:
    """Return the tonnes and blended qualities of what accepted periods leave of some blocks."""
    lots = coal_left(study, np.isin(np.arange(len(study.blocks)), list(selection)))
    stage = "clean" if study.blocks.washability is None else "likely clean"
    return [
        ("Raw coal in place (t)", f"{lots.raw_t[0]:,.0f}"),
        (f"{stage.capitalize()} coal in place (t)", f"{lots.clean_t[0]:,.0f}"),
        *(_quality(study, name, of[0], stage) for name, of in lots.quality.items()),
    ]


def directly_before(study: Study, waited: Ints) -> Ints:
    """Return those of the blocks in `waited` that no other of them waits for."""
    blocks, rules = study.blocks, study.settings.sequence
    # Later blocks fall due sooner, so only one that none of the others waits for keeps its date.
    rank = np.empty(len(blocks), dtype=np.int64)
    rank[digging_order(blocks, rules)] = np.arange(len(blocks))
    due = np.zeros(len(blocks), dtype=np.int64)
    due[waited] = -1 - rank[waited]
    return np.asarray(waited[latest_periods(blocks, rules, due)[waited] == due[waited]])
