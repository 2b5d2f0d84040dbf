"""The piles of a closed period: as measured, or else as the plan and the digging leave them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.flows import Parcels
from workbench.schedule.ledger import Ledger
from workbench.schedule.piles import reclaim_shares
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.settings.piles import Pile
from workbench.study.month_end import heaps
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.closed_month import ClosedMonth, Heap, MonthPile, pile_as_last_closed
from workbench.study.results.piled_coal import flows_to_piles
from workbench.study.study import Study


def planned_piles(study: Study, plan: Plan, ledger: Ledger, period: int) -> tuple[MonthPile, ...]:
    """Return each pile as the plan has it in a period, with a `part` for every block."""
    settings, parts = study.settings, piled_parts(study, period)
    shares = reclaim_shares(plan.reclaimed, len(settings.pile), period)[:, -1].tolist()
    return tuple(
        replace(
            _unplanned(settings, pile, part),
            planned=heaps.heap_at(totals.held, period - 1),
            reclaimed_share=share,
        )
        for pile, totals, part, share in zip(
            settings.pile, ledger.piles, parts, shares, strict=True
        )
    )


def piled_parts(study: Study, period: int) -> Floats:
    """Return [pile, block]: the part of a block's coal for sale that the plan puts on each pile.

    That is the part in `period` or, for a block that it does not dig for sale, in later ones.
    """
    count, plan = len(study.blocks), study.longest_plan
    parts = np.zeros((len(study.settings.pile), count))
    if plan is None:
        return parts
    flows = plan.flows.where(plan.flows.is_sold & (plan.flows.period >= period))
    is_due = np.isin(flows.block, flows.block[flows.period == period])
    flows = flows.where((flows.period == period) | ~is_due)
    put = flows_to_piles(flows)
    np.add.at(parts, (put.pile, put.block), put.share)
    sold = np.bincount(flows.block, flows.share, count)
    return np.asarray(parts / np.where(sold > 0, sold, 1.0))


def with_measured(
    month: ClosedMonth, settings: Settings, measured: Mapping[str, MeasuredCoal]
) -> ClosedMonth:
    """Return the period with these measurements of the settings' piles, by name.

    A pile that the settings no longer have keeps its own. One that is newer than the period is
    added to it if it is measured.
    """
    known, nothing = {pile.name for pile in month.piles}, np.zeros(len(month.ground.blocks))
    newer = [pile for pile in settings.pile if pile.name in measured.keys() - known]
    piles = (*month.piles, *(_unplanned(settings, pile, nothing) for pile in newer))
    given = {pile.name: measured.get(pile.name, MeasuredCoal()) for pile in settings.pile}
    piles = tuple(replace(of, as_given=given.get(of.name, of.as_given)) for of in piles)
    return replace(month, piles=piles)


def completed_piles(
    month: ClosedMonth, for_sale: Parcels, earlier: Sequence[ClosedMonth], settings: Settings
) -> tuple[MonthPile, ...]:
    """Return the period's piles with every figure, from the coal that it dug for sale."""
    piles = []
    for pile in month.piles:
        if (before := pile_as_last_closed(earlier, pile.name)) is not None:
            pile = _opened(pile, before.held, before.known, settings)
        put = heaps.heap_of(for_sale.times(pile.part[for_sale.block]), settings)
        stays = heaps.part_of(pile.opening, 1 - pile.reclaimed_share)
        mixed = heaps.blended([stays, put], settings)
        if mixed.clean_t:
            like = mixed
        elif pile.opening.clean_t:
            like = pile.opening
        else:
            like = heaps.heap_of(for_sale, settings)
        held = heaps.completed(pile.as_given, like, mixed.clean_t)
        piles.append(replace(pile, put=put, held=held))
    return tuple(piles)


def _unplanned(settings: Settings, pile: Pile, part: Floats) -> MonthPile:
    """Return a pile from which nothing is to be reclaimed, as the settings open it."""
    blank = MonthPile(
        pile.name,
        held=heaps.EMPTY,
        opening=heaps.EMPTY,
        planned=heaps.EMPTY,
        put=heaps.EMPTY,
        as_given=MeasuredCoal(),
        opening_as_given=MeasuredCoal(),
        part=part,
        reclaimed_share=0.0,
        heat_kept=1 - pile.heat_loss_percent / 100,
    )
    opening = heaps.opening_heap(pile, settings)
    return _opened(blank, opening, heaps.measured(opening), settings)


def _opened(pile: MonthPile, held: Heap, known: MeasuredCoal, settings: Settings) -> MonthPile:
    """Return the pile opening with this coal, less the heat that it loses in the period."""

    def aged(quality: Mapping[str, float]) -> dict[str, float]:
        kept = {name: pile.heat_kept for name in quality if settings.assay.kind_of(name) == "heat"}
        return {name: value * kept.get(name, 1.0) for name, value in quality.items()}

    return replace(
        pile,
        opening=replace(held, quality=aged(held.quality)),
        opening_as_given=replace(known, quality=aged(known.quality)),
    )
