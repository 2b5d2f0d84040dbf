"""Made-up flat pits of one seam, with or without a true ash that is known everywhere."""

from dataclasses import dataclass

import numpy as np

from workbench.deposit.survey import Holes, Survey
from workbench.settings.mine import Settings
from workbench.study.study import Mine

NO_LOSSES = {"roof_m": 0, "floor_m": 0, "plant_loss": 0}
BLOCK_M, PIXEL_M = 32, 4


def flat_mine(points, quality, size_m, faults=(), seam=None, **sections):
    """Return a pit from (0, 0) to `size_m` that advances east, with 3 m of coal in every hole."""
    count, (east, north) = len(points), size_m
    holes = Holes(
        np.array([f"H{index}" for index in range(count)]),
        *np.array(points, dtype=float).T,
        np.full(count, 120.0),
        np.zeros(count, dtype=np.int64),
        np.full(count, 105.0),
        np.full(count, 3.0),
        {name: np.array(values, dtype=float) for name, values in quality.items()},
    )
    ring = np.array([(0, 0), (east, 0), (east, north), (0, north)], dtype=float)
    traces = {f"F{index}": np.array(trace, dtype=float) for index, trace in enumerate(faults)}
    usual = {"losses": NO_LOSSES, "contract": {"min_t": 1, "max_t": 2}, "made_up": True}
    seams = [{"name": "A", "density": 1.4, **(seam or {})}]
    return Mine(Settings(seam=seams, **usual | sections), Survey(holes, {"A": (ring,)}, traces))


@dataclass(frozen=True)
class TrueAsh:
    """A random field of ash on pixels, as [east, north], and the scatter of a core about it."""

    field: np.ndarray  # of unit variance, less the nugget
    nugget: float  # share of the variance
    mean: float
    spread: float  # the standard deviation of cores
    is_skewed: bool  # lognormal

    @classmethod
    def drawn(cls, random, size_m, range_m, nugget, shape, mean=14.0, spread=2.0, is_skewed=False):
        """Return a field with a spherical or exponential variogram, by Fourier transform."""
        counts = [round(side_m / PIXEL_M) for side_m in size_m]
        steps = [np.arange(count + 2 * round(range_m / PIXEL_M)) for count in counts]
        east, north = (np.minimum(step, len(step) - step) * PIXEL_M / range_m for step in steps)
        away = np.hypot(east[:, None], north)
        within = np.minimum(away, 1)
        shared = 1 - 1.5 * within + within**3 / 2 if shape == "spherical" else np.exp(-3 * away)
        power = np.fft.rfft2(shared).real.clip(0)
        noise = np.fft.rfft2(random.standard_normal(away.shape))
        field = np.fft.irfft2(np.sqrt(power * (1 - nugget)) * noise, away.shape)
        return cls(field[: counts[0], : counts[1]], nugget, mean, spread, is_skewed)

    def cores(self, random, points):
        """Return the assay of a core at each point."""
        east, north = (np.array(points) // PIXEL_M).astype(int).T
        scatter = np.sqrt(self.nugget) * random.standard_normal(len(points))
        return self._ash(self.field[east, north] + scatter, 1.0)

    def of_blocks(self, blocks):
        """Return the true ash of each block of a `flat_mine`."""
        side, ash = BLOCK_M // PIXEL_M, self._ash(self.field, 1 - self.nugget)
        means = ash.reshape(len(ash) // side, side, -1, side).mean(axis=(1, 3))
        return means[blocks.column - 1, blocks.row - 1]

    def _ash(self, scores, variance):
        if not self.is_skewed:
            return self.mean + self.spread * scores
        of_log = np.log(1 + (self.spread / self.mean) ** 2)
        return self.mean * np.exp(np.sqrt(of_log) * scores - of_log * variance / 2)


def drill_pattern(random, size_m, spacing_m):
    """Return holes on a square pattern, each up to a quarter of the spacing off its place."""
    east, north = (np.linspace(0, side_m, round(side_m / spacing_m) + 1) for side_m in size_m)
    points = np.stack(np.meshgrid(east, north), axis=-1).reshape(-1, 2)
    points += random.uniform(-0.25, 0.25, points.shape) * spacing_m
    return points.clip(0, np.array(size_m) - 0.01)
