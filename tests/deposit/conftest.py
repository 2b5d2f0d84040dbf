"""Made-up surveys whose true surfaces are known. Coordinates are metres from a UTM-sized origin."""

import numpy as np
import pytest

from workbench.deposit.build import build_model
from workbench.deposit.survey import Holes, Survey
from workbench.settings.mine import Settings

ORIGIN = np.array([612_345.6, 7_654_321.0])
BOX = [(0, 0), (800, 0), (800, 500), (0, 500)]


class Site:
    """Each surface is a number, an array with one value a hole, or a function of x and y."""

    def scatter(self, count=60, seed=0):
        return np.random.default_rng(seed).uniform((60, 60), (740, 440), (count, 2))

    def local(self, x, y):
        return x - ORIGIN[0], y - ORIGIN[1]

    def centres(self, model):
        return self.local(model.blocks.geometry["x"], model.blocks.geometry["y"])

    def cells(self, model):
        grid = model.terrain.grid
        return self.local(*grid.to_world(*grid.cell_centres()))

    def model(
        self,
        spots=None,
        roofs=(250.0,),
        thickness=3.0,
        ground=400.0,
        quality=None,
        rings=(BOX,),
        faults=(),
        seam=None,
        **sections,
    ):
        spots = self.scatter() if spots is None else np.array(spots, dtype=float)
        names = "ABC"[: len(roofs)]

        def drilled(surface):
            return np.zeros(len(spots)) + (surface(*spots.T) if callable(surface) else surface)

        def in_every_seam(surface):
            return np.tile(drilled(surface), len(roofs))

        holes = Holes(
            np.tile([f"H{index}" for index in range(len(spots))], len(roofs)),
            *(in_every_seam(axis) for axis in (spots + ORIGIN).T),
            in_every_seam(ground),
            np.repeat(np.arange(len(roofs)), len(spots)),
            np.concatenate([drilled(roof) for roof in roofs]),
            in_every_seam(thickness),
            {name: in_every_seam(value) for name, value in (quality or {"ash": 30.0}).items()},
        )
        survey = Survey(
            holes,
            {name: tuple(ORIGIN + ring for ring in rings) for name in names},
            {f"F{index}": ORIGIN + trace for index, trace in enumerate(faults)},
        )
        sections.setdefault("contract", {"min_t": 1, "max_t": 2})
        seams = [{"name": name, "density": 1.5, **(seam or {})} for name in names]
        return build_model(survey, Settings(seam=seams, **sections))


@pytest.fixture(scope="session")
def site():
    return Site()
