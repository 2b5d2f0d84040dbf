import numpy as np
import pytest

from workbench.gui.theme import DARK, DELIVERED, LIGHT, REJECTED
from workbench.gui.widgets.period_chart import PeriodChart


def crowded(chart, periods):
    values = np.linspace(1, 4, periods)
    chart.begin(DARK, "Crowded", "Areas", range(1, periods + 1))
    chart.add_bars("Up", values, DELIVERED)
    chart.hang_bars("Down", values, REJECTED)
    chart.add_limit("Least", 2)
    chart.add_limit("Most", 3)
    chart.count_in_whole_numbers()
    chart.finish(accepted=3, closed=1)


def sparse(chart, periods):
    chart.begin(LIGHT, "Sparse", "Tonnes", range(1, periods + 1))
    chart.add_bars("Up", np.linspace(30, -20, periods), DELIVERED)
    chart.add_limit("Most", 25, DARK.ink)
    chart.finish()


@pytest.mark.parametrize(("before", "after"), [(9, 6), (90, 80), (90, 6)])
def test_a_chart_that_is_drawn_again_looks_like_a_new_one(qtbot, before, after):
    def picture(*drawings):
        chart = PeriodChart()
        qtbot.addWidget(chart)
        chart.setFixedSize(400, 200)
        for draw, periods in drawings:
            draw(chart, periods)
            chart.grab()
        return chart.grab().toImage()

    assert picture((crowded, before), (sparse, after)) == picture((sparse, after))
