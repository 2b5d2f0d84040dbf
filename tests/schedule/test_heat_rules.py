"""Limits per million Btu. A coal has 20,000 × % sulfur ÷ Btu/lb pounds of SO₂. Data is made up."""

import numpy as np
import pytest

from tests.schedule.test_verify import plan_of, row_of_blocks, terms
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.ledger import ledger
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.verify import verify

IN_BTU_LB = {"Btu/lb": 1, "kcal/kg": 1 / 1.8, "MJ/kg": 0.002326}


def two_coals(limits, unit="Btu/lb", poor_btu=8000, quality=None, **sections):
    """1,000 t with 0.8 lb of SO₂ and 8 lb of ash, then 5,000 t with 2 lb and 25 lb."""
    blocks = row_of_blocks([1000, 5000], [10, 20])
    blocks.quality["sulfur"] = np.array([0.5, 0.8])
    blocks.quality["cv"] = np.array([12_500, poor_btu]) * IN_BTU_LB[unit]
    contract = {"min_t": 500, "max_t": 9000, "per_million_btu": limits, "quality": quality or {}}
    given = {"stockpile": {}, "contract": contract, "assay": {"quality": {"cv": {"unit": unit}}}}
    return blocks, terms(**given | {"plan": {"effort": 0}} | sections)


def planned(mine):
    plan = schedule_coal(ScheduleRequest(*mine))
    return plan, ledger(*mine, plan)


@pytest.mark.parametrize("unit", IN_BTU_LB)
@pytest.mark.parametrize(
    ("key", "most", "poor_t"), [("so2_lb", 1.2, 781.25), ("ash_lb", 15, 1093.75)]
)
def test_it_is_planned_to(unit, key, most, poor_t):
    """The good coal has 12.5 parts of heat and the poor 8: 12.5 × 0.4 × 1000 = 8 × 0.8 × 781.25."""
    _, totals = planned(two_coals({key: most}, unit))
    assert totals.sold_t == pytest.approx(1000 + poor_t)
    assert totals.delivery.lb_per_million_btu[key] == pytest.approx([most])


def test_the_thesis_method_keeps_it_too():
    _, totals = planned(two_coals({"so2_lb": 1.2}, plan={"method": "thesis"}))
    assert np.nanmax(totals.delivery.lb_per_million_btu["so2_lb"]) <= 1.20001
    assert totals.sold_t >= 1000


def test_the_sulfur_of_rock_with_no_heat_counts():
    """The good coal has room for 12,500 × 0.4 × 1000 = 20,000 × 0.8 × 312.5."""
    assert planned(two_coals({"so2_lb": 1.2}, poor_btu=0))[1].sold_t == pytest.approx(1312.5)


def test_sulfur_and_heat_on_different_bases_are_brought_to_one():
    blocks, settings = two_coals({"so2_lb": 1.2}, quality={"sulfur": {"basis": "dry"}})
    blocks.quality["moisture"] = np.array([10.0, 30.0])
    blocks.quality["sulfur"] = np.array([0.5 / 0.9, 0.8 / 0.7])
    assert "moisture" in settings.needed_qualities()
    assert planned((blocks, settings))[1].sold_t == pytest.approx(1781.25)


def test_it_is_priced():
    """Each 0.01 lb more blends in 1000 × 12.5 / 8 × 1.2 / 0.8² × 0.01 t."""
    (binding,) = planned(two_coals({"so2_lb": 1.2}))[0].bindings
    assert (binding.limit, binding.easing) == ("SO2 per million Btu at most 1.2 lb", "0.01 higher")
    assert binding.worth_t == pytest.approx(29.3, rel=0.02)


@pytest.mark.parametrize("unit", IN_BTU_LB)
def test_it_is_verified_in_the_delivery_and_the_stock(unit):
    def selling(poor_t):
        return plan_of((0, 1, 1, 0, 0), (1, 1, poor_t / 5000, 0, 1 - poor_t / 5000))

    mine = two_coals({"so2_lb": 1.2}, unit, stockpile={"max_t": 500})
    assert verify(*mine, selling(781)) == []
    assert verify(*mine, selling(782)) == [
        "Period 1: the delivery's SO2 per million Btu is over 1.2 lb."
    ]
    stocking = plan_of((0, 1, 0.5, 0, 0), (0, 2, 0.5, 0, 0), (1, 1, 0, 0.01, 0), (1, 2, 0, 0, 0.99))
    assert "Period 1: the stockpile's SO2 per million Btu is over 1.2 lb." in verify(
        *mine, stocking
    )


def test_it_is_named_when_no_plan_exists():
    with pytest.raises(InfeasibleError) as caught:
        planned(two_coals({"so2_lb": 0.7}))
    why = caught.value.infeasibility
    assert "0.7 lb SO2 per million Btu" in why.reason
    eased = why.remedies[0].settings.contract.per_million_btu.so2_lb
    assert eased == pytest.approx(0.8, abs=0.002)


def test_unsold_coal_is_explained_by_it():
    plan, _ = planned(two_coals({"so2_lb": 1.2}))
    assert any("2 lb SO2 per million Btu, against at most 1.2" in note for note in plan.notes)
