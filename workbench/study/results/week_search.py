"""How far each loader has come at the end of each week, such that the weeks are alike.

Each dig is cut into equal slices, and each loader takes its slices in turn. A week's end is then
one count of slices for each route. The inherited stock is one more route, which waits for nothing.
The search tries many ends around the best so far, and joins the best of them into a month.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.study.results.dig_list import WEEKS
from workbench.study.results.loader_routes import chained, in_turn

FEED_TOLERANCE = 0.05  # no week's feed is further than this share from an equal part of the month
TRIALS = 36  # of each week's end in a round; the work of joining them grows with their square
# The usual move of each round, as a share of a week's slices. The first can cross a whole week.
STEPS = (0.4, 0.25, 0.15, 0.08, 0.04)
STOCK_FED = (0, 0.25, 0.5, 0.75, 1)  # shares of the stock that are first tried at each week's end
MISS = 1000  # of any measure, in the whole numbers that the search counts in
GOOD_COST = 2 * MISS**2  # of a month whose weeks are as alike as anybody could dig them
UNEVEN_COST = 25 * MISS**2  # of a month for which other routes are tried
HOP_MISSES = 1.0  # by which the weeks must come nearer to each other, to be worth a loader's hop
FEW_SLICES = 2  # a loader is not called out for a week of so little, if that costs under a hop
REFINED_ROUTES = 3  # of the other routes: those that begin best
MOVED_ROUTES = 2  # in a trial, on average. With more, a good move is lost among bad ones.
MOST_TURNED = 5  # areas that are tried from both ends; each one more doubles the trials
ENDS = np.arange(1, WEEKS)[:, None] / WEEKS  # the share of the month at each end that is sought


@dataclass(frozen=True, eq=False)
class Routes:
    """A month's digs and then its stock, and what a slice of each holds."""

    waits: Bools  # [earlier, later]
    route: Ints  # from 1; 0 for a dig that needs no loader, and is done as soon as it lies free
    slices: Floats
    # [dig, measure]: what every week should have as much of, with the feed first. Whole numbers
    # add up exactly, so the search does not depend on the order in which a machine adds them.
    measures: Floats

    def in_order(self, order: Ints) -> "Routes":
        """Return the digs in an order, each waiting also for those before it on its route."""
        route = self.route[order]
        waits = chained(self.waits[order][:, order] | in_turn(route))
        np.fill_diagonal(waits, False)
        return Routes(waits, route, self.slices[order], self.measures[order])

    @cached_property
    def is_on(self) -> Floats:
        """1 where a dig [dig, route] lies on a route."""
        return np.asarray(self.route[:, None] == np.arange(1, self.route.max() + 1), dtype=float)

    @cached_property
    def even_month(self) -> Floats:
        """The measures [week's end, 1, measure] that a month of equal weeks has reached."""
        return np.asarray(ENDS[..., None] * (self.slices @ self.measures))

    @cached_property
    def slices_before(self) -> Floats:
        """The slices that come before each dig on its route."""
        return _before_on_route(self.is_on, self.slices)

    def done_at(self, progress: Floats) -> Floats:
        """Return the slices [..., dig] that can be done with each route's `progress` at most."""
        begun = np.maximum(progress @ self.is_on.T - self.slices_before, 0)
        return self.allowed(np.minimum(begun, self.slices))

    def allowed(self, done: Floats) -> Floats:
        """Return the slices [..., dig] without those of digs that wait for an unfinished one."""
        holding_up = (done < self.slices).astype(np.float32) @ self.waits.astype(np.float32)
        return np.asarray(done * (holding_up == 0))

    def ahead(self, done: Floats) -> Floats:
        """Return how far the measures of `done` [week's end, trial, dig] pass an even month's."""
        return np.asarray(done @ self.measures - self.even_month)


def better_way(routes: Routes, area: Ints, ways: tuple[Ints, Ints]) -> Ints:
    """Return the order that takes each area by that one of two `ways` which suits the others.

    It is judged with all areas dug at an even pace: by the blend, and by what would have to wait.
    """
    is_in = np.asarray(area[:, None] == np.arange(1, area.max(initial=0) + 1), dtype=float)
    slices = routes.slices[:-1]
    size = slices @ is_in
    done = np.tile(ENDS * routes.slices, (2, 1, 1))
    for way, order in zip(done, ways, strict=True):
        begun = ENDS * (is_in[order] @ size) - _before_on_route(is_in[order], slices[order])
        way[:, order] = begun.clip(0, slices[order])
    largest = np.argsort(-size, kind="stable")[:MOST_TURNED]
    bit = np.append(is_in[:, largest] @ 2 ** np.arange(len(largest)), 0).astype(np.int64)
    is_turned = np.arange(2 ** len(largest))[:, None] & bit > 0
    ahead = routes.ahead(routes.allowed(np.where(is_turned, done[1][:, None], done[0][:, None])))
    best = (ahead**2).sum(axis=(0, 2)).argmin()
    # Both ways hold each area in the same places of the list.
    return np.where(is_turned[best, ways[0]], ways[1], ways[0])


def one_after_another(feed: Floats) -> Floats:
    """Return the share of each dig [dig, week] that gives equal feed when they are dug in turn."""
    if not feed.any():
        feed = np.ones_like(feed)
    begun = ENDS * feed.sum() - (feed.cumsum() - feed)
    done = np.divide(begun, feed, out=(begun > 0).astype(float), where=feed > 0).clip(0, 1)
    return np.asarray(np.diff(done, axis=0, prepend=0, append=1).T)


def even_weeks(
    routes: Routes, order: Ints, others: Iterable[Ints], hops: Callable[[Ints], float]
) -> tuple[Ints, Floats]:
    """Return an order of the digs, and the shares [dig, week] that make the weeks most alike.

    The `others` are tried only if `order` leaves the weeks uneven, and must make up for any more
    `hops` that they have. The stock's shares come last.
    """

    def drawback(search: _Search) -> float:
        return float(search.cost**0.5 / MISS + HOP_MISSES * hops(search.order))

    def by_loader(of: Ints) -> bytes:
        return of[np.argsort(routes.route[of], kind="stable")].tobytes()

    best = _Search(routes, order).refined()
    if best.cost > UNEVEN_COST:
        # Orders that differ only between loaders, and not on any one's route, are the same.
        distinct = {by_loader(of): of for of in others}
        distinct.pop(by_loader(order), None)
        begun = sorted((_Search(routes, of) for of in distinct.values()), key=drawback)
        best = min([best, *(of.refined() for of in begun[:REFINED_ROUTES])], key=drawback)
    best.drop_short_weeks()
    slices = best.routes.slices
    done = np.vstack([np.zeros_like(slices), best.routes.done_at(best.progress), slices])
    return best.order, np.diff(done, axis=0).T / slices[:, None]


class _Search:
    """The best ends of the weeks that have been found for one order of the digs."""

    def __init__(self, routes: Routes, order: Ints) -> None:
        self.order, self.routes = order, routes.in_order(np.append(order, len(order)))
        self.progress, self.cost = _best_month(self.routes, _first_trials(self.routes))

    def refined(self) -> "_Search":
        """Try ever smaller moves around the best ends, and return the search."""
        routes = self.routes
        length = routes.slices @ routes.is_on
        slice_feed = routes.slices * routes.measures[:, 0] @ routes.is_on / length
        for step, moves in zip(STEPS, _moves(len(length)), strict=True):
            if self.cost <= GOOD_COST:
                break
            trials = (self.progress[:, None] + step * length.sum() / WEEKS * moves).round()
            trials = _with_even_feed(routes, trials, length, slice_feed, moves)
            trials[:, 0] = self.progress
            self.progress, self.cost = _best_month(routes, trials)
        return self

    def drop_short_weeks(self) -> None:
        """Join each route's weeks of a few slices to the week before or after, where it can."""
        length = self.routes.slices @ self.routes.is_on
        for end, route, other in product(range(1, WEEKS), range(len(length)), (-1, 1)):
            ends = np.vstack([0 * length, self.progress, length])
            if not 0 < abs(ends[end, route] - ends[end + other, route]) <= FEW_SLICES:
                continue
            if ends[end, route] == ends[end - other, route]:  # it would only change its week
                continue
            ends[end, route] = ends[end + other, route]
            progress, cost = _best_month(self.routes, ends[1:-1, None])
            is_held_up = (progress != ends[1:-1]).any()
            if not is_held_up and cost**0.5 <= self.cost**0.5 + HOP_MISSES * MISS:
                self.progress, self.cost = progress, cost


def _first_trials(routes: Routes) -> Floats:
    """Return ends [week's end, trial, route] that keep the slopes and have an even feed.

    They lie on three paths through the month's slices, with more or less of the stock. On the
    first, the digs follow each other. On the others the loaders keep an even pace, except that
    one hurries to clear the way for another, or else waits for it.
    """
    slices, is_loaded = routes.slices.astype(np.int64), routes.route > 0
    length = np.maximum(routes.is_on @ (slices @ routes.is_on), 1)
    begins, ends = routes.slices_before / length, (routes.slices_before + slices) / length
    needed = np.where(routes.waits & is_loaded, begins, 1).min(axis=1)
    freed = np.where(routes.waits.T & is_loaded, ends, 0).max(axis=1)
    dig = np.repeat(np.arange(len(slices) - 1), slices[:-1])
    pace = ends[dig] - (slices.cumsum()[dig] - np.arange(len(dig)) - 0.5) / length[dig]
    feed = routes.measures[:, 0] if routes.measures[:, 0].any() else np.ones(len(slices))
    stock = (np.column_stack([ENDS, np.tile(STOCK_FED, (WEEKS - 1, 1))]) * slices[-1]).round()
    wanted, trials = ENDS * (slices @ feed) - stock * feed[-1], []
    for time in (dig, np.minimum(pace, needed[dig]), np.maximum(pace, freed[dig])):
        path = dig[np.argsort(time, kind="stable")]
        taken = np.searchsorted(feed[path].cumsum() - feed[path] / 2, wanted)
        progress = np.vstack([0 * routes.is_on[0], routes.is_on[path].cumsum(axis=0)])[taken]
        progress[..., -1] = stock
        trials.append(progress)
    return np.concatenate(trials, axis=1)


def _before_on_route(is_on: Floats, slices: Floats) -> Floats:
    """Return the slices before each dig on its route, or less than none for a dig on no route."""
    return np.asarray(((is_on * slices[:, None]).cumsum(axis=0) * is_on).sum(axis=1) - slices)


@lru_cache(maxsize=32)
def _moves(routes: int) -> Floats:
    """Return the same random moves every time, as [round, week's end, trial, route]."""
    dice, shape = np.random.default_rng(0), (len(STEPS), WEEKS - 1, TRIALS, routes)
    moves = dice.standard_normal(shape) * (dice.random(shape) < MOVED_ROUTES / (routes + 0.5))
    return np.asarray(moves)


def _with_even_feed(
    routes: Routes, trials: Floats, length: Floats, slice_feed: Floats, moves: Floats
) -> Floats:
    """Return the trials with the feed that each lacks, or has too much, put on one route.

    That is the route which has moved least, of those that feed the plant and are not held up.
    """
    done = routes.done_at(trials)
    progress, lack = done @ routes.is_on, -routes.ahead(done)[..., :1]
    has_room = np.where(lack > 0, (progress >= trials) & (progress < length), progress > 0)
    taker = np.where(has_room & (slice_feed > 0), np.abs(moves), np.inf).argmin(axis=2)
    is_taker = np.arange(len(length)) == taker[..., None]
    return np.asarray(progress + is_taker * (lack / np.maximum(slice_feed, 1)).round())


def _best_month(routes: Routes, trials: Floats) -> tuple[Floats, float]:
    """Return the progress [week's end, route] of the best series of trials, and its cost.

    A week costs the sum of the squares by which its measures miss an equal part of the month's.
    The month costs the root of the sum of the squares of these, so its worst week counts most.
    """
    done = routes.done_at(trials)
    progress, ahead = done @ routes.is_on, routes.ahead(done)
    feed, most_feed = ahead[..., 0], FEED_TOLERANCE * routes.even_month[0, 0, 0]
    size = (ahead**2).sum(axis=2)
    outer = np.where(np.abs(feed) > most_feed, np.inf, size**2)  # as the first or the last week
    cost = size[:-1, :, None] + size[1:, None] - 2 * ahead[:-1] @ ahead[1:].transpose(0, 2, 1)
    is_refused = np.abs(feed[:-1, :, None] - feed[1:, None]) > most_feed
    for on_route in progress.transpose(2, 0, 1):
        is_refused |= on_route[:-1, :, None] > on_route[1:, None]
    total, came_from = outer[0], []
    for week in np.where(is_refused, np.inf, cost**2):
        ways = total[:, None] + week
        came_from.append(ways.argmin(axis=0))
        total = ways.min(axis=0)
    chosen = [(total + outer[-1]).argmin()]
    for earlier in reversed(came_from):
        chosen.insert(0, earlier[chosen[0]])
    return progress[np.arange(WEEKS - 1), chosen], float((total + outer[-1]).min() ** 0.5)
