"""Where a month's digging did not keep the planner's time frames."""

from workbench.errors import Problem, warning
from workbench.schedule.moves import MOVED
from workbench.study.month_end.what_moved import block_list
from workbench.study.runs.steering import keep_run
from workbench.study.study import Study

KIND = "frame missed"


def missed_frame_warnings(before: Study, recorded: Study, period: int) -> list[Problem]:
    """Return warnings of the blocks that a period left unfinished though due, or dug too soon.

    The frames are those of the study `before` the period was recorded, which lifts the missed ones.
    """
    frames, count = keep_run(before).frames, len(recorded.blocks)
    if frames is None:
        return []
    removed = recorded.digs.removed_by(period, count)
    is_dug = removed - recorded.digs.removed_by(period - 1, count) > MOVED
    name, warnings = recorded.settings.plan.period_name(period), []
    if (is_late := (frames.last == period) & (removed < 1 - MOVED)).any():
        message = (
            f"Month {name} missed the time frame of {block_list(recorded, is_late)}: the coal was "
            "due, and is not finished."
        )
        remedy = "It has no last month now. Pin it again if it is still urgent."
        warnings.append(warning(message, remedy, kind=KIND))
    if (is_early := (frames.first > period) & is_dug).any():
        message = f"Month {name} dug {block_list(recorded, is_early)} before the time frame opened."
        warnings.append(warning(message, "Anything that is left keeps the frame.", kind=KIND))
    return warnings
