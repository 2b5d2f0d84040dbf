"""Frames that contradict the slopes or the lead, put in the planner's words."""

import numpy as np

from workbench.schedule.explanation import words
from workbench.schedule.explanation.bars import FrameBars
from workbench.schedule.infeasibility import Infeasibility
from workbench.schedule.model.network import FACE
from workbench.schedule.model.task import ScheduleTask
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.sequence import covers


def _refused_by_pile(request: ScheduleRequest) -> Infeasibility:
    block, others = request.refused[0], len(request.refused) - 1
    pile = request.settings.pile[request.in_force.pile[block]]
    name = request.blocks.name[block]
    reason = f"Block {name} is pinned to pile {pile.name}, which does not accept its quality."
    reason += f" The same holds for {others} more." if others else ""
    return Infeasibility(reason, True, blocks=tuple(request.refused.tolist()))


def contradiction(task: ScheduleTask) -> Infeasibility:
    """Name the earliest deadline that cannot be kept, and the block that holds it up."""
    if len(task.request.refused):
        return _refused_by_pile(task.request)
    request, network, bars = task.request, task.network, FrameBars.drawn(task.request)
    blocks, frames = request.blocks, request.in_force
    node = np.flatnonzero(network.block != FACE)
    block = network.block[node]
    first, last = bars.first[bars.of_block[block]], bars.last[bars.of_block[block]]
    late = last < network.first[node]
    due = np.flatnonzero(late)[last[late].argmin()]

    is_other = (np.arange(len(network)) != node[due]).astype(np.int64)
    is_waited_for = network.pulled_earlier(is_other)[node] == 0
    holders = block[is_waited_for & (first == network.first[node[due]])]
    above = covers(blocks, request.settings.sequence, holders, np.full(len(holders), block[due]))
    holder = holders[above][-1] if above.any() else holders[-1]

    def name(one: int) -> str:
        return words.place(blocks, np.flatnonzero(bars.of_block == bars.of_block[one]))

    opens = f"starts in period {(request.frames or frames).first[holder]}"
    if frames.first[holder] > request.horizon.frame_end:
        opens = "is not in the run"
    if last[due] < 0:
        trouble = "is unfinished, and that period is accepted"
    elif holder == block[due]:
        trouble = opens
    elif above.any():
        same_bench = blocks.bench[holder] == blocks.bench[block[due]]
        behind = same_bench and blocks.column[holder] < blocks.column[block[due]]
        trouble = f"lies {'behind' if behind else 'under'} {name(holder)}, which {opens}"
    else:
        trouble = f"would run too far ahead of {name(holder)}, which {opens}"
    period = int(frames.last[block[due]])
    reason = f"{words.capital(name(block[due]))} is due in period {period} but {trouble}."
    if others := len(np.unique(bars.of_block[block[late]])) - 1:
        reason += f" {others} more frame{'s end' if others > 1 else ' ends'} too early."
    marked = np.sort(block[late | (first > network.last[node])])
    return Infeasibility(reason, True, (period,), tuple(marked.tolist()))
