"""Tables of stripping, the trade against outside dumping, and the fleet."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.exchange.reports.colours import AMBER, BLUE, GREEN, GREY, INK, SKY
from workbench.exchange.reports.period_groups import PeriodGroups
from workbench.exchange.reports.table import Chart, ReportColumn, ReportTable, Series
from workbench.study.steps import fleet_of
from workbench.study.study import Study
from workbench.waste.fleet import FleetPlan
from workbench.waste.plan import PeakTradeOff, WastePlan


def waste_tables(
    study: Study, by_year: PeriodGroups, by_month: PeriodGroups
) -> Iterator[ReportTable]:
    """Yield the tables of stripping and the fleet. Both groupings start with pre-production."""
    if (waste := study.waste) is None:
        return
    yield replace(stripping_table(waste, by_year), charts=())
    yield stripping_table(waste, by_month)
    if waste.trade is not None:
        yield trade_table(waste.trade)
    if (fleet := fleet_of(study)) is not None:
        for table in (machine_table, work_table):
            yield replace(table(fleet, by_year), charts=())
            yield table(fleet, by_month)


def monthly_waste_tables(study: Study, by_month: PeriodGroups) -> Iterator[ReportTable]:
    """Yield the tables of stripping and the fleet for some months, of values from period 0."""
    if study.waste is not None:
        yield stripping_table(study.waste, by_month)
    if (fleet := fleet_of(study)) is not None:
        yield from (machine_table(fleet, by_month), work_table(fleet, by_month))


def stripping_table(waste: WastePlan, groups: PeriodGroups) -> ReportTable:
    """Return the volumes of waste by month or year. `groups` is of values from period 0."""
    key, by = groups.key, groups.heading.lower()
    required = ReportColumn("Required", groups.sum(waste.required_m3), unit="bank m³")
    stripped = ReportColumn("Stripped", groups.sum(waste.stripped_m3), unit="bank m³")
    room = ReportColumn("Dump room opened", groups.sum(waste.dump_room_m3), unit="loose m³")
    outside = ReportColumn("Outside dump", groups.sum(waste.outside_dump_m3), unit="loose m³")
    smoothing = [Series(required, GREY, "bar"), Series(stripped, GREEN)]
    spoil, first = [Series(outside, AMBER, "bar")], int(groups.has_pre_production)
    charts = [Chart("Stripping, as required and as smoothed", "Bank m³", key, smoothing, first)]
    if groups.sum(waste.outside_dump_m3)[-1] >= 1:
        charts.append(Chart("Spoil to the outside dump", "Loose m³", key, spoil, first))
    note = "Required waste can wait no longer; the fleet strips it sooner to work evenly."
    if groups.has_pre_production:
        note += " The charts leave out pre-production."
    fields, title = [key, required, stripped, room, outside], f"Stripping by {by}"
    if waste.discard_m3.any():
        fields.append(ReportColumn("Discard", groups.sum(waste.discard_m3), unit="loose m³"))
    return ReportTable("stripping", title, title, fields, note, totals=groups.totals, charts=charts)


def trade_table(trade: PeakTradeOff) -> ReportTable:
    """Return the peak of stripping for each extra volume on the outside dump."""
    extra = ReportColumn("Extra outside dumping", trade.extra_outside_m3, unit="loose m³")
    peak = ReportColumn("Peak month", trade.peak_m3, unit="bank m³")
    total_m3 = trade.least_outside_m3 + trade.extra_outside_m3
    lowered = ReportColumn("Peak lowered by", trade.peak_m3[0] - trade.peak_m3, unit="bank m³")
    total = ReportColumn("Outside dump in all", total_m3, unit="loose m³")
    fields = [extra, total, peak, lowered]
    title = "The stripping peak against outside dumping"
    if len(trade.peak_m3) < 2:
        note = "More outside dumping would not lower the peak."
        return ReportTable("trade", "Trade", title, fields, note)
    note = "The lowest peak that each extra volume on the outside dump makes possible."
    chart = Chart(title, "Bank m³", extra, [Series(peak, GREEN)], is_curve=True)
    return ReportTable("trade", "Trade", title, fields, note, charts=[chart])


def machine_table(fleet: FleetPlan, groups: PeriodGroups) -> ReportTable:
    """Return the most machines that are needed, owned and contracted, by month or year."""
    key = groups.named("Most")
    fields, charts, first = [key], [], int(groups.has_pre_production)
    for kind in fleet.machines:
        needed = ReportColumn(f"{kind.name}s needed", groups.peak(kind.needed))
        owned = ReportColumn(f"{kind.name}s owned", groups.peak(kind.owned))
        hired = ReportColumn(f"{kind.name}s on contract", groups.peak(kind.contracted))
        fields += [needed, owned, hired]
        series = [Series(needed, SKY, "bar"), Series(owned, INK)]
        charts.append(Chart(f"{kind.name}s", "Machines", key, series, first, is_count=True))
    note = (
        "The most in any month. A machine that is needed for long is bought; one for a short peak "
        "is contracted. These machines move the waste: the coal loaders are not among them."
    )
    title = f"Fleet by {groups.heading.lower()}"
    return ReportTable("fleet", title, title, fields, note, totals=groups.totals, charts=charts)


def work_table(fleet: FleetPlan, groups: PeriodGroups) -> ReportTable:
    """Return what each kind of machine digs, and the hauls, by month or year."""
    key, haul, by = groups.key, fleet.haul, groups.heading.lower()
    dug = [ReportColumn(of.name, groups.sum(of.volume_m3), unit="bank m³") for of in fleet.diggers]
    distance = ReportColumn("Mean haul", groups.mean(haul.distance_m, haul.loose_m3), unit="m")
    lift = ReportColumn("Mean lift", groups.mean(haul.lift_m, haul.loose_m3), 1, unit="m")
    fields = [key, *dug, distance, lift, ReportColumn("Truck hours", groups.sum(haul.truck_h))]
    colours = (AMBER, BLUE, SKY)
    series = [Series(field, colour, "bar") for field, colour in zip(dug, colours, strict=True)]
    charts = [Chart("Waste by machine", "Bank m³", key, series, int(groups.has_pre_production))]
    note = "Dozers take the topsoil, loaders low benches and steep ground, and shovels the rest."
    sheet, title = f"Hauls by {by}", f"Digging and hauling by {by}"
    return ReportTable("hauls", sheet, title, fields, note, totals=groups.totals, charts=charts)
