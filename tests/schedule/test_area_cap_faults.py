"""What is said when the cap on working areas is broken, leaves no plan, or cannot be kept."""

import numpy as np
import pytest

from tests.plans import flows_of
from tests.schedule.area_count import areas_by_period
from tests.schedule.family import deposit
from tests.schedule.tangles import taken
from tests.schedule.test_explanation import infeasibility_of
from workbench.deposit.blocks import Blocks
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings

WHOLE, FIFTH, QUARTER, REJECTED = (1, 0), (0.2, 0), (0.25, 0), (0, 1)  # shares sold and rejected


def blocks_at(places, **quality):
    """Blocks of 100 t, each at a seam, row, column and bench."""
    tonnes, names = np.full(len(places), 100.0), np.arange(len(places)).astype(str)
    grades = {name: np.array(values, dtype=float) for name, values in quality.items()}
    return Blocks(("A", "B"), names, *np.array(places).T, tonnes, tonnes, grades)


def terms(cap, **sections):
    return Settings(
        seam=[{"name": "A"}, {"name": "B"}],
        sequence={"max_areas": cap},
        **{"contract": {"min_t": 0, "max_t": 1000}, **sections},
    )


def along_the_face(*digs):
    return {(0, row, 1, 1): dig for row, dig in enumerate(digs, 1)}


def scatter_faults(blocks, cap, plan, accepted=0):
    """Return the faults that the verifier finds with the cap and not without it."""
    others = verify(blocks, terms(None), plan)
    faults = verify(blocks, terms(cap), plan, accepted=accepted)
    return [fault for fault in faults if fault not in others]


@pytest.mark.parametrize(
    ("digs", "areas"),
    [
        pytest.param({(0, 1, 1, 1): WHOLE, (0, 3, 1, 1): WHOLE}, 2, id="a gap"),
        pytest.param({(0, 1, 1, 1): WHOLE, (0, 2, 2, 1): WHOLE}, 2, id="a corner"),
        pytest.param({(0, 1, 1, 1): WHOLE, (1, 2, 1, 1): WHOLE}, 2, id="two seams"),
        pytest.param({(0, 1, 1, 1): WHOLE, (0, 2, 1, 2): WHOLE}, 1, id="a step of one bench"),
        pytest.param({(0, 1, 1, 1): WHOLE, (0, 2, 1, 3): WHOLE}, 2, id="a step of two benches"),
        pytest.param(along_the_face(WHOLE, QUARTER, WHOLE), 1, id="a quarter joins"),
        pytest.param(along_the_face(WHOLE, FIFTH, WHOLE), 2, id="a fifth does not join"),
        pytest.param(along_the_face(FIFTH, WHOLE, FIFTH), 1, id="small digs at the edges"),
        pytest.param(along_the_face(FIFTH, FIFTH, FIFTH), 3, id="small digs alone"),
        pytest.param(along_the_face(WHOLE, REJECTED, WHOLE), 1, id="rejected coal joins"),
        pytest.param(along_the_face(FIFTH, REJECTED, FIFTH), 1, id="small digs by rejected coal"),
        pytest.param({(0, 1, 1, 1): WHOLE, (0, 3, 1, 1): REJECTED}, 1, id="only rejected coal"),
    ],
)
def test_the_verifier_counts_areas_by_the_rule(digs, areas):
    blocks, (sold, rejected) = blocks_at(list(digs)), np.array(list(digs.values())).T
    plan = Plan(flows_of(np.arange(len(digs)), 1, sold, 0, rejected), 1, False, 1e9)
    assert areas_by_period(blocks, plan).tolist() == [areas]
    for cap in (1, 2, 3):
        expected = ["Period 1: there are too many working areas."] if areas > cap else []
        assert scatter_faults(blocks, cap, plan) == expected


@pytest.mark.parametrize(
    ("cap", "accepted", "periods"),
    [(1, 0, "1 and 1 more"), ([1, 2], 0, "1"), ([2, 1], 0, "2"), (1, 1, "2"), (2, 0, None)],
)
def test_the_verifier_names_the_open_periods_of_a_chequerboard(cap, accepted, periods):
    blocks = blocks_at(list(along_the_face(*[WHOLE] * 4)))
    plan = Plan(flows_of(np.arange(4), [1, 2, 1, 2], 1.0), 2, True, 1e9)
    expected = [f"Period {periods}: there are too many working areas."] if periods else []
    assert verify(blocks, terms(cap), plan, accepted=accepted) == expected


def test_a_cap_that_leaves_no_plan_is_named_with_ways_out_that_work():
    """A delivery of 200 t needs the 100 t of each seam."""
    blocks = blocks_at([(0, 1, 1, 1), (1, 1, 1, 1)])
    settings = terms(1, contract={"min_t": 200, "max_t": 200}, plan={"effort": 0})
    request = ScheduleRequest(blocks, settings)
    why = infeasibility_of(request)
    assert "period 1 from 1 working area" in why.reason
    assert why.periods == (1,)
    more_areas, less_coal = why.remedies
    assert "(sequence.max_areas) from 1 to 2" in more_areas.text
    assert (less_coal.settings.contract.min_t, less_coal.settings.sequence.max_areas) == (100, 1)
    for remedy, areas in ((more_areas, 2), (less_coal, 1)):
        plan = schedule_coal(taken(request, remedy))
        assert verify(blocks, remedy.settings, plan) == []
        assert areas_by_period(blocks, plan).max() == areas


def test_the_cap_is_not_blamed_for_coal_that_is_too_poor():
    blocks = blocks_at([(0, 1, column, 1) for column in (1, 2, 3)], ash=[40] * 3)
    contract = {"min_t": 100, "max_t": 200, "quality": {"ash": {"max": 36}}}
    why = infeasibility_of(ScheduleRequest(blocks, terms(1, contract=contract)))
    assert why.proven
    assert "ash" in why.reason
    assert "working area" not in str(why)


def test_the_thesis_method_says_that_it_cannot_keep_the_cap():
    def planned(cap):
        mine = deposit(1, poor=0, sequence={"max_areas": cap}, plan={"method": "thesis"})
        return mine[0], schedule_coal(ScheduleRequest(*mine))

    (blocks, capped), (_, free) = planned(1), planned(None)
    most = areas_by_period(blocks, capped).max()
    [note] = set(capped.notes) - set(free.notes)
    assert most > 1
    assert "cannot keep the cap on working areas" in note
    assert f"up to {most} a period" in note
    assert np.array_equal(capped.digs.sold, free.digs.sold)
