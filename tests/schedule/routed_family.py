"""The seeded family of made-up block models, with piles, a wash plant or a limit on risk."""

from dataclasses import replace

import numpy as np

from tests.schedule import family
from tests.washing import ASH, MASS
from workbench.deposit.washability import Washability
from workbench.settings.plant import Plant
from workbench.study.steps import model_mine
from workbench.study.study import Mine

EDGES = (1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.6)


def curves(ash, ep, fraction_ash=ASH):
    """The teaching text's table for blocks of this raw ash, with more or less of its stone."""
    fraction_ash = np.broadcast_to(fraction_ash, (len(ash), len(MASS)))
    coal = np.append(MASS[:-1], 0) / sum(MASS[:-1])
    coal_ash = fraction_ash @ coal
    stone = (ash - coal_ash) / (fraction_ash[:, -1] - coal_ash)
    mass = coal * (1 - stone[:, None])
    mass[:, -1] = stone
    edges = np.tile(EDGES, (len(ash), 1))
    return Washability(edges, mass, {"ash": np.array(fraction_ash)}, "ash", ep, (1.3, 2.0))


def study_of(blocks, settings, ep=None):
    """A study of the blocks. With an `ep` they are a plant's feed, and may be washed."""
    study = model_mine(Mine(settings, blocks))
    if ep is None:
        return study
    blocks = replace(
        study.blocks, clean_t=blocks.raw_t, washability=curves(blocks.quality["ash"], ep)
    )
    settings = settings.model_copy(update={"plant": Plant(washability="made-up.csv", ep=ep)})
    return replace(
        study,
        mine=replace(study.mine, settings=settings),
        model=replace(study.model, blocks=blocks),
    )


def routed(seed, rows=2, columns=10, effort=0):
    """A small mine with some of everything: the seed's bits choose piles, washing and risk."""
    rng = np.random.default_rng(seed)
    kind = seed % 7 + 1
    has_piles, washes, has_risk = kind & 1, kind & 2, kind & 4
    changes = {"plan": {"effort": effort}, "sequence": {"max_lead": int(rng.integers(1, 4))}}
    if rng.random() < 0.4:
        changes["sequence"]["max_areas"] = int(rng.integers(2, 5))
    if rng.random() < 0.3:
        changes["stockpile"] = {}
    if rng.random() < 0.25:
        costs = {"mining_t": 20, "plant_t": 6, "rehandling_t": 1}
        price = {"per_t": 60, "quality": "ash", "at": [28, 33, 36], "bonus": [3, 2, -2]}
        changes |= {"price": price, "costs": costs}
        changes["plan"]["objective"] = "margin"
    if washes and rng.random() < 0.5:
        changes["capacity"] = {"plant_t": float(rng.choice([8000, 30000]))}
    if has_piles:
        changes["pile"] = [_pile(rng, name) for name in ("east", "west")[: rng.integers(1, 3)]]
    blocks, settings = family.deposit(
        seed,
        rows,
        columns,
        2,
        limits=int(rng.integers(1, 4)),
        poor=rng.uniform(0.3, 1.2),
        **changes,
    )
    content = settings.model_dump()
    ash = content["contract"]["quality"]["ash"]
    ash["max"] -= 4 * bool(washes)
    if has_risk:
        ash["risk"] = 0.1
        errors = {"ash_sd": rng.uniform(0.2, 1.2, len(blocks)).round(2)}
        blocks = replace(blocks, quality=blocks.quality | errors)
    ep = float(rng.choice([0, 0.05])) if washes else None
    return study_of(blocks, type(settings)(**content), ep)


def _pile(rng, name):
    pile = {"name": name, "max_t": float(rng.choice([20_000, 60_000]))}
    for chance, keys in (
        (0.3, {"max_reclaim_t": 12_000}),
        (0.3, {"heat_loss_percent": 1.5}),
        (0.2, {"min_t": 3000}),
        (0.3, {"rehandling_t": 2}),
        (0.25, {"accepts": {"ash": {"min": 33}}}),
        (0.3, {"opening_raw_t": 9000, "opening_clean_t": 8000}),
    ):
        pile |= keys if rng.random() < chance else {}
    if "opening_raw_t" in pile:
        pile["opening_quality"] = {"ash": rng.uniform(28, 40), "sulfur": 0.9, "cv": 20.5}
    return pile
