"""What is to be scheduled, put into the numbers that the methods work on."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.schedule.ledger import blending_t
from workbench.schedule.network import FACE, NEVER, Network, link
from workbench.schedule.problem import Problem
from workbench.schedule.sequence import cover_pairs, digging_order, positions
from workbench.schedule.terms import Terms
from workbench.settings.mine import Settings
from workbench.settings.section import by_period


@dataclass(frozen=True, eq=False)
class Task:
    network: Network
    open_terms: Terms  # as if the mine went on for ever
    unit_t: float
    fewest: int  # periods that the plan must have, the short last one included

    def problem(self, periods: int) -> Problem:
        """A life of `periods`: the last may be short, and keeps no stock."""
        terms = self.open_terms.between(0, periods)
        terms.least[-1] = terms.least_stock[-1] = terms.most_stock[-1] = 0.0
        return Problem(self.network, terms)


def make_task(blocks: Blocks, settings: Settings) -> Task:
    rules = settings.sequence
    among = digging_order(blocks, rules)
    node, position, before, after = link(
        positions(blocks, rules)[among], *cover_pairs(blocks, rules, among), rules.max_lead
    )
    block = np.full(len(position), FACE)
    block[node] = among
    unit_t = min(float(np.max(settings.contract.max_t)), float(blocks.clean_t.sum())) or 1.0

    def of_nodes(of_blocks: Floats) -> Floats:
        return np.where(block == FACE, 0.0, of_blocks[..., block] / unit_t)

    excess = of_nodes(_excess_t(blocks, settings))
    clean = of_nodes(blocks.clean_t)
    first, last = np.zeros(len(block), dtype=np.int64), np.full(len(block), NEVER)
    network = Network(
        block, position, clean, of_nodes(blocks.raw_t), clean, excess,
        first, last, before, after, rules.max_lead,
    )  # fmt: skip
    fewest = 1 if settings.plan.periods == "life" else settings.plan.periods + 1
    return Task(network, _terms(settings, unit_t, len(excess)), unit_t, fewest)


def _excess_t(blocks: Blocks, settings: Settings) -> Floats:
    """Limits × blocks: tonnes times the amount beyond the limit, in units of its spread."""
    rows = []
    for name, limit in settings.contract.quality.items():
        values, weight_t = blocks.quality[name], blending_t(blocks, settings, name)
        for value, sign in ((limit.max, 1), (limit.min, -1)):
            if value is not None and (sign * (values - value) > 0).any():
                rows.append(sign * weight_t * (values - value) / np.abs(values - value).mean())
    return np.reshape(rows, (len(rows), len(blocks)))


def _terms(settings: Settings, unit_t: float, limits: int) -> Terms:
    contract, stockpile, capacity = settings.contract, settings.stockpile, settings.capacity
    given = (
        contract.min_t, contract.max_t, stockpile.min_t, stockpile.max_t,
        capacity.coal_t, capacity.plant_t,
    )  # fmt: skip
    count = 1 + max(len(value) if isinstance(value, tuple) else 1 for value in given)
    least, most, least_stock, most_stock, loading, plant = (
        by_period(value, count) / unit_t for value in given
    )
    return Terms(least, most, least_stock, most_stock, loading, plant, np.zeros((limits, count)))
