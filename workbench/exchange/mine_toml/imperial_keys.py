"""Keys of mine.toml in imperial units: `block_ft` for `block_m`, `min_ston` for `min_t`."""

from collections.abc import Callable, Collection
from typing import Any

from workbench.settings.units import IMPERIAL

Key = tuple[str | int, ...]


def in_metric(value: Any, keys_of: Callable[[Key], Collection[str]], at: Key = ()) -> Any:
    """Return the content with imperial keys converted. `keys_of` gives a section's known keys.

    A key whose metric twin is also given stays as it is, to be reported.
    """
    if isinstance(value, list):
        return [in_metric(item, keys_of, (*at, index)) for index, item in enumerate(value)]
    if not isinstance(value, dict):
        return value
    content = {}
    for key, inner in value.items():
        twin, size = metric_twin(key)
        if twin != key and twin in keys_of(at) and twin not in value:
            content[twin] = _scaled(inner, 1 / size if _is_rate(at, key) else size)
        else:
            content[key] = in_metric(inner, keys_of, (*at, key))
    return content


def metric_twin(key: str) -> tuple[str, float]:
    """Return the metric key and the size of the imperial unit; the key and 1 if it is metric."""
    for unit in IMPERIAL:
        if key.endswith(unit.suffix):
            return key.removesuffix(unit.suffix) + unit.metric_suffix, unit.size
    return key, 1.0


def _is_rate(section: Key, key: str) -> bool:
    """Return whether a key holds money for each ton or cubic yard."""
    return section == ("costs",) or not {"per", "rehandling"}.isdisjoint(key.split("_"))


def _scaled(value: Any, size: float) -> Any:
    if isinstance(value, list):
        return [_scaled(item, size) for item in value]
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(f"{value * size:.12g}") if is_number else value
