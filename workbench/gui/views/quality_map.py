"""The map of a seam's ash, or of any other quality."""

from PySide6.QtWidgets import QHBoxLayout

from workbench.deposit.model import SeamGrids
from workbench.gui.scales import quality_ramp
from workbench.gui.views.seam_map import SeamMap, Surface
from workbench.gui.widgets.controls import Choice, label
from workbench.gui.wording import quality_title
from workbench.service.session import Change
from workbench.study.state import Study


class QualityMap(SeamMap):
    title = "Ash and quality map"

    def add_controls(self, row: QHBoxLayout) -> None:
        self._name = "ash"
        self.quality = Choice("Quality")
        self.quality.chosen.connect(self._choose)
        row.addWidget(label("Quality", "faint"))
        row.addWidget(self.quality)

    def lacks(self, study: Study) -> str:
        terrain = study.model.terrain
        if terrain is not None and not terrain.seams[self.session.focus.seam].quality:
            return "The drill holes give no qualities. Add a column, such as ash, to their file."
        return super().lacks(study)

    def surface(self, study: Study, seam: SeamGrids) -> Surface:
        name = self._name if self._name in seam.quality else next(iter(seam.quality))
        self.quality.offer({name: quality_title(name) for name in seam.quality}, name)
        values, limit = seam.quality[name], study.settings.contract.quality.get(name)
        title = f"{quality_title(name)}, in situ"
        return Surface(values, quality_ramp(title, values[seam.share > 0], limit))

    def _choose(self, name: str) -> None:
        self._name = name
        if self.session.study is not None:
            self.refresh(self.session.study, Change.NOTHING)
