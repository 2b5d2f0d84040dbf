"""Pricing the limits with the working areas held."""

from dataclasses import replace

import numpy as np
import pytest

from tests.schedule.test_verify import row_of_blocks, terms
from workbench.progress import SILENT
from workbench.schedule.model.problem import Sales
from workbench.schedule.model.task import Solution, make_task
from workbench.schedule.prices import binding_limits
from workbench.schedule.request import ScheduleRequest


@pytest.mark.parametrize("share", [1.0, np.nextafter(1.0, 2.0)])
def test_the_last_quarter_of_a_block_is_priced_however_its_share_rounds(share):
    """100 t at 30 % ash carry 150 t at 40 %. At a limit 0.1 higher, 250 × 0.1 ÷ 4 t more sell."""
    settings = terms(
        contract={"min_t": 0, "max_t": 1000, "quality": {"ash": {"max": 36}}},
        stockpile={},
        sequence={"max_areas": 1},
    )
    request = ScheduleRequest(row_of_blocks([400, 300], [30, 40]), settings)
    task = make_task(replace(request, start=replace(request.state, left=np.array([0.25, 1.0]))))
    node = np.array([task.network.block.tolist().index(block) for block in (0, 1)])
    sales = Sales.direct(node, np.zeros(2, dtype=np.int64), np.array([share, 0.5]))
    [binding] = binding_limits(task, Solution(task.problem(1), sales), range(1), SILENT)
    assert binding.worth_t == pytest.approx(6.25, abs=0.06)
