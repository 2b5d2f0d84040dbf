"""The rules on the flow of coal that a mine's settings put in force."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.deposit.bases import mass_share
from workbench.deposit.blocks import Blocks
from workbench.destinations import DELIVERY, LOADED, Destination, sent_to
from workbench.rules.areas import AreaCap
from workbench.rules.blend_limit import BlendLimit
from workbench.rules.rule import Rule, Scope, Term, clean_t, raw_t
from workbench.rules.tonnage import Tonnage, TonnageRule
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import opening_stock, saleable_coal
from workbench.schedule.heat_rules import heat_rules
from workbench.settings.mine import Settings
from workbench.settings.quality import PERCENTAGES

PLENTY = 4  # times the most that a period delivers and stocks: room for any yield of the plant


def scope_of(blocks: Blocks, settings: Settings, facts: CoalFacts | None = None) -> Scope:
    """Return what the rules may know of a mine. A measured stock can be unlike any of its coal."""
    stock = facts.last_stock if facts else opening_stock(blocks, settings)
    contract, whole_t = settings.contract, float(blocks.clean_t.sum())
    coal = saleable_coal(blocks, np.ones(len(blocks))).plus(stock)
    most_t = float(np.max(contract.max_t))
    period_t = most_t + float(np.max(settings.stockpile.max_t)) + float(stock.raw_t.sum())
    unit_t, plenty_t = min(most_t, whole_t) or 1.0, PLENTY * (period_t or whole_t)
    return Scope(coal, contract.min_t, contract.max_t, unit_t, plenty_t)


def rules_in_force(settings: Settings, scope: Scope) -> tuple[Rule, ...]:
    """Return the rules on tonnes, on qualities and on areas, then any section that is a rule."""
    stated: list[Rule] = [*_tonnage_rules(settings)]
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
    for row, key, stream, name, title in (
        ("plant", "plant_t", DELIVERY, "plant feed", "the plant's capacity"),
        ("loading", "coal_t", LOADED, "coal loading", "the coal loading capacity"),
    ):
        if (most_t := getattr(capacity, key)) is not None:
            shortage = f" from a {name} of {{:,.0f}} raw t"
            most = Tonnage(most_t, ("capacity", key), name, title, shortage)
            yield TonnageRule(row, Term(raw_t, stream), most)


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
