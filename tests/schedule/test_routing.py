"""Plans with piles, a wash plant and limits on risk, by closed forms and by properties."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from tests.schedule import family
from tests.schedule.pile_program import optimum_at_grade
from tests.schedule.routed_family import curves, routed, study_of
from tests.washing import ASH, MINE, RAW_ASH, washing_study
from workbench import api
from workbench.deposit.blocks import Blocks
from workbench.destinations import Destination, Treatment
from workbench.schedule.flows import Flows
from workbench.schedule.frames import Frames
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.ledger import plan_coal
from workbench.schedule.plan import Plan
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.study import forecast
from workbench.study.steps import plan_study, with_planning


def pit(columns, most_t, limits, seams=1, ep=None, least_t=0, pile=None, sections=None, **quality):
    """Blocks of 1,000 t in these columns. Each column is dug in the period of its number."""
    count, column = len(columns), np.array(columns)
    ones, tonnes = np.ones(count, dtype=np.int64), np.full(count, 1000.0)
    names = tuple("AB"[:seams])
    blocks = Blocks(
        names,
        np.array([f"b{at}" for at in range(count)]),
        *(np.arange(count) % seams, np.arange(count) + 1, column, ones, tonnes, tonnes),
        {name: np.array(values, dtype=float) for name, values in quality.items()},
    )
    settings = Settings(
        seam=[{"name": name} for name in names],
        blocks={"file": "blocks.csv"},
        contract={"min_t": least_t, "max_t": most_t, "quality": limits},
        pile=[{"name": "poor", **pile}] if pile else [],
        plan={"effort": 0},
        **sections or {},
    )
    frames = Frames(column, column, np.zeros(count, dtype=bool))
    return replace(study_of(blocks, settings, ep), frames=frames)


def poor_then_good(**pile):
    """Month 1 can blend 750 t of the poor block, and month 2 as much again."""
    return pit([1, 1, 2], 2000, {"ash": {"max": 36}}, pile=pile, ash=[30, 44, 30])


@pytest.mark.parametrize(
    ("pile", "sold_t"),
    [
        ({"max_t": 0}, 2750),
        ({"max_t": 100}, 2850),
        ({"max_t": 1000}, 3000),
        ({"max_t": 1000, "max_reclaim_t": [40, 40, 0]}, 2790),
        ({"max_t": 1000, "accepts": {"ash": {"max": 40}}}, 2750),
        ({"max_t": 500, "opening_raw_t": 400, "opening_quality": {"ash": 44}}, 3250),
    ],
)
def test_a_pile_saves_what_the_good_coal_after_it_can_carry(pile, sold_t):
    study = plan_study(poor_then_good(**pile))
    assert study.ledger.sold_t == pytest.approx(sold_t, abs=0.05)
    assert study.plan.bound_t >= sold_t - 0.05


def test_good_coal_is_kept_for_poor_coal_and_loses_heat_as_it_waits():
    # After two months at 5 % it has 24 × 0.95² = 21.66, and carries 1.66 / 4 of its weight at 16.
    pile = {"max_t": [500, 500, 0], "heat_loss_percent": 5}
    study = pit([1, 3], 2000, {"cv": {"min": 20}}, pile=pile, cv=[24, 16])
    ledger = plan_study(study).ledger
    assert ledger.reclaimed.quality["cv"][2] == pytest.approx(21.66)
    assert ledger.sold_t == pytest.approx(1000 + 500 * 1.66 / 4, abs=0.05)


def test_a_pile_that_costs_more_than_the_coal_earns_is_not_used():
    money = {"price": {"per_t": 10}, "plan": {"objective": "margin", "effort": 0}}
    sold_t = []
    for rehandling_t in (9, 11):
        study = poor_then_good(max_t=1000, rehandling_t=rehandling_t)
        settings = Settings(**study.settings.model_dump() | money)
        study = replace(study, mine=replace(study.mine, settings=settings))
        sold_t.append(plan_study(study).ledger.sold_t)
    assert sold_t == pytest.approx([3000, 2750], abs=0.05)


@pytest.mark.parametrize(
    ("pile", "shares", "words"),
    [
        ({"max_t": 1000}, [0, 0.75], None),
        ({"max_t": 1000}, [0, 0.8], "the delivery's ash is over 36"),
        ({"max_t": 990}, [0, 0.75], "over its capacity"),
        ({"max_t": 1000, "min_t": [1000, 300, 0]}, [0, 0.75], "under its least inventory"),
        ({"max_t": 1000, "max_reclaim_t": 700}, [0, 0.75], "too much is reclaimed"),
        ({"max_t": 1000, "min_reclaim_t": 10}, [0, 0.75], "too little is reclaimed"),
        ({"max_t": 1000, "accepts": {"ash": {"max": 40}}}, [0, 0.75], "does not accept"),
        ({"max_t": 1000}, [0, 1.2], "not between 0 and 1"),
    ],
)
def test_the_verifier_replays_a_pile(pile, shares, words):
    study, to = poor_then_good(**pile), [Destination.DIRECT, Destination.PILE, Destination.DIRECT]
    flows = Flows(np.arange(3), np.array([1, 1, 2]), np.array(to), np.ones(3))
    plan = Plan(flows, 2, False, 1e9, reclaimed=np.array([shares]))
    violations = verify(study.blocks, study.settings, plan)
    assert [words in violation for violation in violations] == [True] * bool(words)


def test_a_pile_beats_an_integer_program_at_any_one_grade():
    blocks, settings = family.deposit(
        3, 2, 6, poor=1.6, rate=0.6, pile=[{"name": "poor", "max_t": 20_000}]
    )
    sold_t = plan_study(study_of(blocks, settings)).ledger.sold_t
    best_t = max(optimum_at_grade(blocks, settings, {"ash": ash}, 3)[1] for ash in (33, 37, 40))
    assert 0 < best_t <= 1.005 * sold_t


def test_a_pile_of_100_000_t_beats_the_trial_on_the_poor_pit(shared, audit, tmp_path):
    case, mine = shared / "cases" / "poor-pit", tmp_path / "mine.toml"
    (tmp_path / "blocks.csv").write_bytes((case / "blocks.csv").read_bytes())
    pile = '\neffort = 0\n[[pile]]\nname = "poor"\nmax_t = 100000\n'
    mine.write_text((case / "mine.toml").read_text() + pile)
    study = api.plan(api.build_model(api.load_mine(mine)))
    api.export(study, tmp_path / "out")
    audit(mine, tmp_path / "out")
    assert study.ledger.sold_t >= 1_809_715
    assert any("loose" in note for note in study.plan.notes)


@pytest.mark.parametrize(
    ("plant", "most_ash", "sold_t"),
    [
        ("", 10, 800.22),
        ("ep = 0.05\nmin_density = 1.5\nmax_density = 1.5", 6.8905, 712.98),
        # 100 t of feed do most at a cut of 1.5: 72.9 t at 6.922 %, to blend with raw coal.
        ("[capacity]\nplant_t = 100", 20, 72.9 * (1 + (20 - 6.9221) / (RAW_ASH - 20))),
    ],
)
def test_a_block_is_washed_to_the_published_yields(tmp_path, plant, most_ash, sold_t):
    toml = MINE.replace("max = 15", f"max = {most_ash}").replace("min_t = 500", "min_t = 0")
    toml = toml + plant + "\n[plan]\neffort = 0\nperiods = 1\n"
    study = plan_study(washing_study(tmp_path, toml=toml))
    assert study.ledger.sold_t == pytest.approx(sold_t, abs=0.05)


def test_two_unlike_seams_are_washed_to_the_same_incremental_ash():
    study = pit([1, 1], 2000, {"ash": {"max": 8.5}}, seams=2, ep=0.08, ash=[RAW_ASH, 30])
    fraction_ash = np.array([ASH, [7, 16, 27, 39, 55, 80]])
    blocks = replace(
        study.blocks, washability=curves(study.blocks.quality["ash"], 0.08, fraction_ash)
    )
    study = replace(study, model=replace(study.model, blocks=blocks))
    plan = plan_study(with_planning(study, effort=1)).plan
    assert (plan.flows.cut > 0).all() and len(plan.flows) == 2

    # The ash of the last tonne that floats: the fractions, weighted by the partition's slope.
    middle = np.array([1.25, 1.35, 1.45, 1.55, 1.7, 2.2])
    sinks = 1 / (1 + np.exp(np.log(3) * (plan.flows.cut[:, None] - middle) / 0.08))
    mass = blocks.washability.mass
    last, floats = mass * sinks * (1 - sinks), mass * (1 - sinks)
    incremental, product = ((of * fraction_ash).sum(1) / of.sum(1) for of in (last, floats))
    assert incremental[0] == pytest.approx(incremental[1], abs=0.5)
    assert product[1] - product[0] > 2


def test_the_verifier_allows_one_setting_in_the_plants_range():
    study = pit([1, 1], 2000, {}, ep=0.0, ash=[20, 20])
    for cuts, words in (([1.5, 1.5], ""), ([1.5, 1.6], "two densities"), ([2.1, 0], "range")):
        flows = Flows(
            np.arange(2), np.ones(2, int), np.zeros(2, int), np.ones(2), cut=np.array(cuts)
        )
        violations = verify(study.blocks, study.settings, Plan(flows, 1, True, 1e9))
        assert [words in violation for violation in violations] == [True] * bool(words)


def test_a_risk_is_kept_by_the_margin_of_a_closed_form():
    # Only the poor block is uncertain: x t of it keep the risk while x (4 + 2 z) ≤ 1,000 × 3.
    limit = {"ash": {"max": 36, "risk": 0.1}}
    study = plan_study(pit([1, 1], 2000, limit, ash=[33, 40], ash_sd=[0, 2]))
    z = NormalDist().inv_cdf(0.9)
    assert study.ledger.sold_t == pytest.approx(1000 + 3000 / (4 + 2 * z), abs=2)
    assert 0.099 < study.risks[0].chance[0] <= 0.1


def test_a_limit_with_two_sides_keeps_the_risk_of_both_together():
    limit = {"ash": {"min": 34, "max": 36, "risk": 0.2}}
    study = plan_study(pit([1, 1], 2000, limit, ash=[33, 40], ash_sd=[0, 2]))
    [risk] = study.risks
    under = NormalDist(risk.likely[0], risk.deviation[0]).cdf(34)
    assert under > 0.01 and 0.19 < risk.chance[0] <= 0.2


def test_a_risk_that_cannot_be_kept_is_named_with_a_way_out():
    study = pit([1], 1000, {"ash": {"max": 36, "risk": 0.1}}, least_t=900, ash=[35], ash_sd=[2])
    with pytest.raises(InfeasibleError) as raised:
        plan_study(study)
    why = raised.value.infeasibility
    assert "a risk of 0.1 on ash" in why.reason
    # The chance of 35 ± 2 being over 36 is 0.3085.
    assert any("(contract.quality.ash.risk) from 0.1 to 0.31" in way.text for way in why.remedies)


def test_a_limit_beyond_the_plant_is_proven_out_of_reach():
    with pytest.raises(InfeasibleError) as raised:
        plan_study(pit([1], 1000, {"ash": {"max": 4}}, ep=0.0, least_t=100, ash=[RAW_ASH]))
    why = raised.value.infeasibility
    assert why.proven
    assert why.remedies[0].settings.contract.quality["ash"].max == pytest.approx(4.8, abs=0.011)


def test_pins_send_blocks_to_a_pile_the_plant_or_past_it():
    study = pit(
        [1, 1, 1, 2], 4000, {"ash": {"max": 36}}, ep=0.0, pile={"max_t": 1000}, ash=[30] * 4
    )
    study = plan_study(study)
    assert not study.digs.washed.any() and not study.digs.piled.any()
    frames = study.frames.piling(np.array([0]), 0).treating(np.array([1]), Treatment.WASH)
    digs = forecast.repaired(study, frames).digs
    assert digs.piled.tolist() == [1, 0, 0, 0] and digs.washed.tolist() == [0, 1, 0, 0]


def test_a_pin_to_the_plant_lets_other_coal_bypass_it():
    # Whichever block is washed, only stone at 75.2 % need go.
    study = plan_study(pit([1, 1], 2000, {"ash": {"max": 18}}, ep=0.0, ash=[RAW_ASH] * 2))
    for block in range(2):
        frames = study.frames.treating(np.array([block]), Treatment.WASH)
        ledger = forecast.repaired(study, frames).ledger
        assert ledger.delivery.quality["ash"][0] == pytest.approx(18, abs=1e-3)
        assert ledger.sold_t == pytest.approx(2000 * (75.2 - RAW_ASH) / (75.2 - 18), abs=1)


@pytest.mark.parametrize("has_pile", [False, True])
def test_a_repair_copes_with_months_in_which_nothing_can_be_dug(has_pile):
    pile = {"max_t": 2000, "opening_raw_t": 900} if has_pile else None
    study = plan_study(pit([1, 2], 1000, {}, pile=pile, ash=[30, 30]))
    later = study.frames.between(np.arange(2), np.array([30, 31]), np.array([30, 31]))
    edited = forecast.repaired(study, later)
    assert edited.digs.period.tolist() == [30, 31]
    assert edited.ledger.sold_t == pytest.approx(study.ledger.sold_t, abs=0.1)


def test_a_pin_to_a_pile_that_refuses_the_block_is_explained():
    study = plan_study(poor_then_good(max_t=1000, accepts={"ash": {"min": 40}}))
    with pytest.raises(InfeasibleError) as raised:
        forecast.repaired(study, study.frames.piling(np.array([0]), 0))
    why = raised.value.infeasibility
    assert why.proven and why.blocks == (0,) and (why.remedies[0].frames.pile < 0).all()


@pytest.mark.parametrize("seed", range(7))
def test_tonnes_and_ash_are_conserved_and_an_edit_changes_little(seed):
    study = plan_study(routed(seed))
    blocks, settings, plan, ledger = study.blocks, study.settings, study.plan, study.ledger
    assert plan.bound_t >= ledger.sold_t > 0

    def tonnes_and_ash(totals, period=slice(None)):
        clean_t = totals.clean_t[period]
        return np.array([np.sum(clean_t), np.nansum(clean_t * totals.quality["ash"][period])])

    opening = plan_coal(blocks, settings, plan.through(0)).plus(study.coal_state.piles.coal)
    came = sum(
        np.array([of.clean_t.sum(), of.clean_t @ of.quality["ash"]]) for of in (blocks, opening)
    )
    went = tonnes_and_ash(ledger.delivery) + tonnes_and_ash(ledger.rejected)
    went += sum(tonnes_and_ash(pile.held, -1) for pile in ledger.piles)
    if (table := blocks.washability) is not None:
        flows = plan.flows
        sinks_t = table.mass[flows.block] - table.floats(flows.block, flows.cut)
        sinks_t *= (blocks.raw_t[flows.block] * flows.share)[:, None]
        assert sinks_t.sum() == pytest.approx(ledger.discard_t.sum(), abs=0.01)
        went += [sinks_t.sum(), (sinks_t * table.quality["ash"][flows.block]).sum()]
    assert went == pytest.approx(came, rel=1e-6)

    accepted, frames = replace(study, accepted=1), Frames.open(len(blocks))
    begun, finished = plan.dig_periods(len(blocks))
    block = np.flatnonzero(begun > 1)[-1:]
    assert (
        forecast.repaired(accepted, frames.between(block, begun[block], finished[block])).plan
        is plan
    )
    edited = forecast.repaired(accepted, frames.rejecting(block))
    assert edited.plan.through(1).is_same_as(plan.through(1))
    assert edited.ledger.sold_t <= ledger.sold_t + 0.1
