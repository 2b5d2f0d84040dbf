"""New settings for a made-up strip of coal, dug one column of 1,000 t a period."""

from dataclasses import replace

import numpy as np
import pytest

from tests.plans import flows_of
from workbench.deposit.blocks import Blocks
from workbench.errors import InputError
from workbench.schedule.frames import Frames
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.study.revision import revise
from workbench.study.runs.run import Run
from workbench.study.steps import model_mine
from workbench.study.study import Mine

ASH = np.array([20.0, 22, 28, 21, 20, 20])


def settings(ash=30, name="Strip", **contract):
    terms = {"min_t": 900, "max_t": 1100, "quality": {"ash": {"max": ash}}} | contract
    return Settings(name=name, seam=[{"name": "A"}], blocks={"file": "b.csv"}, contract=terms)


@pytest.fixture
def study():
    n, one, whole = np.arange(6), np.ones(6, int), np.ones(6)
    tonnes = 1000 * whole
    blocks = Blocks(("A",), n.astype(str), 0 * n, one, n + 1, one, tonnes, tonnes, {"ash": ASH})
    plan = Plan(flows_of(n, n + 1, whole, 0 * whole, 0 * whole), 6, True, 6000)
    run = Run(5, 6, Frames.open(6).between([5], 6, 6), trial=plan, solved=True)
    return replace(model_mine(Mine(settings(), blocks)), plan=plan, accepted=4, run=run)


@pytest.mark.parametrize(
    ("change", "flagged", "word"),
    [
        ({"ash": 25}, (3,), "ash"),
        ({"ash": 19}, (1, 2, 3, 4), "ash"),
        ({"min_t": (900, 900, 900, 1050)}, (4,), "minimum"),
    ],
)
def test_accepted_periods_that_break_the_new_terms_are_flagged_and_kept(
    study, change, flagged, word
):
    revision = revise(study, settings(**change))
    assert revision.outdated == flagged == tuple(flag.period for flag in revision.study.flags)
    assert word in revision.reasons[0]
    assert revision.study.accepted == 4
    assert revision.study.left.tolist() == [0, 0, 0, 0, 1, 1]
    assert revision.study.run is None


def test_terms_for_later_periods_keep_the_history_and_unsolve_the_run(study):
    revised = revise(study, settings(min_t=(900, 900, 900, 900, 1050))).study
    assert (revised.accepted, revised.plan.periods) == (4, 4)
    assert revised.model is study.model
    assert not revised.run.solved
    assert revised.run.frames.first.tolist() == [1, 1, 1, 1, 1, 6]


def test_a_new_name_keeps_even_the_forecast(study):
    revision = revise(study, settings(name="Other"))
    assert revision.study.plan is study.plan
    assert not revision.needs_planning


def test_a_limit_on_a_quality_that_the_data_lacks_is_refused(study):
    with pytest.raises(InputError, match=r"contract\.quality\.sulfur"):
        revise(study, settings(quality={"sulfur": {"max": 1}}))
