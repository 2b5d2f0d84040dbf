"""From a coal schedule to a verified waste plan."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.grid import block_sums
from workbench.deposit.model import Model, Terrain
from workbench.progress import SILENT, Progress
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.settings.section import by_period
from workbench.waste.advance import Advance, simulate_advance
from workbench.waste.discard import discard_t, loose_m3
from workbench.waste.placing import place
from workbench.waste.plan import WastePlan
from workbench.waste.smoothing import Demand, cheap_step, smooth_stripping
from workbench.waste.state import WasteState, outside_limit_m3
from workbench.waste.table_waste import TableAdvance, table_advance
from workbench.waste.uncovered import uncovered_t
from workbench.waste.verify import verify_waste

NOTABLY_LOWER = 0.99  # a peak that falls by less than a hundredth is not worth a note


def plan_waste(
    model: Model,
    settings: Settings,
    plan: Plan,
    progress: Progress = SILENT,
    state: WasteState | None = None,
) -> WastePlan:
    """Return the waste plan for a coal plan. The periods of `state` come back as they are.

    Raises NoPlanError if the fleet or the outside dump is too small for this coal plan.
    """
    if not model.has_waste:
        raise ValueError("This model has no waste to plan.")
    if state is not None:  # A mine can end before its last accepted period.
        state = WasteState.after(state, plan.periods)
    progress.report(0, "Advancing the pit and the dump")
    advance = advance_of(model.terrain, model.blocks, settings, plan, state)
    progress.report(0.5, "Smoothing the stripping")
    discarded_t = discard_t(model.blocks, settings, plan)
    demand = _demand(advance, settings, discarded_t)
    waste = smooth_stripping(demand, settings.waste.swell, progress)
    if state is not None and advance.ahead_m3 is not None:
        waste = state.followed_by(waste, advance.ahead_m3[state.period :], settings.waste.swell)
    progress.report(0.8, "Placing the waste and the spoil")
    if isinstance(advance, TableAdvance):
        over_blocks = advance.placed(waste.stripped_m3)
        waste = replace(waste, over_blocks=over_blocks)
        bare_t, remarks = advance.uncovered_t(over_blocks, plan), advance.notes()
    else:
        layout = place(advance, waste, settings)
        waste = replace(waste, layout=layout)
        bare_t = uncovered_t(advance, layout.stripped, model.blocks, plan)
        remarks = list(_pit_notes(advance))
    if state is not None:
        bare_t[: state.period + 1] = state.uncovered_t
    elif advance.assumed_m3 >= 1:
        remarks.append(
            f"The mine is under way, so {advance.assumed_m3:,.0f} m³ that the first coal needs "
            "stripped are taken to be gone already. No survey shows that they are."
        )
    waste = replace(waste, uncovered_t=bare_t)
    verify_waste(waste, settings, state.period if state else None, discarded_t)
    progress.report(1, "The waste is planned")
    return replace(waste, notes=(*_notes(waste, state.period + 1 if state else 1), *remarks))


def advance_of(
    terrain: Terrain | None,
    blocks: Blocks,
    settings: Settings,
    plan: Plan,
    state: WasteState | None,
) -> Advance | TableAdvance:
    """Return when waste can and must go: that of the terrain, or else the blocks' own volumes."""
    if terrain is None:
        return table_advance(blocks, settings, plan, state)
    return simulate_advance(terrain, blocks, settings, plan, state)


def _demand(advance: Advance | TableAdvance, settings: Settings, discarded_t: Floats) -> Demand:
    start = advance.state.period if advance.state else 0
    return Demand(
        advance.waste_m3[start:, start:],
        advance.dump_room_m3[start:],
        np.append(np.inf, by_period(settings.capacity.waste_m3, advance.periods)[start:]),
        outside_limit_m3(settings, advance.state),
        settings.waste.extra_outside_m3,
        start,
        float(advance.state.outside_dump_m3.sum()) if advance.state else 0.0,
        loose_m3(discarded_t, settings, start)[start:],
    )


def _pit_notes(advance: Advance) -> Iterator[str]:
    """Yield the sentences for the planner about the shape of the pit."""
    if count := np.count_nonzero(block_sums(advance.coal.is_island.astype(float))):
        blocks = "1 block" if count == 1 else f"{count:,} blocks"
        yield (
            f"The waste over {blocks} of rejected coal is stripped, "
            "so that no island stands in the pit."
        )
    if advance.pit.is_cut_off:
        yield (
            "The pit's wall reaches the edge of the model, and waste beyond it is not counted. "
            "Check the slope of the final wall."
        )


def _notes(waste: WastePlan, first: int) -> Iterator[str]:
    """Yield the sentences for the planner. Peaks are those of the periods from `first` on."""
    before_m3, after_m3 = (
        m3[first:].max(initial=0) for m3 in (waste.required_m3, waste.stripped_m3)
    )
    if after_m3 < NOTABLY_LOWER * before_m3:
        which = " after the accepted periods" if first > 1 else ""
        yield (
            f"Smoothing lowers the stripping peak{which} from {before_m3:,.0f} to "
            f"{after_m3:,.0f} m³ a period."
        )
    early_m3 = waste.stripped_m3[0] - waste.required_m3[0]
    if early_m3 >= 1:
        yield (
            f"To stay within the stripping capacity, {early_m3:,.0f} m³ more is stripped before "
            "production than the first deliveries need."
        )
    if (discard_m3 := waste.discard_m3.sum()) >= 1:
        yield f"The plant's discard takes {discard_m3:,.0f} loose m³ of the dumps."
    outside = np.flatnonzero(waste.outside_dump_m3 >= 1)
    if len(outside):
        until = f"by the end of period {outside[-1]}" if outside[-1] else "before production"
        yield f"{waste.outside_dump_m3.sum():,.0f} loose m³ go to the outside dump, all {until}."
    trade = waste.trade
    if trade is not None and trade.peak_m3[-1] < NOTABLY_LOWER * after_m3:
        yield (
            f"With {np.ceil(trade.extra_outside_m3[-1]):,.0f} loose m³ of extra outside dumping, "
            f"the peak can fall to {trade.peak_m3[-1]:,.0f} m³."
        )
        step = cheap_step(trade)
        if step is not None and trade.peak_m3[step] < NOTABLY_LOWER * after_m3:
            yield (
                f"The peak stands in period {first + waste.stripped_m3[first:].argmax()}, because "
                "waste that is stripped earlier finds no room in the pit. The first "
                f"{np.ceil(trade.extra_outside_m3[step]):,.0f} loose m³ of extra outside dumping "
                f"already lower it to {trade.peak_m3[step]:,.0f} m³."
            )
