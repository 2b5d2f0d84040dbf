"""Every view and its place. Views in one place are tabs, in this order."""

from enum import Enum, auto

from workbench.gui.views.base import View
from workbench.gui.views.benches import BenchesView
from workbench.gui.views.charts import ChartsView
from workbench.gui.views.isopach_map import IsopachMap
from workbench.gui.views.messages import MessagesView
from workbench.gui.views.periods import PeriodsView
from workbench.gui.views.quality_map import QualityMap
from workbench.gui.views.summary import SummaryView


class Place(Enum):
    TOP = auto()
    CENTRE = auto()
    LEFT = auto()
    RIGHT = auto()
    BOTTOM = auto()


VIEWS: tuple[tuple[type[View], Place], ...] = (
    (SummaryView, Place.TOP),
    (BenchesView, Place.CENTRE),
    (QualityMap, Place.CENTRE),
    (IsopachMap, Place.CENTRE),
    (ChartsView, Place.RIGHT),
    (PeriodsView, Place.BOTTOM),
    (MessagesView, Place.BOTTOM),
)
