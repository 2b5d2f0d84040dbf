"""Periods gathered into the rows of a table: months or years, and then a total."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.exchange.reports.table import ReportColumn
from workbench.schedule.ledger import EMPTY_T
from workbench.settings.schedule import Planning

PRE_PRODUCTION = "Pre-production"


@dataclass(frozen=True, eq=False)
class PeriodGroups:
    """Periods grouped in rows. Methods turn one value a period into one a row and a total."""

    heading: str
    names: list[str]
    row: Ints  # of each period that is grouped
    is_months: bool = False
    first: int = 0  # index of the first period among the values; earlier and later ones are skipped
    has_pre_production: bool = False  # as the first row

    @property
    def key(self) -> ReportColumn:
        return self.named("Total")

    def named(self, last_row: str) -> ReportColumn:
        """Return the column that names the rows, with `last_row` as the name of the total."""
        return ReportColumn(self.heading, [*self.names, last_row], is_months=self.is_months)

    @property
    def totals(self) -> list[int]:
        return [len(self.names)]

    def among(self, values: Floats | Ints) -> Floats:
        """Return those of the whole plan's values that belong to the grouped periods."""
        return values[self.first : self.first + len(self.row)].astype(float)

    def without_total(self, values: Floats | Ints) -> Floats:
        """Return each month's own value, and a blank for the total, which would mean nothing."""
        return np.append(self.among(values), np.nan)

    def sum(self, values: Floats | Ints) -> Floats:
        values = self.among(values)
        return np.append(np.bincount(self.row, values, len(self.names)), values.sum())

    def peak(self, values: Ints) -> Floats:
        peaks = np.zeros(len(self.names))
        np.fmax.at(peaks, self.row, self.among(values))
        return np.append(peaks, peaks.max())

    def ratio(self, above: Floats, below: Floats) -> Floats:
        divisor = self.sum(below)
        return self.sum(above) / np.where(divisor > EMPTY_T, divisor, np.nan)

    def mean(self, values: Floats, weights: Floats) -> Floats:
        weights = np.where(weights > EMPTY_T, weights, 0)
        return self.ratio(np.where(weights > 0, values * weights, 0), weights)

    def after_pre_production(self) -> "PeriodGroups":
        """Return the groups with a first row for period 0, for values that start there."""
        names, row = [PRE_PRODUCTION, *self.names], np.append(0, self.row + 1)
        return replace(self, names=names, row=row, has_pre_production=True)

    def without_pre_production(self) -> "PeriodGroups":
        """Return the same rows, for values that start at period 0."""
        return replace(self, first=self.first + 1)


def month_name(planning: Planning, period: int, closed: int) -> str:
    """Return a period as "3 (Mar 2027)" or, among the first `closed`, "3 (Mar 2027, actual)"."""
    if period > closed:
        return planning.period_name(period)
    return f"{period} ({', '.join(filter(None, [planning.month(period), 'actual']))})"


def months(planning: Planning, periods: range, closed: int = 0) -> PeriodGroups:
    """Return a row for each of `periods`, which count from 1. The first `closed` are actuals."""
    names = [month_name(planning, period, closed) for period in periods]
    return PeriodGroups("Month", names, np.arange(len(periods)), True, periods.start - 1)


def years(planning: Planning, periods: int) -> PeriodGroups:
    """Group periods in calendar years or, where the plan has no start, twelve at a time."""
    year, month = map(int, (planning.start or "1-1").split("-"))
    row = (np.arange(periods) + month - 1) // 12
    counts = enumerate(np.bincount(row).tolist(), year)
    names = [f"{number} ({count} mo)" if count < 12 else str(number) for number, count in counts]
    return PeriodGroups("Year", names, row)
