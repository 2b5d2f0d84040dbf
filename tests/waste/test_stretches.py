"""Cuts of 100 m³, given as (bench, row, column, free, due), and what each period takes of them."""

import numpy as np
import pytest

from tests.waste.test_layout import SEEDS, random_pit
from workbench.settings.schedule import Sequence
from workbench.waste.cuts import Cuts, queue_up
from workbench.waste.stretches import share_out


def periods(entries, cuts_a_period):
    bench, row, column, free, due = np.array(entries).T
    order = np.lexsort((row, -bench, column - bench, free, due))
    no = np.zeros(len(order), bool)
    at = (values[order] for values in (bench, row, column))
    cuts = Cuts(*at, np.full(len(order), 100.0), free[order], due[order], no, no)
    period, bank_m3 = share_out(cuts, 100.0 * np.array(cuts_a_period), Sequence())
    assert bank_m3 == pytest.approx(100)
    return period[order.argsort()].tolist()


def face(dues, bench=0, column=0):
    return [(bench, row, column, 0, due) for row, due in enumerate(dues)]


def test_a_face_that_falls_due_in_a_chequer_is_stripped_in_two_stretches():
    assert periods(face([1, 2, 1, 2, 1, 2, 1, 2]), [4, 4, 0]) == [0, 0, 0, 0, 1, 1, 1, 1]


def test_a_gap_is_closed_before_a_stretch_is_lengthened():
    assert periods(face([1, 1, 0, 1, 0, 1]), [3, 3])[2:5] == [0, 0, 0]


def test_a_stretch_takes_no_volume_that_a_due_date_needs():
    assert periods(face([0, 2, 2, 1, 1, 1]), [2, 2, 2]) == [0, 2, 2, 0, 1, 1]


def test_a_stretch_stops_at_waste_that_is_not_free():
    entries = [(0, 0, 0, 0, 0), (0, 1, 0, 1, 1), (0, 2, 0, 0, 1)]
    assert periods(entries, [2, 1]) == [0, 1, 0]


def test_a_stretch_does_not_undercut_the_bench_above():
    above = [(1, 2, 1, 0, 1)]  # which covers rows 1 to 3
    assert periods(face([0, 1]) + above, [2, 1]) == [0, 1, 0]


def test_a_stretch_digs_no_slot_ahead_of_the_face():
    ahead, beside, apart = (0, 0, 1, 0, 1), (0, 1, 0, 1, 1), (0, 5, 0, 0, 1)
    assert periods([(0, 0, 0, 0, 0), ahead, beside, apart], [2, 2]) == [0, 1, 1, 0]


@SEEDS
def test_each_cut_goes_between_its_free_and_its_due_period(seed):
    waste, advance, settings = random_pit(seed)
    _, cuts = queue_up(advance, settings.sequence.setback)
    period, bank_m3 = share_out(cuts, waste.stripped_m3, settings.sequence)
    cut = np.searchsorted(cuts.bank_m3.cumsum(), bank_m3.cumsum() - bank_m3 / 2)
    assert ((cuts.free[cut] <= period) & (period <= cuts.due[cut])).all()
    by_period_m3 = np.bincount(period, bank_m3, len(waste.stripped_m3))
    assert by_period_m3 == pytest.approx(waste.stripped_m3, abs=0.2)


def test_a_new_stretch_opens_on_the_highest_bench_that_can_spare_it():
    low, high = [(0, 0, 0, 0, 1), (0, 9, 0, 0, 1)], [(1, row, 0, 0, 2) for row in (4, 5)]
    assert periods(low + high, [2, 2, 0]) == [1, 1, 0, 0]
    assert periods(low + high, [2, 0, 2]) == [0, 0, 2, 2]
