"""Each month in four weeks: which loader digs what, in which order, and what the plant is fed.

A week keeps the slopes and the lead as a month does. The weeks carry about equal feed, and each is
as near the month's blend as the search finds. Nothing here changes what a month digs.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.destinations import Destination
from workbench.schedule.areas import WorkingAreas
from workbench.schedule.flows import Digs, Parcels
from workbench.schedule.ledger import CoalTotals, Ledger, add_up, blending_t
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.settings.section import by_period
from workbench.study.results import loader_routes, week_search
from workbench.study.results.dig_list import WEEKS, DigList
from workbench.study.results.hops import Travel
from workbench.study.results.washing import coal_of_digs

SLICES = 40  # of a week's feed. A block is split no finer, so no loader stays for a few tonnes.
# These misses in one week are taken to be equally bad.
BLEND_MISS = 0.02  # of the standard deviation of a quality among the mine's blocks
FEED_MISS = 0.03  # of a week's feed
WASHED_MISS = 0.1  # of what a week washes, where some coal may go round the plant
LOADER_MISS = 0.25  # of a week's feed, by which one loader digs more or less than its even part
MOST_SEARCHED = 1000  # digs in a month. The search's work grows with the cube of their number.


@dataclass(frozen=True, eq=False)
class WeekTotals:
    """The coal of some months, with one value for each of their weeks."""

    period: Ints
    week: Ints  # from 1
    feed: CoalTotals  # to the plant: straight from the pit, and from the stock and the piles
    from_stock_raw_t: Floats
    stockpiled_raw_t: Floats
    rejected_raw_t: Floats
    washed_raw_t: Floats  # with float-sink tables this alone passes the plant, and `feed` is sold
    reclaimed_raw_t: Floats
    piled_raw_t: Floats


class Weeks:
    """The weeks of a plan. A month is worked out when it is first asked for, and then kept."""

    def __init__(
        self, blocks: Blocks, settings: Settings, plan: Plan, ledger: Ledger, areas: WorkingAreas
    ) -> None:
        self.blocks, self.settings, self.plan, self.ledger = blocks, settings, plan, ledger
        closed = plan.facts.periods if plan.facts else 0  # whose weeks nobody recorded
        self.periods = range(closed + 1, plan.periods + 1)
        self.areas = areas
        self._months: dict[int, tuple[DigList, Floats]] = {}

    @property
    def feed_word(self) -> str:
        """The planner's word for a week's feed, which is not the plant's if coal can bypass it."""
        return "Feed" if self.blocks.washability is None else "Delivery"

    def is_worked_out(self, period: int) -> bool:
        return period in self._months

    def dig_list(self, periods: Iterable[int]) -> DigList:
        """Return the digs of these periods in their order."""
        return DigList.joined(self._month(period)[0] for period in periods)

    def totals(self, periods: range) -> WeekTotals:
        """Return the tonnes and the blend of each week of these periods."""
        listed, count = self.dig_list(periods), WEEKS * len(periods)
        digs, stock_share = listed.digs, np.array([self._month(period)[1] for period in periods])
        coal = self._feed(digs, periods)
        share = np.vstack([listed.share, stock_share.reshape(-1, WEEKS)])
        month = np.append(digs.period - periods.start, np.arange(len(periods)))
        parcel, week = np.nonzero(share * coal.raw_t[:, None])
        by_week = replace(
            coal,
            period=coal.period[parcel],
            raw_t=coal.raw_t[parcel],
            clean_t=coal.clean_t[parcel],
            quality={name: values[parcel] for name, values in coal.quality.items()},
        )
        group = WEEKS * month[:, None] + np.arange(WEEKS)

        def dug_t(of_block: Floats) -> Floats:
            raw_t = (self.blocks.raw_t[digs.block] * of_block)[:, None] * listed.share
            return np.bincount(group[: len(digs)].ravel(), raw_t.ravel(), count).astype(float)

        def fed_t(stored: CoalTotals) -> Floats:
            raw_t = stored.raw_t[periods.start - 1 : periods.stop - 1]
            return np.asarray(raw_t[:, None] * share[len(digs) :]).ravel()

        return WeekTotals(
            np.arange(periods.start, periods.stop).repeat(WEEKS),
            np.arange(count) % WEEKS + 1,
            add_up(by_week, self.settings, group[parcel, week], count, share[parcel, week]),
            fed_t(self.ledger.from_stock),
            dug_t(digs.stockpiled),
            dug_t(digs.rejected),
            dug_t(digs.washed),
            fed_t(self.ledger.reclaimed),
            dug_t(digs.piled),
        )

    @cached_property
    def _loader(self) -> Ints:
        """The loader of each entry of `plan.digs`."""
        loaders, cap = self.areas.count, self.settings.sequence.max_areas
        if cap is not None:
            loaders = by_period(cap, self.plan.periods).clip(1, max(loaders.max(), 1)).astype(int)
        return loader_routes.assign_loaders(self.blocks, self.plan.digs, self.areas.number, loaders)

    @cached_property
    def _spreads(self) -> dict[str, float]:
        """The standard deviation of each quality to even out: the contract's, or else the first."""
        names = self.settings.limited_qualities or list(self.blocks.quality)[:1]
        grades = {name: self.blocks.quality[name] for name in names}
        return {name: float(of.std()) for name, of in grades.items() if np.ptp(of) > 0}

    def _feed(self, digs: Digs, periods: range) -> Parcels:
        """Return what each dig sends straight to the plant, and then each period's stock.

        What a period reclaims counts with its stock, and each week takes the same part of both.
        """
        direct = coal_of_digs(self.blocks, self.plan, digs, [Destination.DIRECT])
        stock, before = self.ledger.from_stores, np.arange(periods.start, periods.stop) - 1
        inherited = Parcels(
            self.blocks.seam_names,
            np.zeros_like(before),
            before,
            np.full(len(before), Destination.STOCKPILE),
            stock.raw_t[before],
            stock.clean_t[before],
            {name: values[before] for name, values in stock.quality.items()},
        )
        return direct.plus(inherited)

    def _month(self, period: int) -> tuple[DigList, Floats]:
        """Return a month's list, and the part of the inherited stock that each week feeds."""
        if period not in self._months:
            own = np.arange(*np.searchsorted(self.plan.digs.period, [period, period + 1]))
            digs, area, loader = (
                self.plan.digs.where(own),
                self.areas.number[own],
                self._loader[own],
            )
            order, share = self._search(digs, area, loader, period)
            # A dig begins no sooner than the week in which those that it waits for end.
            by_week = np.argsort((share[:-1] > 0).argmax(axis=1), kind="stable")
            order, places = order[by_week], np.arange(len(own)) + 1
            listed = DigList(digs.where(order), places, area[order], loader[order], share[by_week])
            self._months[period] = listed, share[-1]
        return self._months[period]

    def _search(self, digs: Digs, area: Ints, loader: Ints, period: int) -> tuple[Ints, Floats]:
        """Return an order of the digs, and the shares [dig, week] of them and then of the stock."""
        rules, stock = self.settings.sequence, len(digs)
        ways = loader_routes.along_the_face(self.blocks, rules, digs.block, area)
        coal = self._feed(digs, range(period, period + 1))
        if len(digs) > MOST_SEARCHED:
            share = week_search.one_after_another(coal.raw_t[ways[0]])
            return ways[0], np.vstack([share, np.full(WEEKS, 1 / WEEKS)])
        waits = np.zeros((stock + 1, stock + 1), dtype=bool)
        waits[:stock, :stock] = loader_routes.waits_for(self.blocks, rules, digs.block)
        loaded_t = self.blocks.raw_t[digs.block] * digs.removed * (loader > 0)
        washed_t = self.blocks.raw_t[digs.block] * digs.washed
        routes = week_search.Routes(waits, *self._sliced(coal, loaded_t, washed_t, loader))
        by_face = week_search.better_way(routes, area, ways)
        row, column = self.blocks.row[digs.block], self.blocks.column[digs.block]
        travel = Travel(row, column, area, waits[:-1, :-1])
        has_second_area = area.max(initial=0) > routes.route[:-1].max(initial=0)

        def in_turn(of: Ints) -> Ints:
            if not has_second_area:
                return of
            return of[loader_routes.area_by_area(waits[of][:, of], area[of])]

        def others() -> Iterator[Ints]:
            paced = loader_routes.other_routes(self.blocks, digs.block, area, travel.waits, ways)
            for order in (by_face, *paced):
                yield in_turn(order)
                yield in_turn(travel.straightened(order))

        first = in_turn(travel.straightened(by_face))
        return week_search.even_weeks(routes, first, others(), travel.hops)

    def _sliced(
        self, coal: Parcels, loaded_t: Floats, washed_t: Floats, loader: Ints
    ) -> tuple[Ints, Floats, Floats]:
        """Return the route, the slices and a slice's measures of each dig and of the stock."""
        loaded_t = np.append(loaded_t, coal.raw_t[-1])
        week_t = (coal.raw_t.sum() or loaded_t.sum() or 1.0) / WEEKS
        misses = [coal.raw_t / week_t / FEED_MISS]
        if washed_t.any():
            misses.append(WEEKS * np.append(washed_t, 0) / washed_t.sum() / WASHED_MISS)
        for name, spread in self._spreads.items():
            is_known = np.isfinite(coal.quality[name])
            weight = np.where(is_known, blending_t(coal, self.settings, name), 0.0)
            weight, grade = weight / (weight.sum() or 1), np.where(is_known, coal.quality[name], 0)
            misses.append(WEEKS * weight * (grade - weight @ grade) / spread / BLEND_MISS)
        working, route = np.unique(np.append(0, loader), return_inverse=True)
        route = np.append(route[1:], len(working))
        misses += [loaded_t * (route == of) / week_t / LOADER_MISS for of in range(1, len(working))]
        weeks = np.maximum(coal.raw_t / week_t, loaded_t / max(loaded_t.sum() / WEEKS, week_t))
        slices = np.maximum((weeks * SLICES).round(), 1)
        return route, slices, (week_search.MISS * np.array(misses) / slices).T.round()
