"""Every view. To add one, import it here: views in one place become tabs in this order."""

# ruff: noqa: F401, I001
from workbench.gui.views.base import View

from workbench.gui.views.summary import SummaryView
from workbench.gui.views.seams.view import SeamsView
from workbench.gui.views.benches.view import BenchesView
from workbench.gui.views.map.view import MapView
from workbench.gui.views.section.view import SectionView
from workbench.gui.views.model.view import ModelView
from workbench.gui.views.understanding import InputView
from workbench.gui.views.washing.view import WashingView
from workbench.gui.views.waste.waste_view import WasteView
from workbench.gui.views.waste.fleet_view import FleetView
from workbench.gui.views.reconciliation.view import ReconciliationView
from workbench.gui.views.risk import RiskView
from workbench.gui.views.scenarios.view import ScenariosView
from workbench.gui.views.scenarios.sweep_view import SweepView
from workbench.gui.views.changes.view import ChangesView
from workbench.gui.views.charts import ChartsView
from workbench.gui.views.inspector.view import InspectorView
from workbench.gui.views.run.view import RunView
from workbench.gui.views.periods import PeriodsView
from workbench.gui.views.weeks import WeeksView
from workbench.gui.views.run.report import ReportView
from workbench.gui.views.messages import MessagesView

VIEWS: tuple[type[View], ...] = tuple(
    kind for kind in globals().values() if isinstance(kind, type) and View in kind.__mro__[1:]
)
