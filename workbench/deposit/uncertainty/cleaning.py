"""From a quality as the holes give it to that of the blocks, as the model was built."""

from collections.abc import Mapping

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.bases import contract_factor, mass_share
from workbench.deposit.block_model.losses import SeamYield, apply_losses
from workbench.deposit.model import SeamGrids
from workbench.settings.deposit import Seam
from workbench.settings.mine import Settings

STEP = 1e-4  # of a quality's largest value, over which the slope of its cleaning is taken


class CellCleaning:
    """What mining and the plant make of one quality in some blocks. Arrays are blocks × cells."""

    def __init__(
        self, grids: SeamGrids, cells: tuple[Ints, Ints], seam: Seam, settings: Settings, name: str
    ) -> None:
        self._grids, self._cells, self._seam = grids, cells, seam
        self._settings, self._name = settings, name
        self._quality = self._in_cells(grids.quality)
        self._factor = contract_factor(self._quality, settings, name)
        self._modelled = self._cleaned(self._quality[name])
        weight = grids.share[cells] * self._modelled.clean_t_m2
        weight = weight * mass_share(self._modelled.quality, settings.basis_of(name))
        weight = np.where(weight.any(axis=1, keepdims=True), weight, 1.0)
        self._share = weight / weight.sum(axis=1, keepdims=True)

    def change(self, in_situ: Floats) -> Floats:
        """Return how much each block's quality would rise if its cells had these values."""
        cleaned = self._cleaned(in_situ * self._factor).quality[self._name]
        return np.asarray((self._share * (cleaned - self._modelled.quality[self._name])).sum(1))

    def slopes(self, in_situ: Floats) -> Floats:
        """Return how much each block's quality rises for one unit more in each of its cells."""
        step = STEP * (float(np.abs(in_situ).max()) or 1.0)
        low, high = (
            self._cleaned(values * self._factor).quality[self._name]
            for values in (in_situ, in_situ + step)
        )
        return np.asarray(self._share * (high - low) / step)

    def _in_cells(self, quality: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: values[self._cells] for name, values in quality.items()}

    def _cleaned(self, values: Floats) -> SeamYield:
        grids, settings = self._grids, self._settings
        return apply_losses(
            grids.thickness_m[self._cells],
            self._quality | {self._name: values},
            self._seam,
            settings.losses_in_force,
            None if grids.parting_m is None else grids.parting_m[self._cells],
            settings.assay,
            self._in_cells(grids.parting_quality),
        )
