"""What a closed month did otherwise than planned, and what moved because of it, in words."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Bools, Floats, Texts
from workbench.schedule.frames import NO_PILE
from workbench.schedule.ledger import ledger
from workbench.schedule.moves import MOVED, Moves
from workbench.schedule.verify import too_far_ahead, undercut
from workbench.settings.section import in_period
from workbench.study.month_end.closed_month import ClosedMonth, Heap
from workbench.study.results.change import last_moves
from workbench.study.study import Study

MOST_NAMED = 3  # blocks in one sentence


def what_moved(study: Study, period: int | None = None) -> list[str]:
    """Return a few sentences on a closed period, by default the last, and the repair after it.

    Without a forecast, as when no plan remains, they speak of the period alone.
    """
    month = study.closed[(period or len(study.closed)) - 1]
    moves = last_moves(study) if study.has_forecast else None
    return [
        *_contract_lines(study, month),
        *_strayed_lines(study, month, moves),
        *_pile_lines(study, month),
        *_repair_lines(study),
    ]


def _repair_lines(study: Study) -> list[str]:
    """Return a few sentences on what the last repair moved among the open periods, and why."""
    moves = last_moves(study) if study.has_forecast else None
    if moves is None or study.before is None or study.before.plan is None or study.plan is None:
        return []
    blocks, settings, closed = study.blocks, study.settings, len(study.closed)
    is_open = (moves.from_period > closed) & (moves.to_period > closed)
    was_begun = study.before.plan.dig_periods(len(blocks))[0]
    begun, done = study.plan.dig_periods(len(blocks))
    # A block waits if, begun as before, it would now be under or ahead of unfinished coal.
    waits = undercut(blocks, settings, was_begun, done)
    waits |= too_far_ahead(blocks, settings, was_begun, done)
    is_later = is_open & (moves.to_period > moves.from_period)
    for_slopes = is_later & waits[moves.block] & (begun > was_begun)[moves.block]
    is_resold = is_open & (moves.was_rejected != moves.is_rejected) & ~for_slopes
    is_repiled = is_open & (moves.from_pile != moves.to_pile) & ~for_slopes & ~moves.is_rejected
    is_piled, is_resold = is_repiled & (moves.to_pile != NO_PILE), is_resold & ~is_repiled
    is_shifted = is_open & ~for_slopes & ~is_resold & ~is_repiled
    lines = []
    for chosen, words in (
        (for_slopes, "Put back, to keep the slopes and the face"),
        (is_shifted, "Moved, to keep the contract's tonnes and qualities"),
        (is_resold & moves.is_rejected, "Now rejected, to keep the contract"),
        (is_resold & moves.was_rejected, "Now sold, and no longer rejected"),
        (is_piled, "Now put on a pile"),
        (is_repiled & ~is_piled, "Now sold, and no longer put on a pile"),
    ):
        if chosen.any():
            moved_t = blocks.raw_t[moves.block] * moves.share * chosen
            first = int(np.minimum(moves.from_period, moves.to_period)[chosen].min())
            listed = _listed(blocks.name[moves.block], moved_t)
            lines.append(f"{words}: {listed}, from month {settings.plan.period_name(first)} on.")
    return [*(lines or ["No other block changes its month."]), *_life_lines(study)]


def block_list(study: Study, chosen: Bools) -> str:
    """Return the chosen blocks in words, as in "blocks A, B, C and 4 more"."""
    return _names(study.blocks.name[chosen].tolist())


def _names(names: list[str]) -> str:
    if len(names) == 1:
        return f"block {names[0]}"
    if len(names) > MOST_NAMED:
        return f"blocks {', '.join(names[:MOST_NAMED])} and {len(names) - MOST_NAMED:,} more"
    return f"blocks {', '.join(names[:-1])} and {names[-1]}"


def _listed(names: Texts, raw_t: Floats) -> str:
    """Return the tonnes in all, and the blocks that have any, the largest first."""
    order = np.argsort(-raw_t, kind="stable")
    return f"{raw_t.sum():,.0f} raw t of {_names(names[order[raw_t[order] > 0]].tolist())}"


def _contract_lines(study: Study, month: ClosedMonth) -> Iterator[str]:
    contract, shipped_t = study.settings.contract, month.shipped.clean_t
    least_t, most_t = (in_period(of, month.period) for of in (contract.min_t, contract.max_t))
    line = (
        f"Month {study.settings.plan.period_name(month.period)} shipped {shipped_t:,.0f} clean t, "
        f"against {month.planned_delivery.clean_t:,.0f} t planned"
    )
    is_last = not month.stock.clean_t and not _has_coal_after(study, month.period)
    if round(shipped_t) < round(least_t) and not is_last:  # the last month may be short
        line += f": {least_t - shipped_t:,.0f} t under the contract's least"
    elif round(shipped_t) > round(most_t):
        line += f": {shipped_t - most_t:,.0f} t over the contract's most"
    yield f"{line}."
    if broken := _broken_limits(study, month.shipped):
        is_assayed = set(contract.quality) <= set(month.shipped_as_given.quality)
        judged = "The shipment" if is_assayed else "By the model where not assayed, the shipment"
        yield f"{judged} broke the contract, with {broken}."
    if (broken := _broken_limits(study, month.stock)) and month.period == len(study.closed):
        yield f"The stock has {broken}, so the next delivery must blend it away."


def _pile_lines(study: Study, month: ClosedMonth) -> Iterator[str]:
    sizes_t = {pile.name: in_period(pile.max_t, month.period) for pile in study.settings.pile}
    for pile in month.piles:
        held_t, planned_t = round(pile.held.raw_t), round(pile.planned.raw_t)
        if held_t or planned_t:
            over_t = held_t - sizes_t.get(pile.name, np.inf)
            line = f"Pile {pile.name} holds {held_t:,} raw t, against {planned_t:,} t planned"
            yield f"{line}: {over_t:,.0f} t over its capacity." if over_t >= 1 else f"{line}."


def _has_coal_after(study: Study, period: int) -> bool:
    return bool((study.digs.removed_by(period, len(study.blocks)) < 1 - MOVED).any())


def _broken_limits(study: Study, heap: Heap) -> str:
    return " and ".join(
        f"{name} of {heap.quality[name]:,.5g} ({'at most' if sign > 0 else 'at least'} {limit:,g})"
        for name, limits in study.settings.contract.quality.items()
        for limit, sign in limits.sides(tightened=False)
        if name in heap.quality and sign * round(heap.quality[name] - limit, 3) > 0
    )


def _strayed_lines(study: Study, month: ClosedMonth, moves: Moves | None) -> Iterator[str]:
    ground = month.ground
    more = ground.dug - ground.planned
    if not (np.abs(more) > MOVED).any():
        yield "It dug the blocks that were planned."
    for share, words, is_left in ((-more, "Left behind", True), (more, "Dug early", False)):
        if not (chosen := share > MOVED).any():
            continue
        line = f"{words}: {_listed(ground.blocks.name, ground.blocks.raw_t * share * chosen)}"
        if moves is not None:
            is_own = np.isin(study.blocks.name[moves.block], ground.blocks.name[chosen])
            periods = (moves.to_period if is_left else moves.from_period)[is_own]
            if len(periods := periods[periods > len(study.closed)]):
                when = _months(study, int(periods.min()), int(periods.max()))
                line += f", now dug in {when}" if is_left else f", planned for {when}"
        yield f"{line}."


def _months(study: Study, first: int, last: int) -> str:
    name = study.settings.plan.period_name
    return f"month {name(first)}" if first == last else f"months {name(first)} to {name(last)}"


def _life_lines(study: Study) -> Iterator[str]:
    plan, earlier = study.plan, study.before.plan if study.before else None
    if plan is None or earlier is None or study.ledger is None:
        return
    sold_t = study.ledger.sold_t
    more_t = round(sold_t) - round(ledger(study.blocks, study.settings, earlier).sold_t)
    change = f"{abs(more_t):,} t {'more' if more_t > 0 else 'less'} than" if more_t else "as"
    yield f"The plan sells {sold_t:,.0f} t in {plan.periods} months, {change} before."
