"""A new rule of the contract is one class and one line. `AshStep` is the one that the docs show."""

import inspect
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from pydantic import Field

from tests.schedule import family
from tests.schedule.test_verify import plan_of, row_of_blocks, terms
from workbench.destinations import DELIVERY
from workbench.rules.blend_limit import BlendLimit
from workbench.rules.rule import Easing, Row, RowBound, Rule, Term
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.ledger import ledger
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.state import CoalState
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.settings.schedule import Contract
from workbench.settings.section import Section


class AshStep(Section, Rule):
    """The ash may change by at most `max` from one full delivery to the next."""

    max: float | None = Field(None, gt=0, title="Most change of ash (points)")

    def in_force(self, scope):
        return () if self.max is None else (self,)

    def rows(self, scope):
        # A delivery's ash is a ratio to its tonnes, so hold the step at both ends of their band.
        usual, unit_t = scope.coal.quality["ash"].mean(), scope.unit_t
        factors = {unit_t / max(end_t, 1) for end_t in (scope.least_t, scope.most_t)}
        most_t = (np.inf, self.max * unit_t)  # period 1 has no delivery before it
        upper = RowBound(most_t, self.condition(), "0.1 more", 0.1 * unit_t, if_short_t=np.inf)

        def ash_t(coal):
            return coal.clean_t * (coal.quality["ash"] - usual)

        for sign, now, before in product((1, -1), factors, factors):
            step = Term(ash_t, DELIVERY, 0, sign * now), Term(ash_t, DELIVERY, 1, -sign * before)
            yield Row("ash_step", step, upper=upper, is_exact=len(factors) == 1)

    def easings(self, scope):
        widest = np.ptp(scope.coal.quality["ash"])
        yield Easing(("contract", "ash_step", "max"), "the ash step", self.max, widest, 0.1)

    def condition(self):
        return f"ash steps of at most {self.max}"

    def broken(self, deliveries, is_full):
        ash = [c.clean_t @ c.quality["ash"] / max(c.clean_t.sum(), 1) for c in deliveries]
        return is_full & (np.abs(np.diff(ash, prepend=ash[0])) > (self.max or np.inf) + 1e-4)


class AshLoad(Section, Rule):
    """A rule on a weighted mean needs no rows of its own."""

    max: float | None = Field(None, gt=0, title="Most ash (kg/GJ)")

    def in_force(self, scope):
        if self.max is not None:
            yield from BlendLimit(
                "ash load",
                1,
                self.max,
                ("contract", "ash_load", "max"),
                grade=lambda coal: 10 * coal.quality["ash"] / coal.quality["cv"],
                weight=lambda coal: coal.clean_t * coal.quality["cv"] / 20,
            ).in_force(scope)

    def condition(self):
        return f"an ash load of at most {self.max}"

    def broken(self, deliveries, is_full):
        if self.max is None:
            return np.zeros(len(deliveries), bool)
        over = [
            c.clean_t @ (10 * c.quality["ash"] - self.max * c.quality["cv"]) for c in deliveries
        ]
        return np.array(over) > 0.01


class RuledContract(Contract):
    ash_step: AshStep = AshStep()
    ash_load: AshLoad = AshLoad()


class RuledSettings(Settings):
    contract: RuledContract


def ruled(settings, **contract):
    content = settings.model_dump()
    return RuledSettings(**content | {"contract": content["contract"] | contract})


def stepping(most, ash=(30, 32, 32, 40, 40), **sections):
    """Each block is one delivery, and they can only be dug in their order."""
    settings = terms(stockpile={}, contract={"min_t": 100, "max_t": 100}, **sections)
    return row_of_blocks([100] * len(ash), ash), ruled(settings, ash_step={"max": most})


def delivered_ash(mine, plan):
    return ledger(*mine, plan).delivery.quality["ash"]


def test_the_manual_shows_the_rule_as_it_is_tested():
    manual = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text("utf-8")
    assert inspect.getsource(AshStep) in manual


@pytest.mark.parametrize("method", ["recovery", "thesis"])
def test_a_rule_that_links_periods_is_planned_to(method):
    blocks, free = family.deposit(1, 6, 12, lead=3, poor=-1.0, plan={"method": method, "effort": 0})
    steps = {}
    for most in (None, 0.5):
        mine = blocks, ruled(free, ash_step={"max": most})
        plan = schedule_coal(ScheduleRequest(*mine))
        steps[most] = np.abs(np.diff(delivered_ash(mine, plan)[:-1])).max()
        assert ledger(*mine, plan).sold_t > 0.7 * blocks.clean_t.sum()
    assert steps[0.5] <= 0.5001 < 1 < steps[None]


def test_it_is_priced():
    """Period 1 sells the block at 30 with a share x of that at 32, and period 2 is all at 32.

    A step of 0.5 needs x = 0.75, and each 0.1 more saves 5 t of the first block from rejection.
    """
    mine = stepping(0.5, (30, 32, 32), plan={"periods": 2})
    plan = schedule_coal(ScheduleRequest(*mine))
    assert delivered_ash(mine, plan) == pytest.approx([31.5, 32])
    [binding] = [one for one in plan.bindings if one.limit == "ash steps of at most 0.5"]
    assert (binding.period, binding.easing) == (2, "0.1 more")
    assert binding.worth_t == pytest.approx(5, abs=0.1)


def test_it_is_verified():
    plan = plan_of(*((block, block + 1, 1, 0, 0) for block in range(5)))
    assert verify(*stepping(8), plan) == []
    assert verify(*stepping(7.9), plan) == [
        "Period 4: the deliveries do not keep ash steps of at most 7.9."
    ]


def test_it_looks_back_to_the_last_accepted_delivery():
    mine = stepping(0.5, (30, 34, 30.4, 30), plan={"periods": 2}, sequence={"max_lead": 9})
    state = CoalState.after(*mine, plan_of((0, 1, 1, 0, 0)).flows, 1)
    assert delivered_ash(mine, schedule_coal(ScheduleRequest(*mine, start=state)))[1] <= 30.5001


def test_it_is_named_when_no_plan_exists():
    with pytest.raises(InfeasibleError) as caught:
        schedule_coal(ScheduleRequest(*stepping(0.5, plan={"periods": 5, "effort": 0})))
    why = caught.value.infeasibility
    assert why.proven and "at ash steps of at most 0.5" in why.reason
    texts = [remedy.text for remedy in why.remedies]
    assert "Raise the ash step (contract.ash_step.max) from 0.5 to 8." in texts


def loading(most):
    blocks = row_of_blocks([1000, 5000], [30, 40])
    blocks.quality["cv"] = blocks.quality["ash"] * -0.4 + 32  # 20 and 16 MJ/kg
    settings = terms(stockpile={}, contract={"min_t": 500, "max_t": 9000})
    return blocks, ruled(settings, ash_load={"max": most})


def test_a_limit_on_a_mean_is_planned_to_and_priced():
    """(300 × 1000 + 400 t) / (20 × 1000 + 16 t) = 20 kg/GJ at t = 1250."""
    plan = schedule_coal(ScheduleRequest(*loading(20)))
    assert ledger(*loading(20), plan).sold_t == pytest.approx(2250)
    assert [binding.limit for binding in plan.bindings] == ["ash load at most 20"]


def test_a_limit_on_a_mean_is_verified():
    def selling(share):
        return plan_of((0, 1, 1, 0, 0), (1, 1, share, 0, 1 - share))

    assert verify(*loading(20), selling(0.25)) == []
    assert "do not keep an ash load of at most 20" in verify(*loading(20), selling(0.26))[0]


def test_a_limit_on_a_mean_is_explained():
    with pytest.raises(InfeasibleError, match=r"contract\.ash_load\.max\) from 14 to 15\b"):
        schedule_coal(ScheduleRequest(*loading(14)))
