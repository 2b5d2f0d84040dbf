"""Results that are slow to work out, and that many studies have in common."""

from collections.abc import Callable
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

Result = TypeVar("Result")


class SharedResults(Generic[Result]):
    """The last few results for each owner, such as a model. They go when their owner does.

    A result must not refer to its owner. Two threads may both work one out, which does no harm.
    """

    def __init__(self, kept: int = 1) -> None:
        self._kept = kept
        self._by_owner: WeakKeyDictionary[object, list[tuple[object, Result]]] = WeakKeyDictionary()

    def get(self, owner: object, inputs: object, work_out: Callable[[], Result]) -> Result:
        """Return the owner's result for these inputs, which are all else that it depends on."""
        known = self._by_owner.get(owner, [])
        for known_inputs, result in known:
            if known_inputs == inputs:
                return result
        result = work_out()
        self._by_owner[owner] = [*known, (inputs, result)][-self._kept :]
        return result
