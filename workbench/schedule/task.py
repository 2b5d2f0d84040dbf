"""A brief, put into the numbers that the methods work on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.schedule.brief import Brief
from workbench.schedule.frames import NEVER
from workbench.schedule.ledger import opening_stock
from workbench.schedule.limits import ScaledLimit, breakable_limits
from workbench.schedule.margin import Margin, seeks_margin
from workbench.schedule.network import FACE, Network, link
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.sequence import cover_pairs, digging_order, positions
from workbench.schedule.terms import Lot, Terms
from workbench.settings.section import by_period


@dataclass(frozen=True, eq=False)
class Task:
    """Period 0 is the first that is not accepted, and tonnes are in units of `unit_t`."""

    brief: Brief
    network: Network
    open_terms: Terms  # as if the mine went on for ever, less the stock that comes in
    limits: tuple[ScaledLimit, ...]
    unit_t: float
    partial: bool  # the network stops short of the end of the pit, a little beyond a run

    @property
    def contradictory(self) -> bool:
        """Some block is due before it, or one that it waits for, may be begun."""
        return bool((self.network.first > self.network.last).any())

    @cached_property
    def fewest(self) -> int:
        """The periods that a plan must have, counting the last, which may be short."""
        brief = self.brief
        if brief.overlap is not None:
            goes_on = self.partial or self.network.first.max() >= brief.overlap - brief.accepted
            asked = brief.overlap - brief.accepted if goes_on else 1
        elif brief.horizon is not None:
            asked = brief.horizon - brief.accepted + 1
        else:  # a life without one full delivery does not meet the contract at all
            terms = self.open_terms
            has_enough = self.network.clean.sum() >= terms.least[0] + terms.least_stock[0] > 0
            asked = 2 if has_enough and not brief.accepted else 1
        return max(asked, int(self.network.first.max()) + 1)

    def for_tonnes(self) -> "Task":
        """The same task, with the tonnes sold as its gain."""
        network, limits = self.network, self.network.limits
        network = replace(network, gain=network.clean, excess=network.excess[:limits], priced=0)
        terms = replace(self.open_terms, room=self.open_terms.room[:limits])
        return replace(self, network=network, open_terms=terms)

    def sells(self, found: "Found") -> bool:
        """A plan that sells nothing is no plan."""
        return bool(len(found.sales.node) or self.brief.done.sold.any())

    def problem(self, periods: int) -> Problem:
        """A life of `periods`: the last may be short, and keeps no stock."""
        terms = self.open_terms.between(0, periods)
        terms.least[-1] = terms.least_stock[-1] = terms.most_stock[-1] = 0.0
        return Problem(self.network, terms)


@dataclass(frozen=True, eq=False)
class Found:
    """What a method gives back: its best sales, which break the terms if it found no plan."""

    problem: Problem
    sales: Sales
    solvers: tuple[tuple[str, str], ...] = ()  # each step, with its solver and status
    notes: tuple[str, ...] = ()
    bound: float = np.inf  # on what is sold, where the method has proved one

    @cached_property
    def is_plan(self) -> bool:
        return not self.problem.shortfall(self.sales).any()


def make_task(brief: Brief) -> Task:
    blocks, settings = brief.blocks, brief.settings
    among = _blocks_in_view(brief)
    rules = settings.sequence
    node, position, before, after = link(
        positions(blocks, rules)[among], *cover_pairs(blocks, rules, among), rules.max_lead
    )
    block = np.full(len(position), FACE)
    block[node] = among
    unit_t = min(float(np.max(settings.contract.max_t)), float(blocks.clean_t.sum())) or 1.0
    limits = breakable_limits(blocks, settings)
    frames = brief.in_force
    is_face = block == FACE
    for_sale = brief.left * ~frames.reject / unit_t
    coal = _lot(blocks, brief, limits, for_sale)
    clean, raw, excess = (of[..., block] * ~is_face for of in (coal.clean, coal.raw, coal.excess))
    first = np.where(is_face, 0, frames.first[block] - brief.accepted - 1).clip(0)
    open_ended = is_face | (frames.last[block] >= NEVER)
    last = np.where(open_ended, NEVER, frames.last[block] - brief.accepted - 1)
    network = Network(
        block, position, clean, raw, clean, excess, first, last, before, after, rules.max_lead
    )
    if seeks_margin(settings):
        gain = (Margin.of(brief).gain(blocks) * for_sale)[block] * ~is_face
        network = replace(network, gain=gain, priced=len(excess) - len(limits))
    terms = _terms(brief, limits, unit_t)
    partial = len(among) < int(np.count_nonzero(brief.left))
    return Task(brief, network.framed(first, last), terms, limits, unit_t, partial)


def _blocks_in_view(brief: Brief) -> Ints:
    """In digging order. A run looks beyond its own blocks as far as they could be blended."""
    rules = brief.settings.sequence
    among = digging_order(brief.blocks, rules)
    among = among[brief.left[among] > 0]
    if brief.overlap is None:
        return among
    position = positions(brief.blocks, rules)[among]
    in_run = brief.in_force.first[among] <= brief.overlap
    front = position[~in_run].min(initial=position[-1])
    due = position[brief.in_force.last[among] < NEVER].max(initial=front)
    return np.asarray(among[position <= max(front + 2 * rules.max_lead + 1, due)])


def _lot(coal: Blocks, brief: Brief, limits: tuple[ScaledLimit, ...], share: Floats) -> Lot:
    lines = [limit.excess_t(coal) for limit in limits]
    if seeks_margin(brief.settings):
        lines += list(Margin.of(brief).paybacks(coal))
    return Lot(coal.clean_t * share, coal.raw_t * share, np.reshape(lines, (-1, len(coal))) * share)


def _terms(brief: Brief, limits: tuple[ScaledLimit, ...], unit_t: float) -> Terms:
    settings = brief.settings
    contract, stockpile, capacity = settings.contract, settings.stockpile, settings.capacity
    given = (
        *(contract.min_t, contract.max_t, stockpile.min_t, stockpile.max_t),
        *(capacity.coal_t, capacity.plant_t),
    )
    listed = max(len(value) if isinstance(value, tuple) else 1 for value in given)
    count = 1 + max(listed, brief.accepted + 1, brief.overlap or 0)
    least, most, least_stock, most_stock, loading, plant = (
        by_period(value, count) / unit_t for value in given
    )
    if brief.overlap is not None:
        least[brief.overlap - 1] = least_stock[brief.overlap - 1] = 0.0
    incoming = _incoming(brief, limits, unit_t)
    room = np.zeros((len(incoming.excess), count))
    terms = Terms(least, most, least_stock, most_stock, loading, plant, room)
    return terms.between(brief.accepted, count).given(0, incoming)


def _incoming(brief: Brief, limits: tuple[ScaledLimit, ...], unit_t: float) -> Lot:
    """The stock that the first period to be planned must deliver."""
    if not brief.accepted:
        stock = opening_stock(brief.blocks, brief.settings)
        return _lot(stock, brief, limits, np.array([1 / unit_t]))
    last = brief.done.where(brief.done.period == brief.accepted)
    share = np.bincount(last.block, last.stockpiled, len(brief.blocks))
    return _lot(brief.blocks, brief, limits, share / unit_t)
