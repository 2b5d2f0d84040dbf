"""The places for the next holes, as the window shows them and drill-next.csv holds them."""

import numpy as np

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.study.results.drill_sites import DrillSites


def drill_table(sites: DrillSites) -> list[PeriodColumn]:
    """Return columns with one value for each new hole, best first."""
    at = sites.chosen
    return [
        PeriodColumn("Hole", "hole", np.arange(1.0, len(at) + 1)),
        PeriodColumn("Easting (m)", "x", sites.x[at]),
        PeriodColumn("Northing (m)", "y", sites.y[at]),
        PeriodColumn("Column", "column", sites.column[at].astype(float)),
        PeriodColumn("Row", "row", sites.row[at].astype(float)),
        PeriodColumn("Narrower (%)", "narrower_percent", 100 * sites.narrowing, 1),
    ]
