import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pytest

from workbench.arrays import Floats
from workbench.store import codec


@dataclass(frozen=True)
class Run:
    periods: tuple[int, int] = (1, 6)
    kind: Literal["life"] | int = "life"
    kept: frozenset[str] = frozenset()
    scenarios: Mapping[int, "Run"] = field(default_factory=dict)
    surfaces: tuple[Floats, ...] | None = None
    limit_t: float = 0.0


def test_nested_values_come_back_and_equal_arrays_are_kept_once():
    surface, arrays = np.array([[1.5, np.nan], [0.1, 3]]).T, {}
    inner = Run((2, 3), 4, frozenset("ab"), limit_t=np.inf)
    saved = json.dumps(codec.encode(Run(scenarios={7: inner}, surfaces=(surface,) * 2), arrays))
    run = codec.decode(Run, json.loads(saved), lambda key: arrays[key].unpack())
    assert run.scenarios == {7: inner}
    np.testing.assert_array_equal(run.surfaces, [surface, surface])
    assert len(arrays) == 1


def test_a_new_field_takes_its_default_and_a_renamed_one_needs_its_entry(monkeypatch):
    saved = {"$type": "Run", "most_t": 5}
    with pytest.raises(codec.UnknownFieldError):
        codec.decode(Run, saved, None)
    monkeypatch.setitem(codec.RENAMED_FIELDS, ("Run", "most_t"), "limit_t")
    assert codec.decode(Run, saved, None) == Run(limit_t=5.0)


@pytest.mark.parametrize("saved", [{"$type": "Popen"}, {"$type": "Run", "limit_t": "5"}])
def test_only_the_hinted_types_are_made(saved):
    with pytest.raises(ValueError, match="wrong kind"):
        codec.decode(Run, saved, None)
