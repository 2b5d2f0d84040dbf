"""Robena planned from half of its real cores, and its months judged by the other half.

    python -m tests.benchmarks.risk_robena [--risk 0.1]

The other half does not give a month's true ash, only a second estimate. So the judge is the mean
of the hidden cores near each month's coal, and the forecast that is tested is of that same mean:
the stated error of the ground, with the scatter of the cores added.
"""

import argparse
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import norm

from tests.conftest import SHARED
from workbench import api
from workbench.destinations import DELIVERY
from workbench.schedule.ledger import plan_coal
from workbench.schedule.risk import LIKELY_DEVIATIONS, error_weights
from workbench.study.steps import plan_study

SPACING_M = 60  # of the cores' square pattern


def halves(mine):
    """Yield the mine with each colour of a chessboard of its cores, and the other colour's."""
    holes = mine.source.holes
    is_black = np.rint((holes.x + holes.y) / SPACING_M) % 2 == 0
    for kept in (is_black, ~is_black):
        ash = {"ash": np.where(kept, holes.quality["ash"], np.nan)}
        half = replace(mine, source=replace(mine.source, holes=replace(holes, quality=ash)))
        yield half, holes.points[~kept], holes.quality["ash"][~kept]


def judged(study, points, cores):
    """Return by month the stated risk, and the hidden cores' mean with its forecast and deviation.

    Each block takes its nearest hidden core, and each core is forecast as the block that it is in.
    """
    blocks, errors, count = study.blocks, study.errors, study.plan.periods
    centres = np.column_stack([blocks.geometry["x"], blocks.geometry["y"]])
    coal = plan_coal(blocks, study.settings, study.plan)
    month = coal.counted_in(DELIVERY) - 1
    weight = error_weights(coal, blocks, study.settings, "ash", month, count)
    shares = np.zeros((count, len(cores)))
    np.add.at(shares, (month.clip(0), KDTree(points).query(centres[coal.block])[1]), weight)
    home = KDTree(centres).query(points)[1]
    likely = (blocks.quality["ash"] + errors.bias("ash"))[home]
    group, core = np.nonzero(shares)
    variance = errors.variances("ash", group, home[core], shares[group, core], count)
    variance += shares**2 @ errors.of("ash").core_variance[home]
    return np.array([study.risks[0].chance, shares @ cores, shares @ likely, np.sqrt(variance)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--risk", type=float)
    risk = parser.parse_args().risk
    for half, points, cores in halves(api.load_mine(SHARED / "cases/robena/mine.toml")):
        changes = {"plan.effort": 0, "contract.quality.ash.risk": risk}
        study = plan_study(api.change_settings(api.build_model(half), changes), appraised=False)
        limit = study.settings.contract.quality["ash"].max
        stated, found, forecast, deviation = judged(study, points, cores)
        scores = (found - forecast) / deviation
        print(
            f"{len(stated)} months, {study.ledger.sold_t:,.0f} t, stated risk {stated.mean():.0%}. "
            f"By {len(cores)} hidden cores: {(found > limit).mean():.0%} over, against "
            f"{norm.sf(limit, forecast, deviation).mean():.0%} foretold; "
            f"{(abs(scores) <= LIKELY_DEVIATIONS).mean():.0%} in their likely range; misses of "
            f"{np.sqrt(np.mean(scores**2)):.2f} deviations, {np.mean(found - forecast):+.2f} ash."
        )


if __name__ == "__main__":
    main()
