"""How well the stated risk foretells the months that truly break the limit, on made-up pits.

    python -m tests.benchmarks.risk_calibration [--pits N] [--risk 0.1]

Each pit has a seeded true ash, is drilled, modelled with no setting, and planned at effort 0. With
--risk it is also planned to that risk and, where it is unevenly drilled, to the least flat margin
that has no greater worst risk.
"""

import argparse
from dataclasses import dataclass, replace
from itertools import cycle, islice

import numpy as np

from tests.deposit.known_pit import TrueAsh, drill_pattern, flat_mine
from workbench import api
from workbench.destinations import DELIVERY
from workbench.schedule.ledger import add_up, plan_coal
from workbench.study.steps import plan_study

SIZE_M = (1120, 512)
HALVINGS = 6  # of the span of margins, in the search for the least


@dataclass(frozen=True)
class PitKind:
    shape: str
    range_m: float
    nugget: float  # share of the sill
    spacing_m: float
    is_skewed: bool = False  # lognormal, with a deviation of 40 % of the mean in place of 14 %
    is_uneven: bool = False  # the east half keeps one hole in five

    def __str__(self):
        words = [f"{self.shape} {self.range_m:g} m", f"nugget {self.nugget:g}"]
        words.append(f"holes {self.spacing_m:g} m")
        words += [
            word
            for word, holds in (("skewed", self.is_skewed), ("uneven", self.is_uneven))
            if holds
        ]
        return ", ".join(words)


KINDS = (
    PitKind("spherical", 400, 0.1, 160),
    PitKind("spherical", 200, 0.0, 80),
    PitKind("exponential", 800, 0.3, 120),
    PitKind("spherical", 150, 0.2, 200),
    PitKind("exponential", 400, 0.5, 100),
    PitKind("spherical", 500, 0.1, 120, is_skewed=True),
    PitKind("exponential", 300, 0.2, 160, is_skewed=True),
    PitKind("spherical", 400, 0.1, 80, is_uneven=True),
    PitKind("exponential", 600, 0.2, 90, is_uneven=True),
    PitKind("spherical", 300, 0.05, 80, is_skewed=True, is_uneven=True),
)


def drilled_pit(seed, kind):
    """Return a modelled pit whose limit is near the mean of its holes, and its blocks' true ash."""
    random, spread = np.random.default_rng(seed), 5.6 if kind.is_skewed else 2.0
    terms = kind.range_m, kind.nugget, kind.shape
    truth = TrueAsh.drawn(random, SIZE_M, *terms, spread=spread, is_skewed=kind.is_skewed)
    points = drill_pattern(random, SIZE_M, kind.spacing_m)
    if kind.is_uneven:
        points = points[(points[:, 0] < SIZE_M[0] / 2) | (random.random(len(points)) < 0.2)]
    cores = truth.cores(random, points)
    limit = {"max": round(cores.mean() + spread / 4, 1)}
    sections = {
        "contract": {"min_t": 45_000, "max_t": 55_000, "quality": {"ash": limit}},
        "stockpile": {"max_t": 10_000},
        "plan": {"effort": 0},
    }
    study = api.build_model(flat_mine(points, {"ash": cores}, SIZE_M, **sections))
    return study, truth.of_blocks(study.blocks)


def true_blends(study, true_ash):
    """Return the true ash of each of the plan's deliveries."""
    coal = plan_coal(replace(study.blocks, quality={"ash": true_ash}), study.settings, study.plan)
    period = coal.counted_in(DELIVERY)
    return add_up(coal, study.settings, period - 1, study.plan.periods).quality["ash"]


def judged(study, true_ash):
    """Return for each month its stated risk, whether it is truly over, and its standard miss."""
    (risk,), blends = study.risks, true_blends(study, true_ash)
    months = [risk.chance, blends > risk.limit.max, (blends - risk.likely) / risk.deviation]
    return np.array(months)[:, np.isfinite(blends)]


def planned(study, **limit):
    changes = {f"contract.quality.ash.{key}": value for key, value in limit.items()}
    try:
        return plan_study(api.change_settings(study, changes), appraised=False)
    except api.NoPlanError:
        return None


def sold_with_least_margin(study, worst):
    """Return the least flat margin whose plan has no risk above `worst`, and its tonnes sold."""
    low, high, sold_t = 0.0, 2 * float(study.blocks.quality["ash"].std()), 0.0
    for _ in range(HALVINGS):
        margin = (low + high) / 2
        plan = planned(study, safety_margin=margin)
        if plan is not None and plan.risks[0].chance.max() > worst:
            low = margin
        else:
            high, sold_t = margin, max(sold_t, plan.ledger.sold_t if plan else 0.0)
    return high, sold_t


def print_summary(title, pits):
    """Print the stated and the true shares, with the standard error of their difference by pit."""
    stated, over, misses = np.hstack(pits)
    apart = [(pit[0] - pit[1] - (stated - over).mean()).sum() for pit in pits]
    print(
        f"{title}: {len(pits)} pits, {len(stated)} months, stated {100 * stated.mean():.1f} %, "
        f"truly over {100 * over.mean():.1f} % (± {100 * np.linalg.norm(apart) / len(over):.1f}), "
        f"misses of {np.sqrt(np.mean(misses**2)):.2f} deviations"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pits", type=int, default=40)
    parser.add_argument("--risk", type=float)
    options = parser.parse_args()
    groups, sold_t = {}, []
    for seed, kind in enumerate(islice(cycle(KINDS), options.pits)):
        study, true_ash = drilled_pit(seed, kind)
        months = judged(planned(study), true_ash)
        for title in ("All", "Skewed" if kind.is_skewed else "Not skewed"):
            groups.setdefault(title, []).append(months)
        line = f"{seed} {kind}: stated {months[0].mean():.2f}, over {months[1].mean():.2f}"
        if options.risk and (safe := planned(study, risk=options.risk)):
            months = judged(safe, true_ash)
            groups.setdefault(f"Planned to {options.risk:g}", []).append(months)
            line += f"; to the risk: worst {months[0].max():.3f}, over {months[1].mean():.2f}"
            if kind.is_uneven:
                margin, flat_t = sold_with_least_margin(study, max(months[0].max(), options.risk))
                sold_t.append((safe.ledger.sold_t, flat_t))
                line += f", {safe.ledger.sold_t:,.0f} t against {flat_t:,.0f} at {margin:.2f}"
        elif options.risk:
            line += "; no plan at that risk"
        print(line, flush=True)
    for title, pits in groups.items():
        print_summary(title, pits)
    stated, over, _ = np.hstack(groups["All"])
    for low, high in ((0, 0.05), (0.05, 0.2), (0.2, 0.4), (0.4, 0.6), (0.6, 1.01)):
        if (own := (stated >= low) & (stated < high)).any():
            shares = f"stated {100 * stated[own].mean():.0f} %, over {100 * over[own].mean():.0f} %"
            print(f"  {own.sum()} months from {low:g}: {shares}")
    if sold_t:
        to_risk_t, flat_t = np.transpose(sold_t)
        print(
            f"Unevenly drilled: {to_risk_t.sum():,.0f} t to the risk and {flat_t.sum():,.0f} t with"
            f" a flat margin. The first is more in {(to_risk_t > flat_t).sum()} of {len(flat_t)}."
        )


if __name__ == "__main__":
    main()
