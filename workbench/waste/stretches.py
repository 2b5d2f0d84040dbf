"""Choosing each period's waste, so that it lies in a few stretches of bench.

The volume of each period is given. What is due goes first. The rest of the volume lengthens the
stretches that are being worked, as far as the slopes allow and the later due dates can spare it.
Only then does a new stretch open, on the highest bench that can spare it: nothing covers that one,
so its stretch can grow long, and it clears the way for long ones below.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.settings.schedule import Sequence
from workbench.waste.cuts import Cuts, Row, Slopes

SLACK_M3 = 0.05  # by which a period may miss its volume, so that no crumb is taken or left
# The stretches that an extension saves if it has to stop short. The rest will still need a visit.
SAVED_BY_A_PART = 0.3
# Periods within which a new stretch's first cut is due. With fewer, the top bench soon has nothing
# to offer. More saved no stretch in the example.
OPENED_AHEAD = 24

Place = tuple[int, int, int]  # bench, across, along


def share_out(cuts: Cuts, stripped_m3: Floats, sequence: Sequence) -> tuple[Ints, Floats]:
    """Return the period and the bank m³ of each part of each cut, by cut and then by period.

    `stripped_m3` is by period from 0, and must be able to keep every cut's free and due periods.
    """
    shovel = _Shovel(cuts, stripped_m3, sequence)
    for period in range(len(stripped_m3)):
        shovel.work(period)
    cut, periods, bank_m3 = np.array(shovel.taken).reshape(-1, 3).T
    order = np.lexsort((periods, cut))
    return periods[order].astype(np.int64), bank_m3[order]


@dataclass(frozen=True)
class _Extension:
    """Cuts side by side that would lengthen a stretch. They are due together and can go now."""

    cuts: list[int]
    bank_m3: float
    cost: float  # bank m³ times the periods by which they are early, for each stretch saved


class _Shovel:
    """The stripping of the cuts, period by period."""

    def __init__(self, cuts: Cuts, stripped_m3: Floats, sequence: Sequence) -> None:
        self.taken: list[tuple[int, int, float]] = []  # cut, period, bank m³
        self._slopes, self._left_m3 = Slopes(cuts, sequence), cuts.bank_m3.tolist()
        self._free, self._due = cuts.free.tolist(), cuts.due.tolist()
        self._cuts, self._is_coal = cuts, cuts.is_coal.tolist()
        places = cuts.bench.tolist(), cuts.across.tolist(), cuts.along.tolist()
        self._place: list[Place] = list(zip(*places, strict=True))
        self._left_at: defaultdict[Place, list[int]] = defaultdict(list)
        for cut in np.flatnonzero(~cuts.is_coal).tolist():
            self._left_at[self._place[cut]].append(cut)
        # For each period: how much more of the waste that is due later can go by its end. While
        # none is negative, taking the soonest due first still keeps every due date.
        due_m3 = np.bincount(cuts.due, cuts.bank_m3, len(stripped_m3))
        self._spare_m3 = (stripped_m3 - due_m3).cumsum().tolist()
        self._not_due = 0  # the first cut of the queue that no period so far had to take
        self._period = 0
        self._worked: set[Place] = set()  # in this period
        self._beside: set[int] = set()  # cuts that touch those places, and are not yet ranked
        self._held: dict[Row, set[int]] = {}  # such cuts, by the row that is in their way
        self._ranked: list[tuple[float, int]] = []  # a heap of such cuts, by cost

    def work(self, period: int) -> None:
        """Strip the period's volume. Periods must come in order."""
        self._period, self._ranked = period, []
        self._worked, self._beside, self._held = set(), set(), {}
        while self._not_due < len(self._due) and self._due[self._not_due] <= period:
            if self._left_m3[self._not_due]:
                self._take(self._not_due, np.inf)
            self._not_due += 1
        openings = self._openings()
        while self._spare_m3[period] > SLACK_M3:
            chosen = self._cheapest_extension() or next(openings, [])
            if not chosen:
                break
            for cut in chosen:
                if self._spare_m3[period] > SLACK_M3:
                    self._take(cut, self._spare_m3[period])

    def _openings(self) -> Iterator[list[int]]:
        """Yield the cuts with which to open each new stretch, when the last can grow no more."""
        cuts, period = self._cuts, self._period
        near = np.arange(self._not_due, np.searchsorted(cuts.due, period + OPENED_AHEAD, "right"))
        near = near[(cuts.free[near] <= period) & ~cuts.is_coal[near]]
        for cut in near[np.argsort(-cuts.bench[near], kind="stable")].tolist():
            if extension := self._extension_through(cut):
                yield extension.cuts
        # The waste that is due soonest can always be spared, so the period's volume is found.
        for cut in range(self._not_due, len(self._due)):
            if self._left_m3[cut] and self._free[cut] <= period:
                yield [cut]

    def _take(self, cut: int, most_m3: float) -> None:
        is_whole = self._left_m3[cut] <= most_m3 + SLACK_M3
        bank_m3 = self._left_m3[cut] if is_whole else most_m3
        self.taken.append((cut, self._period, bank_m3))
        self._left_m3[cut] -= bank_m3
        for period in range(self._period, self._due[cut]):
            self._spare_m3[period] -= bank_m3
        if self._is_coal[cut]:  # which goes with its dig, and opens no stretch
            return
        bench, across, along = place = self._place[cut]
        if is_whole:
            self._slopes.remove(cut)
            self._left_at[place].remove(cut)
            self._beside.update(self._held.pop((bench, across), ()))
        self._worked.add(place)
        for sideways, ahead in ((0, 0), (-1, 0), (1, 0), (0, 1)):
            self._beside.update(self._left_at.get((bench, across + sideways, along + ahead), ()))

    def _cheapest_extension(self) -> list[int]:
        """Return the cuts of the cheapest extension of a stretch, or none."""
        while self._beside:
            if extension := self._extension_through(cut := self._beside.pop()):
                heapq.heappush(self._ranked, (extension.cost, cut))
        while self._ranked:
            if extension := self._extension_through(heapq.heappop(self._ranked)[1]):
                return extension.cuts
        return []

    def _extension_through(self, cut: int) -> _Extension | None:
        """Return the extension through a cut, or None if it cannot go now or cannot be spared."""
        if not self._left_m3[cut] or self._free[cut] > self._period:
            return None
        spare_m3, due = self._spare_m3[self._period], self._due[cut]
        room_m3 = min(self._spare_m3[self._period : due]) + SLACK_M3
        if min(self._left_m3[cut], spare_m3) > room_m3:
            return None
        if row := self._slopes.in_the_way(cut):
            self._held.setdefault(row, set()).add(cut)
            return None
        (one_side, one_end), (other_side, other_end) = self._side(cut, -1), self._side(cut, 1)
        cuts = [cut, *one_side, *other_side]
        self._beside.difference_update(cuts)  # or a wide face would be walked once for each cut
        bank_m3 = sum(self._left_m3[each] for each in cuts)
        if min(bank_m3, spare_m3) > room_m3:
            return None
        if one_end is None or other_end is None:
            saved = SAVED_BY_A_PART
        else:  # an extension between two stretches also joins them
            saved = 2 if one_end in self._worked and other_end in self._worked else 1
        return _Extension(cuts, bank_m3, bank_m3 * (due - self._period) / saved)

    def _side(self, cut: int, step: int) -> tuple[list[int], Place | None]:
        """Return the cuts to one side that are due with `cut`, and the place beyond the last.

        That place is None if they stop at such a cut which cannot go yet.
        """
        bench, across, along = self._place[cut]
        found: list[int] = []
        while True:
            across += step
            there = self._left_at.get((bench, across, along), ())
            other = next((each for each in there if self._due[each] == self._due[cut]), None)
            if other is None:
                return found, (bench, across, along)
            if self._free[other] > self._period or self._slopes.in_the_way(other):
                return found, None
            found.append(other)
