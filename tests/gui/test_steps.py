"""A view that is built and drawn in steps, with no time in a turn for more than one."""

import pytest

from workbench.gui import context
from workbench.gui.views.base import View
from workbench.service.session import Change


class Slow(View):
    title, watches = "Slow", Change.PERIOD | Change.SEAM

    def build(self, layout):
        self.done = []
        yield

    def refresh(self, study, change):
        for step in (1, 2, 3):
            self.done.append((step, study, change))
            yield


@pytest.fixture
def begun(window, qapp, block_study, monkeypatch):
    """The view, when it has drawn one step of three."""
    window.context.session.start(block_study)
    window.context.flush()
    monkeypatch.setattr(context, "TURN_S", 0)
    view = Slow(window.context)
    view.show()
    while not view.done:
        window.context.draw_when_free(view, view._catch_up)
    assert len(view.done) == 1
    yield view
    view.close()


def test_a_small_change_waits_for_the_drawing_under_way(begun):
    begun.session.set_focus(period=2)
    begun.context.flush()
    assert [step for step, _, _ in begun.done] == [1, 2, 3, 1, 2, 3]
    assert begun.done[-1][2] == Change.PERIOD


def test_a_new_study_ends_the_drawing_and_inherits_its_changes(begun):
    begun.session.apply("a change", study := begun.session.study.without_waste_plan())
    begun.context.flush()
    assert [(step, of) for step, of, _ in begun.done[1:]] == [(1, study), (2, study), (3, study)]
    assert Change.SEAM in begun.done[-1][2]
