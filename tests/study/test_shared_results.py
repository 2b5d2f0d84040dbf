"""The results that studies share."""

import weakref

from workbench.study.shared_results import SharedResults


class Thing:
    pass


def test_the_last_few_results_of_an_owner_are_kept_until_it_goes():
    results, owner, other = SharedResults(kept=2), Thing(), Thing()
    first, second = results.get(owner, 1, Thing), results.get(owner, 2, Thing)
    assert results.get(owner, 1, Thing) is first is not second
    assert results.get(other, 1, Thing) is not first
    third = weakref.ref(results.get(owner, 3, Thing))
    assert results.get(owner, 2, Thing) is second
    assert results.get(owner, 1, Thing) is not first
    assert third() is not None
    del owner
    assert third() is None
