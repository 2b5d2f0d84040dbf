"""The limits on risk that a mine's settings put in force, and the check of a plan against them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.rules.risk_limit import RiskLimit
from workbench.rules.rule import Coal, Scope
from workbench.schedule.flows import Parcels, saleable_coal
from workbench.schedule.ledger import blending_t
from workbench.schedule.plan import Plan
from workbench.schedule.risk import delivery_risks, likely_quality
from workbench.settings.mine import Settings

CHANCE_TOLERANCE = 1e-6


def stated_risks(settings: Settings, errors: BlockErrors | None) -> dict[str, float]:
    """Return the greatest risk of each quality that has one, and whose errors are known."""
    known = errors.qualities if errors else ()
    limits = settings.contract.quality.items()
    return {name: one.risk for name, one in limits if one.risk and one.sides() and name in known}


def risk_limits(
    blocks: Blocks, settings: Settings, errors: BlockErrors | None, scope: Scope
) -> Iterator[RiskLimit]:
    """Yield a rule for each side of each limit that has a risk."""

    def likely(name: str, coal: Coal) -> Floats:
        assert errors is not None
        parcels = coal if isinstance(coal, Parcels) else saleable_coal(blocks, np.ones(len(blocks)))
        return likely_quality(parcels, blocks, errors, name)

    for name, risk in stated_risks(settings, errors).items():
        for value, sign in settings.contract.quality[name].sides(tightened=False):
            yield RiskLimit(
                name,
                sign,
                value,
                ("contract", "quality", name, "max" if sign > 0 else "min"),
                grade=partial(likely, name),
                weight=partial(blending_t, settings=settings, quality=name),
                spread=float(np.nanmean(np.abs(likely(name, scope.coal) - value))) or 1.0,
                risk=risk,
            )


def too_risky(
    blocks: Blocks, settings: Settings, errors: BlockErrors | None, plan: Plan
) -> dict[str, Bools]:
    """Return the periods that pass each limit on risk, by the chances that the plan states."""
    if errors is None or not (most := stated_risks(settings, errors)):
        return {}
    return {
        f"the risk on {stated.name} is over {most[stated.key]:g}": (
            stated.chance > most[stated.key] + CHANCE_TOLERANCE
        )
        for stated in delivery_risks(blocks, settings, errors, plan)
        if stated.key in most
    }
