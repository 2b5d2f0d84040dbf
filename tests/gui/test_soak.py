from tests.benchmarks.soak import Planner, write_mine
from workbench.service import history


def test_random_moves_raise_nothing_and_can_all_be_undone(window, tmp_path, monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 5)
    planner, session = Planner(window, seed=3), window.desk.session
    window.desk.workflow.open(write_mine(tmp_path))
    planner.settle()
    start = session.project
    planner.make_moves(50)
    assert {"edit_frame", "cancel", "undo", "accept"} <= set(planner.made)
    assert planner.undo_everything() > 1
    assert session.project is start
    assert not planner.faults
