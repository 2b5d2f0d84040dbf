"""Every view. To add one, import it here: views in one place become tabs in this order."""

# ruff: noqa: F401, I001
from workbench.gui.views.base import View

from workbench.gui.views.summary import SummaryView
from workbench.gui.views.benches import BenchesView
from workbench.gui.views.seam_map import MapView
from workbench.gui.views.section import SectionView
from workbench.gui.model.view import ModelView
from workbench.gui.waste.waste_view import WasteView
from workbench.gui.waste.fleet_view import FleetView
from workbench.gui.scenarios.view import ScenariosView
from workbench.gui.scenarios.sweep_view import SweepView
from workbench.gui.views.charts import ChartsView
from workbench.gui.run.view import RunView
from workbench.gui.views.inspector import InspectorView
from workbench.gui.views.periods import PeriodsView
from workbench.gui.run.report import ReportView
from workbench.gui.views.messages import MessagesView

VIEWS: tuple[type[View], ...] = tuple(
    kind for kind in globals().values() if isinstance(kind, type) and View in kind.__mro__[1:]
)
