"""The map of a seam's thickness."""

from workbench.deposit.model import SeamGrids
from workbench.gui.scales import SANDS, plain_ramp
from workbench.gui.views.seam_map import SeamMap, Surface
from workbench.study.state import Study


class IsopachMap(SeamMap):
    title = "Isopach map"

    def surface(self, study: Study, seam: SeamGrids) -> Surface:
        scale = plain_ramp("Thickness (m)", seam.thickness_m[seam.share > 0], SANDS)
        return Surface(seam.thickness_m, scale)
