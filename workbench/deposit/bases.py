"""A quality on the contract's basis and in its unit, and the tonnes that weigh it in a blend."""

from collections.abc import Mapping

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import DECIMALS
from workbench.settings.heat_limits import HeatLimit
from workbench.settings.mine import Settings
from workbench.settings.quality import MOISTURE_OF


def dry_share(quality: Mapping[str, Floats], basis: str) -> Floats | float:
    """Return the dry matter in a tonne of coal on that basis, or NaN without its moisture."""
    if basis not in MOISTURE_OF:
        return 1.0
    return np.maximum(1 - quality.get(MOISTURE_OF[basis], np.nan) / 100, 1e-9)


def on_contract_basis(
    quality: Mapping[str, Floats], settings: Settings, shape: tuple[int, ...]
) -> dict[str, Floats]:
    """Return the qualities on the contract's basis and unit, with constant moistures in `shape`."""
    converted = dict(quality)
    for name, value in settings.assay.constants.items():
        converted.setdefault(name, np.full(shape, value))
    for name, (given, wanted) in settings.conversions.items():
        factor = dry_share(converted, wanted) / dry_share(converted, given)
        converted[name] = (quality[name] * factor).round(DECIMALS)
    for name, size in settings.unit_factors.items():
        converted[name] = (converted[name] * size).round(DECIMALS)
    return converted


def contract_factor(quality: Mapping[str, Floats], settings: Settings, name: str) -> Floats | float:
    """Return what one unit of a quality in the data is on the contract's basis and in its unit."""
    factor = settings.unit_factors.get(name, 1.0)
    if name not in settings.conversions:
        return factor
    given, wanted = settings.conversions[name]
    return factor * dry_share(quality, wanted) / dry_share(quality, given)


def mass_share(quality: Mapping[str, Floats], basis: str) -> Floats:
    """Return the tonnes on `basis` in one tonne as received, or 1 where a moisture is unknown."""
    share = dry_share(quality, "as received") / dry_share(quality, basis)
    return np.asarray(np.nan_to_num(share, nan=1.0))


def pounds_and_heat(
    quality: Mapping[str, Floats], limit: HeatLimit, settings: Settings
) -> tuple[Floats, Floats]:
    """Return the pounds of what is limited, and the millions of Btu, in one tonne as received."""
    content, heat = (
        quality[name] * mass_share(quality, settings.basis_of(name))
        for name in (limit.quality, limit.heat)
    )
    return content * limit.lb_per_t, heat * limit.million_btu_per_t
