"""The fleet by period, as the window shows it and fleet.csv holds it."""

import numpy as np

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.study.steps import fleet_of
from workbench.study.study import Study


def fleet_table(study: Study) -> list[PeriodColumn]:
    """Return columns with one value a period from 0, pre-production; none without a fleet."""
    fleet = fleet_of(study)
    if fleet is None:
        return []
    columns = [PeriodColumn("Period", "period", np.arange(float(len(fleet.truck.hours))))]
    for kind in fleet.diggers:
        heading, name = f"{kind.name} (bank m³)", f"{kind.name.lower()}_m3"
        columns.append(PeriodColumn(heading, name, kind.volume_m3))
    for kind in fleet.machines:
        for state in ("needed", "bought", "contracted"):
            heading, name = f"{kind.name}s {state}", f"{kind.name.lower()}s_{state}"
            columns.append(PeriodColumn(heading, name, getattr(kind, state).astype(float)))
    for where, name in (("In-pit", "in_pit"), ("Outside", "outside")):
        haul = getattr(fleet, name)
        columns.append(PeriodColumn(f"{where} haul (m)", f"{name}_haul_m", haul.distance_m))
        columns.append(PeriodColumn(f"{where} lift (m)", f"{name}_lift_m", haul.lift_m, 1))
    return [*columns, PeriodColumn("Truck hours", "truck_h", fleet.truck.hours)]
