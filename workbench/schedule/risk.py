"""The likely true blend of some coal, how far it may be out, and the chance of a broken limit.

The tonnes are taken as sure, and the error of a blend as normal, since it adds up many blocks'.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.destinations import DELIVERY
from workbench.schedule.flows import Parcels
from workbench.schedule.ledger import EMPTY_T, CoalTotals, add_up, blending_t, plan_coal
from workbench.schedule.plan import Plan
from workbench.settings.heat_limits import LB_PER_MMBTU, HeatLimit
from workbench.settings.mine import Settings
from workbench.settings.quality import QualityLimit

LIKELY_DEVIATIONS = NormalDist().inv_cdf(0.9)  # each way, so that a likely range holds 8 in 10
ROUNDING = 1e-5  # of a limit: a sure blend that passes it by less was planned to it


@dataclass(frozen=True, eq=False)
class BlendRisk:
    """One limit against some blends, such as a plan's deliveries. Arrays have one value a blend.

    A blend of no coal has no quality, which is NaN, and no chance of breaking the limit.
    """

    key: str  # as it ends the names of periods.csv: the quality's, or as in so2_lb_per_mmbtu
    name: str  # of what is limited, in the planner's words
    unit: str
    limit: QualityLimit
    modelled: Floats  # by the blocks' own values
    likely: Floats  # the likeliest true blend
    deviation: Floats  # the standard deviation of the true blend
    chance: Floats  # from 0 to 1, that the true blend breaks the limit

    @property
    def decimals(self) -> int:
        """The decimals of a blend that are worth showing."""
        return 3 if self.unit == LB_PER_MMBTU else 2

    @property
    def low(self) -> Floats:
        """The value that the true blend is below 1 time in 10."""
        return np.asarray(self.likely - LIKELY_DEVIATIONS * self.deviation)

    @property
    def high(self) -> Floats:
        """The value that the true blend is above 1 time in 10."""
        return np.asarray(self.likely + LIKELY_DEVIATIONS * self.deviation)


def _responses(coal: Parcels, blocks: Blocks, name: str) -> Floats:
    """Return the change of each parcel's quality for one unit of its block's; 0 if it has none."""
    own = coal.block >= 0
    found = own.astype(float)
    if blocks.washability is not None:
        found[own] = blocks.washability.response(name, coal.block[own], coal.cut[own])
    return found


def likely_quality(coal: Parcels, blocks: Blocks, errors: BlockErrors, name: str) -> Floats:
    """Return each parcel's likeliest true quality, which is its own with its block's bias."""
    bias = errors.bias(name)[coal.block] * _responses(coal, blocks, name)
    return np.asarray(coal.quality[name] + bias)


def error_weights(
    coal: Parcels, blocks: Blocks, settings: Settings, name: str, group: Ints, count: int
) -> Floats:
    """Return the change of its group's blend for one unit of error in each parcel's block.

    Groups count from 0 up to `count`, and a parcel of any other has no weight.
    """
    counted = (group >= 0) & (group < count)
    weight_t = np.where(counted, blending_t(coal, settings, name), 0.0)
    group = np.where(counted, group, 0)
    total_t = np.maximum(np.bincount(group, weight_t, count), EMPTY_T)
    return np.asarray(weight_t / total_t[group] * _responses(coal, blocks, name))


def blend_deviations(
    coal: Parcels,
    blocks: Blocks,
    settings: Settings,
    errors: BlockErrors,
    name: str,
    group: Ints,
    count: int,
) -> Floats:
    """Return the standard deviation of each group's true blend, in the quality's unit."""
    weight = error_weights(coal, blocks, settings, name, group, count)
    return np.sqrt(errors.variances(name, group, coal.block, weight, count))


def chance_of_breaking(mean: Floats, deviation: Floats, limit: QualityLimit) -> Floats:
    """Return the chance that each blend is outside the contract's limits, whatever the margin."""
    chance = np.zeros(len(mean))
    for value, sign in limit.sides(tightened=False):
        beyond, rounding = sign * (mean - value), ROUNDING * (abs(value) or 1.0)
        scores = beyond / np.maximum(deviation, rounding)
        tail = [math.erfc(-score / math.sqrt(2)) / 2 for score in scores.tolist()]
        chance += np.where(deviation > rounding, tail, beyond > rounding)
    return np.where(np.isnan(mean), 0.0, np.minimum(chance, 1.0))


def uncertain_qualities(settings: Settings, errors: BlockErrors) -> list[str]:
    """Return the qualities with errors on which a limit of the contract depends."""
    by_heat = [name for limit in settings.heat_limits for name in (limit.quality, limit.heat)]
    limited = [name for name, limit in settings.contract.quality.items() if limit.sides()]
    return [name for name in dict.fromkeys([*limited, *by_heat]) if name in errors.qualities]


def blend_risks(
    coal: Parcels, blocks: Blocks, settings: Settings, errors: BlockErrors, group: Ints, count: int
) -> tuple[BlendRisk, ...]:
    """Return each limit whose qualities have errors, against the blend of each group of parcels."""
    names = uncertain_qualities(settings, errors)
    unbiased = {name: likely_quality(coal, blocks, errors, name) for name in names}
    modelled = add_up(coal, settings, group, count)
    likely = add_up(replace(coal, quality={**coal.quality, **unbiased}), settings, group, count)
    deviations = {
        name: blend_deviations(coal, blocks, settings, errors, name, group, count) for name in names
    }
    risks = []
    for name, limit in settings.contract.quality.items():
        if name in names and limit.sides():
            figures = modelled.quality[name], likely.quality[name], deviations[name]
            chance = chance_of_breaking(likely.quality[name], deviations[name], limit)
            risks.append(BlendRisk(name, name, settings.unit_of(name), limit, *figures, chance))
    for heat_limit in settings.heat_limits:
        if heat_limit.quality in names and heat_limit.heat in names:
            correlation = errors.correlation(heat_limit.quality, heat_limit.heat)
            risks.append(_per_million_btu(heat_limit, modelled, likely, deviations, correlation))
    return tuple(risks)


def _per_million_btu(
    heat_limit: HeatLimit,
    modelled: CoalTotals,
    likely: CoalTotals,
    deviations: dict[str, Floats],
    correlation: float | None,
) -> BlendRisk:
    """Return the risk of a ratio, from the relative errors of its two parts, to the first order.

    Where it is not known how those go together, the worst is assumed.
    """
    pounds, limit = likely.lb_per_million_btu[heat_limit.key], QualityLimit(max=heat_limit.most_lb)
    over, under = (
        deviations[name] / np.maximum(likely.quality[name], 1e-12)
        for name in (heat_limit.quality, heat_limit.heat)
    )
    together = -1.0 if correlation is None else correlation
    deviation = pounds * np.sqrt(np.maximum(over**2 + under**2 - 2 * together * over * under, 0))
    figures = modelled.lb_per_million_btu[heat_limit.key], pounds, deviation
    chance = chance_of_breaking(pounds, deviation, limit)
    return BlendRisk(heat_limit.column, heat_limit.name, LB_PER_MMBTU, limit, *figures, chance)


def delivery_risks(
    blocks: Blocks, settings: Settings, errors: BlockErrors, plan: Plan
) -> tuple[BlendRisk, ...]:
    """Return the risk of each limit, with one value a period. A closed period's is 0 or 1."""
    if not uncertain_qualities(settings, errors):
        return ()
    coal = plan_coal(blocks, settings, plan)
    return blend_risks(coal, blocks, settings, errors, coal.counted_in(DELIVERY) - 1, plan.periods)


def chance_text(chance: float) -> str:
    """Return a chance in whole per cent, as in "12 %". Only a sure thing is 0 or 100."""
    if 0 < chance < 0.005 or 0.995 <= chance < 1:
        return "< 1 %" if chance < 0.5 else "> 99 %"
    return f"{100 * chance:.0f} %"


def worst_chances(risks: Sequence[BlendRisk]) -> Floats:
    """Return for each blend the greatest chance of breaking any one of the limits."""
    return np.asarray(np.max([risk.chance for risk in risks], axis=0))
