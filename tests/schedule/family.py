"""A seeded family of made-up block models, for the tests and the benchmarks."""

import numpy as np
from scipy.ndimage import gaussian_filter

from workbench.deposit.blocks import Blocks
from workbench.settings.mine import Settings


def field(rng, shape, range_blocks):
    """Smooth noise with unit variance."""
    smooth = gaussian_filter(rng.normal(size=shape), range_blocks, mode="reflect")
    return (smooth - smooth.mean()) / max(smooth.std(), 1e-9)


def deposit(seed, rows=3, columns=10, seams=2, lead=1, limits=1, poor=1.0, rate=1.0, **changes):
    """Dipping, faulted seams with a poor stretch. `changes` replace sections of the settings."""
    rng = np.random.default_rng(seed)
    shape = rows, columns
    row, column = np.indices(shape)
    along, across = (column + 0.5) / columns, (row + 0.5) / rows
    depth = 2.0 * along + min(rows / 12, 2.5) * np.sin(np.pi * across)
    for _ in range(1 + columns // 30):
        trace = rng.uniform(0.2, 0.8) + rng.uniform(-0.04, 0.04) * across
        depth = depth + rng.choice([-2, -1, 1, 2, 3]) * (along > trace)
    inside = ((2 * along - 1) ** 2 + (2 * across - 1) ** 2 <= 1.05) | (rows < 8)
    stretch = np.exp(-(((along - rng.uniform(0.05, 0.7)) / 0.16) ** 2))
    grain = max(1.5, rows / 8)
    parts = []
    for seam in range(seams):
        depth = depth + (rng.uniform(0.6, 2.5) if seam else 0)
        raw_t = rng.uniform(3500, 6500) * np.exp(0.15 * field(rng, shape, grain))
        ash = 34.2 + 4.5 * poor * stretch + 2.5 * field(rng, shape, grain) + rng.normal(0, 1, shape)
        sulfur = 0.92 * np.exp(0.2 * field(rng, shape, grain))
        cv = 21.0 - 0.3 * (ash - 35) + 0.4 * field(rng, shape, grain)
        columns_of = (0 * row + seam, row + 1, column + 1, -np.floor(depth), raw_t, ash, sulfur, cv)
        parts.append(np.array(columns_of)[:, inside])
    seam, row, column, bench, raw_t, ash, sulfur, cv = np.concatenate(parts, axis=1)
    whole = [of.astype(np.int64) for of in (seam, row, column, bench - bench.min() + 1)]
    blocks = Blocks(
        tuple(str(index + 1) for index in range(seams)),
        np.array([f"S{s + 1}-{r}-{c}" for s, r, c in zip(*whole[:3], strict=True)]),
        *whole,
        raw_t.round(),
        (raw_t * (0.9 - 0.03 * (seam % 2))).round(),
        {"ash": ash.round(2), "sulfur": sulfur.round(3), "cv": cv.round(2)},
    )
    quality = {"ash": {"max": 36.0}, "sulfur": {"max": 1.0}, "cv": {"min": 20.6}}
    sections = {
        "name": f"Made-up deposit {seed}",
        "made_up": True,
        "seam": [{"name": name} for name in blocks.seam_names],
        "blocks": {"file": "blocks.csv"},
        "contract": {
            "min_t": 45_000 * rate,
            "max_t": 55_000 * rate,
            "quality": dict(list(quality.items())[:limits]),
        },
        "stockpile": {"min_t": 6_000 * rate, "max_t": 10_000 * rate},
        "sequence": {"max_lead": lead},
    }
    return blocks, Settings(**sections | changes)


def tiny(seed):
    """About 60 blocks, with leads 1 to 3, one to five seams and one to three limits."""
    seams = (2, 3, 1, 2, 5, 4)[seed % 6]
    rows = {1: 5, 2: 3, 3: 2, 4: 2, 5: 2}[seams]
    columns = round(60 / rows / seams)
    return deposit(seed, rows, columns, seams, 1 + seed % 5 % 3, 1 + seed % 7 % 3, 1.2)


def middling(seed):
    """200 to 700 blocks."""
    rows, seams = (16, 6, 10, 12)[seed % 4], (2, 2, 3, 1, 2)[seed % 5]
    return deposit(seed, rows, 24, seams, 1 + seed % 3, 1 + seed % 7 % 3, 1.3)


def large(seed):
    """About 3,000 blocks."""
    seams = 2 + seed % 2
    return deposit(seed, 52 // seams, 71, seams, (2, 1, 3)[seed % 3], 1 + seed % 4 // 2, 0.8)
