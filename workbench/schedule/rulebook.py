"""The rules on the flow of coal that a mine's settings put in force."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.deposit.bases import mass_share
from workbench.deposit.blocks import Blocks
from workbench.destinations import DELIVERY, LOADED, Destination, sent_to
from workbench.rules.areas import AreaCap
from workbench.rules.blend_limit import BlendLimit
from workbench.rules.rule import Rule, Scope, Term, clean_t, feed_t, raw_t
from workbench.rules.tonnage import PileRule, Tonnage, TonnageRule
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import Parcels, opening_stock, saleable_coal
from workbench.schedule.heat_rules import heat_rules
from workbench.schedule.piles import Piles
from workbench.settings.mine import Settings
from workbench.settings.quality import PERCENTAGES

PLENTY = 4  # times the most that a period delivers and stocks: room for any yield of the plant
PILE_TONNAGES = {
    "max_t": "capacity",
    "min_t": "least inventory",
    "max_reclaim_t": "most reclaiming",
    "min_reclaim_t": "least reclaiming",
}


def scope_of(blocks: Blocks, settings: Settings, facts: CoalFacts | None = None) -> Scope:
    """Return what the rules may know of a mine. A measured stock can be unlike any of its coal."""
    stock = facts.last_stock if facts else opening_stock(blocks, settings)
    contract, whole_t = settings.contract, float(blocks.clean_t.sum())
    coal = _all_that_coal_can_be(blocks, Piles.opening(blocks, settings, facts)).plus(stock)
    most_t = float(np.max(contract.max_t))
    period_t = most_t + float(np.max(settings.stockpile.max_t)) + float(stock.raw_t.sum())
    unit_t, plenty_t = min(most_t, whole_t) or 1.0, PLENTY * (period_t or whole_t)
    return Scope(coal, contract.min_t, contract.max_t, unit_t, plenty_t)


def _all_that_coal_can_be(blocks: Blocks, piles: Piles) -> Parcels:
    """Return every block and pile, and what the hardest washing and the longest wait give."""
    coal = saleable_coal(blocks, np.ones(len(blocks))).plus(piles.coal)
    if (curves := blocks.washability) is not None:
        coal = coal.plus(saleable_coal(blocks, np.ones(len(blocks)), curves.cut_range[0]))
    if (piles.heat_kept < 1).any():
        spent = {name: np.append(coal.quality[name], 0.0) for name in piles.heats}
        coal = coal.plus(coal.where(np.zeros(1, dtype=np.int64)))
        coal = replace(coal, quality={**coal.quality, **spent})
    return coal


def rules_in_force(settings: Settings, scope: Scope) -> tuple[Rule, ...]:
    """Return the rules on tonnes, on qualities and on areas, then any section that is a rule."""
    stated: list[Rule] = [*_tonnage_rules(settings), *_pile_rules(settings)]
    for name in settings.contract.quality:
        stated += _quality_limits(settings, scope, name)
    stated += heat_rules(settings)
    if (most := settings.sequence.max_areas) and settings.plan.method != "thesis":
        stated.append(AreaCap(most if isinstance(most, tuple) else (most,)))
    stated += [section for _, section in settings.contract if isinstance(section, Rule)]
    return tuple(rule for each in stated for rule in each.in_force(scope))


def blend_limits(rules: tuple[Rule, ...]) -> tuple[BlendLimit, ...]:
    return tuple(rule for rule in rules if isinstance(rule, BlendLimit))


def _tonnage_rules(settings: Settings) -> Iterator[TonnageRule]:
    contract, stockpile, capacity = settings.contract, settings.stockpile, settings.capacity
    yield TonnageRule(
        "delivery",
        Term(clean_t, DELIVERY),
        Tonnage(contract.max_t, ("contract", "max_t"), "most delivery", "the most delivery"),
        Tonnage(contract.min_t, ("contract", "min_t"), "least delivery", "the least delivery"),
    )
    shortage = " once {:,.0f} raw t are on the stockpile"
    yield TonnageRule(
        "stock",
        Term(raw_t, sent_to(Destination.STOCKPILE)),
        Tonnage(stockpile.max_t, ("stockpile", "max_t"), "most stock", "the most stock"),
        Tonnage(
            stockpile.min_t, ("stockpile", "min_t"), "least stock", "the least stock", shortage
        ),
    )
    washes_when_dug = settings.plant is not None and settings.plant.washability is not None
    fed = Term(feed_t, LOADED) if washes_when_dug else Term(raw_t, DELIVERY)
    for row, key, tonnes, name, title in (
        ("plant", "plant_t", fed, "plant feed", "the plant's capacity"),
        ("loading", "coal_t", Term(raw_t, LOADED), "coal loading", "the coal loading capacity"),
    ):
        if (most_t := getattr(capacity, key)) is not None:
            shortage = f" from a {name} of {{:,.0f}} raw t"
            most = Tonnage(most_t, ("capacity", key), name, title, shortage)
            yield TonnageRule(row, tonnes, most)


def _pile_rules(settings: Settings) -> Iterator[PileRule]:
    for number, pile in enumerate(settings.pile):
        tonnages = [
            Tonnage(amount_t, ("pile", number, key), name, f"the {name}")
            for key, what in PILE_TONNAGES.items()
            if (amount_t := getattr(pile, key)) is not None
            for name in [f"{what} of pile {pile.name}"]
        ]
        yield PileRule(tuple(tonnages))


def _quality_limits(settings: Settings, scope: Scope, name: str) -> Iterator[BlendLimit]:
    """Yield a quality's limits. On any basis but the word `dry`, each holds by clean tonnes too."""
    band, basis = settings.contract.quality[name], settings.basis_of(name)
    weighs_unevenly = np.ptp(mass_share(scope.coal.quality, basis)) > 1e-9
    for value, sign in band.sides():
        limit = BlendLimit(
            name,
            sign,
            value,
            ("contract", "quality", name, "max" if sign > 0 else "min"),
            grade=lambda coal: coal.quality[name],
            weight=lambda coal: coal.clean_t * mass_share(coal.quality, basis),
            safety_margin=band.safety_margin,
            is_percentage=name.lower() in PERCENTAGES,
        )
        yield limit
        if band.basis != "dry" and weighs_unevenly:
            yield replace(limit, weight=clean_t, weighing="by clean tonnes")
