from workbench.service.history import MOST_STEPS, History


def test_a_new_step_ends_what_could_be_redone():
    history = History(0)
    history.push("one", 1)
    history.push("two", 2)
    history.undo()
    assert (history.current, history.undo_label, history.redo_label) == (1, "one", "two")
    history.push("three", 3)
    history.redo()
    assert (history.current, history.redo_label) == (3, None)


def test_the_oldest_steps_become_one_that_leads_to_the_start():
    history = History(0)
    for state in range(1, MOST_STEPS + 11):
        history.push("step", state)
    for _ in range(MOST_STEPS):
        history.undo()
    assert (history.current, history.undo_label) == (10, "all earlier changes")
    history.undo()
    assert (history.current, history.undo_label) == (0, None)
