import pytest

from tests.exchange.reports.test_sheets import one_month
from tests.study.test_weeks import face
from workbench.gui.views.weeks import WeeksView


def test_the_weeks_follow_the_current_period(window, qtbot, block_study):
    session = window.context.session
    view = WeeksView(window.context)
    qtbot.addWidget(view)
    session.start(block_study)
    view.show()

    def shown():
        return {column.name: column for column in view.table.figures.columns}

    for period in (1, 2):
        session.set_focus(period=period)
        qtbot.waitUntil(lambda at=period: bool(shown()) and shown()["period"].values[0] == at)
        delivered_t = block_study.ledger.delivery.raw_t[period - 1]
        assert shown()["feed_raw_t"].values == pytest.approx([delivered_t / 4] * 4, rel=0.05)
        assert "in area" in " ".join(shown()["loader_1_raw_t"].texts)


def test_a_week_over_the_limit_is_marked_and_explained(window, qtbot):
    view = WeeksView(window.context)
    qtbot.addWidget(view)
    window.context.session.start(one_month(face([1], 39) + face([1], 30, 2)))
    view.show()
    qtbot.waitUntil(lambda: bool(view.table.figures.columns))
    (ash,) = (column for column in view.table.figures.columns if column.name == "feed_ash")
    assert [text.startswith("!") for text in ash.texts] == [True, True, False, False]
    assert view.warning.isVisible()
    assert "Blend the product of weeks 1–3" in view.warning.text()
