"""A short check of sense: the few figures by which an engineer sees that a model is wrong."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.deposit.bases import pounds_and_heat
from workbench.deposit.block_model.pit import project_pit
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Terrain
from workbench.deposit.washability import UNWASHED
from workbench.errors import Problem, warning
from workbench.rules.blend_limit import BlendLimit
from workbench.schedule.flows import saleable_coal
from workbench.schedule.ledger import blending_t
from workbench.schedule.rulebook import blend_limits, rules_in_force, scope_of
from workbench.settings.section import by_period, in_period
from workbench.settings.units import CUBIC_YARD, FOOT, SHORT_TON
from workbench.study.results.likely_product import cuts_to_try, whole_pit_flows
from workbench.study.study import Study

MOST_STRIP_RATIO = 25.0  # bank m³ a raw tonne: few open pits pay for even this much
MOST_SHOVELS = 30  # more than the largest open pits work
MOST_LIFE = 600  # periods: fifty years
MOST_REJECTED = 0.1  # of the clean coal: a contract that suits the pit loses less
LEAST_YIELD = 0.3  # clean over raw tonnes: a plant that makes less is rare
MOST_PRINTED = 0.999  # of the coal: a greater share would be printed as 100 %
ROUNDING = 1e-9  # by which a sum of shares may miss the whole


@dataclass(frozen=True)
class Finding:
    """One figure of the whole mine in a sentence, and any reason to doubt it."""

    topic: str  # a fixed word, which is also the kind of the warning that a doubt becomes
    title: str
    text: str
    doubt: str = ""  # why it is unlikely, and what to look at


@dataclass(frozen=True)
class FigureUnit:
    """The unit in which the findings state one kind of figure."""

    symbol: str
    size: float = 1.0  # in the metric unit


@dataclass(frozen=True)
class FigureUnits:
    """The units of the findings."""

    mass: FigureUnit
    volume: FigureUnit
    length: FigureUnit

    def ratio(self, m3_per_t: float) -> str:
        """Return a strip ratio in these units, roughly."""
        return _rough(m3_per_t * self.mass.size / self.volume.size)

    def strip_ratio(self, m3_per_t: float, waste_m3: float) -> str:
        """Return a strip ratio and the whole waste in words, with no full stop."""
        volume = self.volume.symbol
        return (
            f"About {self.ratio(m3_per_t)} bank {volume} for each raw {self.mass.symbol}: "
            f"{_rough(waste_m3 / self.volume.size)} {volume} of waste"
        )


METRIC = FigureUnits(FigureUnit("t"), FigureUnit("m³"), FigureUnit("m"))
IMPERIAL = FigureUnits(*(FigureUnit(of.printed, of.size) for of in (SHORT_TON, CUBIC_YARD, FOOT)))


def check_sense(study: Study, units: FigureUnits = METRIC) -> tuple[Finding, ...]:
    """Return the tonnes, the life, the stripping and the whole pit's blend against the contract."""
    life, terrain = _life(study), study.model.terrain
    if terrain is None:
        stripping = _table_stripping(study, units)
    else:
        stripping = _stripping(study, terrain, life, units)
    return (_tonnes(study, units.mass), _delivery(study, life), *stripping, *_blends(study))


def doubts(findings: tuple[Finding, ...]) -> tuple[Problem, ...]:
    """Return a warning for each finding that is in doubt."""
    return tuple(
        warning(f"{each.title}: {each.text}", each.doubt, kind=f"doubtful {each.topic}")
        for each in findings
        if each.doubt
    )


def _tonnes(study: Study, mass: FigureUnit) -> Finding:
    blocks = study.likely_product
    raw_t, clean_t = blocks.raw_t.sum(), blocks.clean_t.sum()
    text = (
        f"{raw_t / mass.size:,.0f} raw {mass.symbol} give {clean_t / mass.size:,.0f} clean "
        f"{mass.symbol}, in {len(blocks):,} blocks."
    )
    if study.blocks.washability is not None:
        flows = whole_pit_flows(study.blocks, study.settings)
        part = flows.share @ (flows.cut != UNWASHED) / len(blocks)
        how = f"if {100 * part:.0f} % is washed at {flows.cut.max():.2f}" if part else "unwashed"
        text = f"{text[:-1]}, {how}."
    doubt = "The plant keeps very little. Check the yield, the parting and the losses."
    return Finding("tonnes", "Coal", text, doubt if clean_t < LEAST_YIELD * raw_t else "")


def _life(study: Study) -> float:
    """Return the periods that all the clean coal lasts in the middle of the contract's band."""
    contract, left_t = study.settings.contract, float(study.likely_product.clean_t.sum())
    count = max(np.size(contract.min_t), np.size(contract.max_t))
    rates_t = (by_period(contract.min_t, count) + by_period(contract.max_t, count)) / 2
    for period, rate_t in enumerate(rates_t.tolist()):
        if rate_t > 0 and (left_t <= rate_t or period == count - 1):
            return float(period + left_t / rate_t)
        left_t -= rate_t
    return np.inf


def _delivery(study: Study, life: float) -> Finding:
    if np.isinf(life):
        doubt = "Check the least and the most delivery."
        return Finding("life", "Life", "The contract never takes all the coal.", doubt)
    text = f"The coal lasts about {_rough(life, 3)} periods, in the middle of the contract's band."
    doubt = ""
    if life > MOST_LIFE:
        doubt = f"That is {life / 12:,.0f} years. The delivery is in tonnes a month, not thousands."
    elif study.likely_product.clean_t.sum() < in_period(study.settings.contract.min_t, 1):
        doubt = "It cannot fill one delivery. Check the delivery, and the units of the data."
    return Finding("life", "Life", text, doubt)


def _table_stripping(study: Study, units: FigureUnits) -> Iterator[Finding]:
    """Yield the strip ratio of a block model's own waste volumes, if it has them."""
    if (waste_m3 := study.blocks.waste_m3) is None:
        return
    ratio = waste_m3.sum() / max(study.blocks.raw_t.sum(), 1)
    text = f"{units.strip_ratio(ratio, waste_m3.sum())}."
    doubt = (
        f"Few open pits pay for more than {units.ratio(MOST_STRIP_RATIO)}. Check the table's units."
    )
    yield Finding("strip ratio", "Strip ratio", text, doubt if ratio > MOST_STRIP_RATIO else "")


def _stripping(
    study: Study, terrain: Terrain, life: float, units: FigureUnits
) -> Iterator[Finding]:
    """Yield the waste of the final pit as first drawn, and the shovels that it takes."""
    waste_m3, depth_m = _pit_size(terrain, study.settings.waste.wall_deg)
    mined_t = study.model.mined.blocks.raw_t.sum() if study.model.mined else 0.0
    whole_t = study.blocks.raw_t.sum() + mined_t
    ratio = waste_m3 / whole_t
    text = (
        f"{units.strip_ratio(ratio, waste_m3)}, "
        f"in a pit up to {depth_m / units.length.size:,.0f} {units.length.symbol} deep."
    )
    doubt = (
        f"Few open pits pay for more than {units.ratio(MOST_STRIP_RATIO)}. Check the units of the "
        "depths and the collars, leave out deep or thin seams, or draw a boundary round the "
        "shallow coal."
    )
    yield Finding("strip ratio", "Strip ratio", text, doubt if ratio > MOST_STRIP_RATIO else "")
    if not 1 <= life < np.inf:
        return
    fleet = study.settings.fleet
    period_m3 = ratio * study.blocks.raw_t.sum() / life
    shovels = period_m3 / (fleet.shovel_m3_h * fleet.hours * fleet.availability)
    work = "one shovel" if _rough(shovels) == "1" else f"{_rough(shovels)} shovels"
    volume = f"{_rough(period_m3 / units.volume.size)} bank {units.volume.symbol}"
    text = f"About {volume} a period, which is work for {work}."
    doubt = "Hardly a mine has so many. Check the delivery, the strip ratio and the shovel's rate."
    yield Finding("stripping", "Stripping", text, doubt if shovels > MOST_SHOVELS else "")


@lru_cache(maxsize=1)  # several views ask at every change of the plan, which leaves the pit alone
def _pit_size(terrain: Terrain, wall_deg: float) -> tuple[float, float]:
    """Return the bank m³ of waste in the final pit, and its greatest depth in metres."""
    depth_m = terrain.ground_m - project_pit(terrain, wall_deg).floor_m
    coal_m = np.sum([seam.share * seam.thickness_m for seam in terrain.seams], axis=0)
    return float((depth_m - coal_m).clip(0).sum() * terrain.grid.cell_area_m2), float(depth_m.max())


def _rough(value: float, digits: int = 2) -> str:
    """Return an estimate as text, with no more than `digits` significant digits."""
    return f"{float(f'{value:.{digits}g}'):,.15g}"


def _blends(study: Study) -> Iterator[Finding]:
    """Yield each limited quality of all the coal blended, and what its limits must reject."""
    blocks, settings = study.blocks, study.settings
    scope = scope_of(blocks, settings)
    limits = blend_limits(rules_in_force(settings, scope))
    for name, band in settings.contract.quality.items():
        weight_t = blending_t(blocks, settings, name)
        if not (sides := band.sides(tightened=False)) or not weight_t.any():
            continue
        unit = settings.unit_of(name)
        asked = [f"{'at most' if sign > 0 else 'at least'} {value:,g}" for value, sign in sides]
        mean = _rough(float(np.average(blocks.quality[name], weights=weight_t)), 4)
        text = f"The whole pit blends to {mean}, against {' and '.join(asked)}."
        if blocks.washability is not None and name in blocks.washability.quality:
            text += _washed_hardest(study, name)
        own = [_share_rejected(limit, blocks) for limit in limits if limit.name == name]
        yield _blend(study, name + (f" ({unit})" if unit else ""), text, own)
    for most in settings.heat_limits:
        pounds, heat = (
            float(blocks.clean_t @ of) for of in pounds_and_heat(blocks.quality, most, settings)
        )
        mean = _rough(pounds / max(heat, 1e-9), 4)
        text = f"The whole pit blends to {mean}, against at most {most.most_lb:g}."
        own = [_share_rejected(limit, blocks) for limit in limits if limit.key == most.path]
        yield _blend(study, most.title, text, own)
    if not (settings.contract.quality or settings.heat_limits) and blocks.quality:
        yield Finding("blend", "Blend", "The contract limits no quality, so all the coal sells.")


def _blend(study: Study, title: str, text: str, shares_rejected: list[float]) -> Finding:
    rejected = max(shares_rejected, default=0.0)
    if rejected > 1 - ROUNDING:
        text += " None of the coal keeps this limit."
    elif rejected > MOST_PRINTED:
        text += " Hardly any of the coal can be sold."
    elif rejected > 0:
        text += f" At least {100 * rejected:.3g} % of the coal cannot be sold."
    doubt = _why_rejected(study) if rejected > MOST_REJECTED else ""
    return Finding("blend", f"Blend of {title}", text, doubt)


def _washed_hardest(study: Study, name: str) -> str:
    """Return a sentence on a quality of the whole pit at the plant's lowest cut, if any floats."""
    cut = cuts_to_try(study.blocks)[-1]
    coal = saleable_coal(study.blocks, np.ones(len(study.blocks)), cut)
    if not (weight_t := blending_t(coal, study.settings, name)).any():
        return ""
    mean = _rough(float(np.average(coal.quality[name], weights=weight_t)), 4)
    return f" That is unwashed: at the lowest cut, {cut:g}, it is {mean}."


def _share_rejected(limit: BlendLimit, blocks: Blocks) -> float:
    """Return the least share of the blocks' tonnes that must go for the rest to keep a limit.

    Each block counts at the cut, if any, that helps this limit most.
    """
    whole, has_coal = np.ones(len(blocks)), blocks.clean_t > 0
    products = (saleable_coal(blocks, whole, cut) for cut in cuts_to_try(blocks))
    by_cut = [np.where(coal.clean_t > 0, limit.excess_t(coal), np.inf) for coal in products]
    excess_t, clean_t = np.min(by_cut, axis=0)[has_coal], blocks.clean_t[has_coal]
    if excess_t.sum() <= 0:
        return 0.0
    worst_first = np.argsort(-excess_t / clean_t)
    worst_first = worst_first[excess_t[worst_first] > 0]
    removed_excess_t, removed_t = (
        np.append(0, of[worst_first].cumsum()) for of in (excess_t, clean_t)
    )
    return float(np.interp(excess_t.sum(), removed_excess_t, removed_t) / clean_t.sum())


def _why_rejected(study: Study) -> str:
    doubt = "Check the limit, its unit and its basis."
    terrain = study.model.terrain
    if terrain is None:
        return doubt
    is_stated = any(seam.parting_m or seam.parting_share for seam in study.settings.seam)
    if is_stated or any(seam.parting_m is not None for seam in terrain.seams):
        return doubt
    return f"{doubt} No seam has a parting: if the samples include one that is washed out, give it."
