"""An independent check of a plan against the rules.

It states each rule a second time, from the blocks, the settings and the flows alone. It calls no
arithmetic of the scheduler's, the ledger's or the rules', so that a mistake there cannot hide here.
Only the chance of breaking a limit is taken as the plan states it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.destinations import Destination
from workbench.schedule.flows import Flows
from workbench.schedule.frames import Frames
from workbench.schedule.plan import Plan
from workbench.schedule.risk_rules import too_risky
from workbench.schedule.state import CoalState
from workbench.schedule.verify_routes import misrouted, mixed_off, plant_settings, products
from workbench.settings.heat_limits import HeatLimit
from workbench.settings.mine import Settings

# Each tolerance is well above what the solvers and nine decimals leave, and below the auditor's.
SHARE = 2e-6  # of a block
TONNES = 0.5
QUALITY = 2e-5  # of the limit

LINKS = 0.25  # of a block: a dig of this much joins its neighbours into one working area


@dataclass(frozen=True, eq=False)
class _SentCoal:
    """Coal that has gone to a destination, with one value a parcel."""

    seam: Ints
    period: Ints
    destination: Ints
    raw_t: Floats
    clean_t: Floats
    feed_t: Floats
    pile: Ints
    quality: Mapping[str, Floats]

    @staticmethod
    def joined(*parts: Any) -> "_SentCoal":
        """Return parts that have these same arrays as one."""
        names = [field.name for field in fields(_SentCoal)][:-1]
        arrays = [np.concatenate([getattr(part, name) for part in parts]) for name in names]
        grades = {q: np.concatenate([part.quality[q] for part in parts]) for q in parts[0].quality}
        return _SentCoal(**dict(zip(names, arrays, strict=True)), quality=grades)

    def where(self, chosen: Bools | Ints) -> "_SentCoal":
        arrays = {name: of[chosen] for name, of in vars(self).items() if name != "quality"}
        return _SentCoal(**arrays, quality={q: of[chosen] for q, of in self.quality.items()})

    def total(self, of_parcel: Floats, periods: int) -> Floats:
        """Return the sum of a value in each of periods 1 to `periods`."""
        return np.bincount(self.period, of_parcel, periods + 1)[1 : periods + 1].astype(float)


def verify(
    blocks: Blocks,
    settings: Settings,
    plan: Plan,
    state: CoalState | None = None,
    frames: Frames | None = None,
    accepted: int = 0,
    errors: BlockErrors | None = None,
) -> list[str]:
    """Return one sentence for each rule that the plan breaks.

    With a `state`, the periods up to it are taken as it gives them, and need keep no rule. Nor
    need closed ones. The cap on working areas binds neither `accepted` periods nor a plan by the
    thesis's method. Limits on risk are checked only with the blocks' `errors`.
    """
    if malformed := _malformed(blocks, settings, plan):
        return malformed
    if state is None:
        closed = plan.facts.periods if plan.facts else 0
        state = CoalState.after(blocks, settings, plan.flows, closed, plan.facts)
    decided, left = state.period, state.left
    flows = plan.flows.where(plan.flows.period > decided)
    dug = _dug_coal(blocks, flows)
    reclaimed, of_piles = _piles(settings, plan, _SentCoal.joined(dug, state.piles.coal))
    coal = _SentCoal.joined(dug, state.sent, *reclaimed)
    coal = coal.where(coal.raw_t + coal.clean_t > 0)
    stock = coal.where(coal.destination == Destination.STOCKPILE)
    ships_in = coal.period + (coal.destination == Destination.STOCKPILE)
    delivery = replace(coal, period=ships_in)
    delivery = delivery.where(~np.isin(coal.destination, (Destination.REJECT, Destination.PILE)))

    by_block = _order(blocks, settings, plan, flows, left, frames)
    by_block |= misrouted(blocks, settings, flows.where(flows.share > SHARE), frames)
    loaded = dug.where(dug.destination != Destination.REJECT)
    fed = delivery if blocks.washability is None else loaded
    by_period = _tonnages(settings, plan, loaded, fed, delivery, stock) | of_piles
    by_period |= plant_settings(blocks, flows, plan.periods)
    by_period |= _qualities(settings, plan.periods, {"delivery": delivery, "stockpile": stock})
    by_period |= too_risky(blocks, settings, errors, plan)
    by_period |= _added_rules(settings, plan, delivery)
    if settings.sequence.max_areas is not None and plan.method != "thesis":
        over = _working_areas(blocks, flows, plan.periods) > _given(
            settings.sequence.max_areas, plan.periods
        )
        by_period["there are too many working areas"] = over & (np.arange(plan.periods) >= accepted)
    is_open = np.arange(plan.periods) >= decided
    violations = [
        f"Block {blocks.name[broken.argmax()]}{_others(broken)}: {rule}."
        for rule, broken in by_block.items()
        if broken.any()
    ]
    violations += [
        f"Period {(broken & is_open).argmax() + 1}{_others(broken & is_open)}: {rule}."
        for rule, broken in by_period.items()
        if (broken & is_open).any()
    ]
    if plan.facts is None and not delivery.total(delivery.clean_t, plan.periods).sum() > 0:
        violations.append("The plan sells nothing.")
    return violations


def _others(broken: Bools) -> str:
    return f" and {broken.sum() - 1} more" if broken.sum() > 1 else ""


def _malformed(blocks: Blocks, settings: Settings, plan: Plan) -> list[str]:
    flows = plan.flows
    known = (flows.block >= 0) & (flows.block < len(blocks))
    if not (known & (flows.period >= 1) & (flows.period <= plan.periods)).all():
        return ["The plan names a block or a period that does not exist."]
    if not (flows.share >= 0).all():
        return ["A share of a block is negative or not a number."]
    if (flows.pile[flows.destination == Destination.PILE] >= len(settings.pile)).any():
        return ["The plan names a pile that does not exist."]
    if not ((plan.reclaimed >= 0) & (plan.reclaimed <= 1)).all():
        return ["A share of a pile is not between 0 and 1."]
    return []


def _dug_coal(blocks: Blocks, flows: Flows) -> _SentCoal:
    raw_t, (clean_t, quality) = blocks.raw_t[flows.block] * flows.share, products(blocks, flows)
    feed_t = raw_t if blocks.washability is None else raw_t * (flows.cut > 0)
    where = blocks.seam[flows.block], flows.period, flows.destination
    return _SentCoal(*where, raw_t, clean_t, feed_t, flows.pile, quality)


def _piles(
    settings: Settings, plan: Plan, coal: _SentCoal
) -> tuple[list[_SentCoal], dict[str, Bools]]:
    """Return what comes off each pile, and the periods that break a rule."""
    count, full, reclaimed = plan.periods, _is_full(plan), []
    over_t: dict[str, Floats] = {}
    given = partial(_given, count=count)
    for number, pile in enumerate(settings.pile):
        put = coal.where((coal.destination == Destination.PILE) & (coal.pile == number))
        shares = np.pad(plan.reclaimed[number : number + 1].sum(axis=0), (0, count))[:count]
        parcel, period, part = mixed_off(put.period, shares)
        off = put.where(parcel)
        kept = (1 - pile.heat_loss_percent / 100) ** (period - off.period)
        quality = {
            name: values * kept if settings.assay.kind_of(name) == "heat" else values
            for name, values in off.quality.items()
        }
        tonnes = off.raw_t * part, off.clean_t * part, off.feed_t * part
        to = np.full(len(part), Destination.RECLAIMED)
        reclaimed.append(_SentCoal(off.seam, period, to, *tonnes, off.pile, quality))
        off_t = reclaimed[-1].total(tonnes[0], count)
        held_t = put.raw_t[put.period == 0].sum() + (put.total(put.raw_t, count) - off_t).cumsum()
        over_t |= {
            f"pile {pile.name} is over its capacity": held_t - given(pile.max_t),
            f"pile {pile.name} is under its least inventory": (given(pile.min_t) - held_t) * full,
            f"too much is reclaimed from pile {pile.name}": off_t - given(pile.max_reclaim_t),
            f"too little is reclaimed from pile {pile.name}": (given(pile.min_reclaim_t) - off_t)
            * full,
        }
    return reclaimed, {rule: tonnes > TONNES for rule, tonnes in over_t.items()}


def _order(
    blocks: Blocks,
    settings: Settings,
    plan: Plan,
    flows: Flows,
    left: Floats,
    frames: Frames | None,
) -> dict[str, Bools]:
    """Return the blocks that break each rule on what is dug when."""

    def dug(chosen: Bools | bool) -> Floats:
        return np.bincount(flows.block, flows.share * chosen, len(blocks)).astype(float)

    real, unfinished = flows.where(flows.share > SHARE / 10), dug(True) < left - SHARE
    begun, done = np.full(len(blocks), plan.periods + 1), np.zeros(len(blocks), dtype=np.int64)
    np.minimum.at(begun, real.block, real.period)
    np.maximum.at(done, real.block, real.period)
    done[unfinished] = plan.periods + 1
    broken = {
        "more than the whole block is dug": dug(True) > left + SHARE,
        "coal is neither sold nor rejected": unfinished & plan.whole_life,
        "a block is dug under an unfinished one": undercut(blocks, settings, begun, done),
        "a block is dug too far ahead of the face": too_far_ahead(blocks, settings, begun, done),
    }
    if frames is None:
        return broken
    outside = (flows.period < frames.first[flows.block]) | (flows.period > frames.last[flows.block])
    is_due = frames.last <= plan.periods - plan.ends_provisionally
    is_sold = dug(flows.destination != Destination.REJECT) > SHARE
    return broken | {
        "a block is dug outside its time frame": dug(outside) > SHARE,
        "a block is not finished in its time frame": unfinished & is_due,
        "a block pinned to reject is sold": is_sold & frames.reject,
    }


def undercut(blocks: Blocks, settings: Settings, begun: Ints, done: Ints) -> Bools:
    """Return the blocks begun before one that covers them is done, by a sweep down the benches."""
    rules = settings.sequence
    row = np.asarray(blocks.row - blocks.row.min())
    place = np.unique(blocks.column - rules.setback * blocks.bench, return_inverse=True)[1]
    above = np.zeros((row.max() + 1, place.max() + 1), dtype=np.int64)  # the last finish overhead
    waits = np.zeros(len(blocks), dtype=np.int64)
    for bench in range(blocks.bench.max(), blocks.bench.min() - 1, -1):
        for _ in range(min(rules.setback, len(above)) if rules.side_walls else 0):
            edged = np.pad(above, ((1, 1), (0, 0)))
            above = np.maximum(above, np.maximum(edged[2:], edged[:-2]))
        level = np.flatnonzero(blocks.bench == bench)
        for seam in np.unique(blocks.seam[level]):
            here = level[blocks.seam[level] == seam]
            waits[here] = above[row[here], place[here]]
            np.maximum.at(above, (row[here], place[here]), done[here])
        above = np.maximum.accumulate(above, axis=1)
        inner = level[place[level] > 0]
        waits[inner] = np.maximum(waits[inner], above[row[inner], place[inner] - 1])
    return waits > begun


def too_far_ahead(blocks: Blocks, settings: Settings, begun: Ints, done: Ints) -> Bools:
    """Return the blocks begun before one that lies more than the lead behind them is done."""
    position = blocks.column - settings.sequence.setback * blocks.bench
    order = np.argsort(position)
    cleared = np.append(0, np.maximum.accumulate(done[order]))
    behind = np.searchsorted(position[order], position - settings.sequence.max_lead)
    return np.asarray(cleared[behind] > begun)


def _working_areas(blocks: Blocks, flows: Flows, periods: int) -> Ints:
    """Return, for each period, the separate places in which it digs coal that is not rejected."""
    from scipy.sparse import coo_array  # the window uses this module, and must not wait for scipy
    from scipy.sparse.csgraph import connected_components

    # A dig's number is its place in a box of periods, seams, rows, columns and benches.
    axes = [of[flows.block] for of in (blocks.seam, blocks.row, blocks.column, blocks.bench)]
    place = [flows.period, *(axis - axis.min(initial=0) + 1 for axis in axes)]
    box = [int(axis.max(initial=0)) + 2 for axis in place]
    digs, dig = np.unique(np.ravel_multi_index(place, box), return_inverse=True)
    links = np.bincount(dig, flows.share, len(digs)) >= LINKS - SHARE
    is_sold = flows.destination != Destination.REJECT
    sells = np.bincount(dig, flows.share * is_sold, len(digs)) > SHARE
    in_plan = 0, box[4], -box[4], box[3] * box[4], -box[3] * box[4]
    wanted = digs[:, None] + [step + up for step in in_plan for up in (-1, 0, 1)]
    found = np.searchsorted(digs, wanted).clip(max=len(digs) - 1)
    one, step = np.nonzero((digs[found] == wanted) & links[found])
    link = found[one, step]  # each dig, with each linking one at or beside it
    joins = coo_array((links[one], (one, link)), shape=(len(digs), len(digs))).tocsr()
    joins.eliminate_zeros()
    area = connected_components(joins, directed=False)[1]

    counted = set(area[links & sells].tolist())
    is_reached = np.isin(np.arange(len(digs)), one[np.isin(area[link], list(counted))])
    for small in np.flatnonzero(sells & ~is_reached).tolist():
        beside = area[link[one == small]].tolist()
        if counted.isdisjoint(beside):
            counted.add(beside[0] if beside else area[small])
    first_dig = np.unique(area, return_index=True)[1][sorted(counted)]
    return np.bincount(np.unravel_index(digs[first_dig], box)[0] - 1, minlength=periods)


def _given(setting: float | tuple[float, ...] | None, count: int) -> Floats:
    """Return a setting's value in each period. A list's last holds on, and None is no limit."""
    listed = np.atleast_1d(np.inf if setting is None else setting)
    return np.pad(listed, (0, count), mode="edge")[:count].astype(float)


def _is_full(plan: Plan) -> Bools:
    """Return the periods that must meet their least tonnages."""
    may_end_short = plan.whole_life or plan.ends_provisionally
    return np.arange(plan.periods) < plan.periods - may_end_short


def _tonnages(
    settings: Settings,
    plan: Plan,
    loaded: _SentCoal,
    fed: _SentCoal,
    delivery: _SentCoal,
    stock: _SentCoal,
) -> dict[str, Bools]:
    count, full = plan.periods, _is_full(plan)

    given = partial(_given, count=count)
    contract, pile, capacity = settings.contract, settings.stockpile, settings.capacity
    delivery_t, feed_t = delivery.total(delivery.clean_t, count), fed.total(fed.feed_t, count)
    stock_t = stock.total(stock.raw_t, count)
    loaded_t = loaded.total(loaded.raw_t, count)
    over_t = {
        "the delivery is under its minimum": (given(contract.min_t) - delivery_t) * full,
        "the delivery is over its maximum": delivery_t - given(contract.max_t),
        "the stockpile is under its minimum": (given(pile.min_t) - stock_t) * full,
        "the stockpile is over its maximum": stock_t - given(pile.max_t),
        "stock is left at the end of the mine": stock_t * ~full,
        "coal loading is over capacity": loaded_t - given(capacity.coal_t),
        "the plant is over capacity": feed_t - given(capacity.plant_t),
    }
    is_firm = np.arange(count) < count - plan.ends_provisionally
    return {rule: (tonnes > TONNES) & is_firm for rule, tonnes in over_t.items()}


def _qualities(settings: Settings, count: int, heaps: dict[str, _SentCoal]) -> dict[str, Bools]:
    broken = {}
    for heap, coal in heaps.items():
        has_coal = coal.total(coal.clean_t, count) > TONNES
        for name, limit in settings.contract.quality.items():
            weighings = {"": coal.clean_t * _mass_on_basis(coal, limit.basis)}
            if limit.basis not in ("dry", "as received"):
                weighings[" by clean tonnes"] = coal.clean_t
            for weighing, weight_t in weighings.items():
                mass_t = np.maximum(coal.total(weight_t, count), 1e-9)
                blend = coal.total(weight_t * coal.quality[name], count) / mass_t
                for value, sign, side in ((limit.max, 1, "over"), (limit.min, -1, "under")):
                    if value is not None:
                        beyond = sign * (blend - value) > QUALITY * abs(value) + 1e-9
                        broken[f"the {heap}'s {name} is {side} {value:g}{weighing}"] = (
                            beyond & has_coal
                        )
        for most in settings.heat_limits:
            lb_per_mmbtu = _lb_per_million_btu(coal, most, settings, count)
            beyond = lb_per_mmbtu > most.most_lb * (1 + QUALITY)
            broken[f"the {heap}'s {most.name} is over {most.most_lb:g} lb"] = beyond & has_coal
    return broken


def _lb_per_million_btu(
    coal: _SentCoal, limit: HeatLimit, settings: Settings, count: int
) -> Floats:
    """Return 10,000 × per cent ÷ Btu/lb of each period's coal, and twice that for SO₂ of sulfur."""
    content, heat = (
        coal.total(
            coal.clean_t * _mass_on_basis(coal, settings.basis_of(q)) * coal.quality[q], count
        )
        for q in (limit.quality, limit.heat)
    )
    per_cent = content / {"ppm": 1e4, "ppb": 1e7, "fraction": 0.01}.get(limit.unit, 1)
    btu_lb = heat * {"MJ/kg": 429.9226, "kJ/kg": 0.4299226, "kcal/kg": 1.8}.get(limit.heat_unit, 1)
    return (20_000 if limit.key == "so2_lb" else 10_000) * per_cent / np.maximum(btu_lb, 1e-9)


def _mass_on_basis(coal: _SentCoal, basis: str) -> Floats | float:
    """Return the tonnes on a basis in one tonne as received; 1 where a moisture is not known."""
    if basis == "as received":
        return 1.0
    total, inherent = (coal.quality.get(name, np.nan) for name in ("moisture", "inherent_moisture"))
    kept = inherent if basis == "air dried" else 0.0
    return np.nan_to_num((100 - total) / np.maximum(100 - kept, 1e-7), nan=1.0)


def _added_rules(settings: Settings, plan: Plan, delivery: _SentCoal) -> dict[str, Bools]:
    """Return the periods that break each section of the contract that states its own check."""
    sections = [section for _, section in settings.contract if hasattr(section, "broken")]
    periods = range(1, plan.periods + 1) if sections else ()
    deliveries = [delivery.where(delivery.period == period) for period in periods]
    return {
        f"the deliveries do not keep {rule.condition()}": rule.broken(deliveries, _is_full(plan))
        for rule in sections
    }
