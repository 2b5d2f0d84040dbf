"""Every view and its place. Views in one place are tabs, in this order."""

from enum import Enum, auto

from workbench.gui.model.view import ModelView
from workbench.gui.run.report import ReportView
from workbench.gui.run.view import RunView
from workbench.gui.scenarios.sweep_view import SweepView
from workbench.gui.scenarios.view import ScenariosView
from workbench.gui.views.base import View
from workbench.gui.views.benches import BenchesView
from workbench.gui.views.charts import ChartsView
from workbench.gui.views.inspector import InspectorView
from workbench.gui.views.messages import MessagesView
from workbench.gui.views.periods import PeriodsView
from workbench.gui.views.seam_map import MapView
from workbench.gui.views.section import SectionView
from workbench.gui.views.summary import SummaryView
from workbench.gui.waste.fleet_view import FleetView
from workbench.gui.waste.waste_view import WasteView


class Place(Enum):
    TOP = auto()
    CENTRE = auto()
    LEFT = auto()
    RIGHT = auto()
    BOTTOM = auto()


VIEWS: tuple[tuple[type[View], Place], ...] = (
    (SummaryView, Place.TOP),
    (BenchesView, Place.CENTRE),
    (MapView, Place.CENTRE),
    (SectionView, Place.CENTRE),
    (ModelView, Place.CENTRE),
    (WasteView, Place.CENTRE),
    (FleetView, Place.CENTRE),
    (ScenariosView, Place.CENTRE),
    (SweepView, Place.CENTRE),
    (ChartsView, Place.RIGHT),
    (RunView, Place.RIGHT),
    (InspectorView, Place.RIGHT),
    (PeriodsView, Place.BOTTOM),
    (ReportView, Place.BOTTOM),
    (MessagesView, Place.BOTTOM),
)
