"""Works out how the pit advances, beside the solver's thread so that neither waits or cancels."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.gui.surfaces import layout_of
from workbench.gui.wording import problems_of
from workbench.study.state import Study
from workbench.waste.layout import Layout

if TYPE_CHECKING:
    from workbench.waste.advance import Advance

THREAD = "pit"


class PitWorker(QObject):
    """Remembers one plan's advance, and works on one at a time. Ask again when it is `ready`."""

    ready = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: tuple[Study, Future[Advance]] | None = None
        self._timer = QTimer(self, interval=25)
        self._timer.timeout.connect(self._look)

    def advance(self, study: Study) -> "Layout | Advance | str":
        """The waste plan's layout or else the least advance, or why neither is to hand."""
        if layout := layout_of(study):
            return layout
        if study.plan is None:
            return "The pit appears once there is a plan."
        if self._job is not None and self._job[1].done():
            known, future = self._job
            if known.plan is study.plan and known.model is study.model:
                error = future.exception()
                return problems_of(error)[0].message if error else future.result()
            self._job = None
        if self._job is None:
            pool = ThreadPoolExecutor(1, THREAD)
            self._job = study, pool.submit(_simulate, study)
            pool.shutdown(wait=False)
            self._timer.start()
        return "Working out the pit…"

    def _look(self) -> None:
        if self._job is not None and self._job[1].done():
            self._timer.stop()
            self.ready.emit()


def _simulate(study: Study) -> "Advance":
    from workbench.waste.advance import simulate_advance

    assert study.model.terrain is not None and study.plan is not None
    return simulate_advance(study.model.terrain, study.blocks, study.settings, study.plan)
