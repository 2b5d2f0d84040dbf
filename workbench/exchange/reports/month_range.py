"""The months that a report details: the next twelve, or those that the planner names."""

import re

from workbench.errors import InputError
from workbench.settings.schedule import Planning
from workbench.study.study import Study

DEFAULT_MONTHS = 12  # a budget year
_HOW = "Give FIRST:LAST or one month, as in 13:24, 2028-01:2028-12 or 7."


def report_months(study: Study, asked: str | None = None) -> range:
    """Return the periods to detail, from text such as "13:24", or else the next twelve.

    The next twelve follow the accepted periods. A range is cut off where the plan ends.
    """
    periods = study.plan.periods if study.plan else 0
    if asked is None:
        is_all_accepted = study.accepted >= periods
        first = max(periods - DEFAULT_MONTHS, 0) + 1 if is_all_accepted else study.accepted + 1
        return range(first, min(first + DEFAULT_MONTHS, periods + 1))
    months = parse_months(study.settings.plan, asked)
    if months.start > periods:
        name = study.settings.plan.period_name
        message = f"The plan ends with month {name(periods)}, before month {months.start}."
        raise _refusal(message, "Choose earlier months.")
    return range(months.start, min(months.stop, periods + 1))


def open_months(study: Study, months: range) -> range:
    """Return those of some periods that are not closed, and so are still to be dug."""
    return range(max(months.start, len(study.closed) + 1), months.stop)


def parse_months(planning: Planning, asked: str) -> range:
    """Return the periods that the text names, by number or calendar month, or raise InputError."""
    ends = [_period(planning, end.strip(), asked) for end in asked.split(":", 1)]
    if ends[0] > ends[-1]:
        raise _refusal(f"'{asked}' ends before it starts.", "Give the earlier month first.")
    return range(ends[0], ends[-1] + 1)


def months_in_words(planning: Planning, months: range) -> str:
    """Return a range of periods as "Jan 2027 to Dec 2027" or, without a calendar, by number."""
    ends = dict.fromkeys((months[0], months[-1]))
    if planning.start:
        return " to ".join(planning.month(period) for period in ends)
    return ("months " if len(ends) > 1 else "month ") + " to ".join(map(str, ends))


def _period(planning: Planning, end: str, asked: str) -> int:
    if re.fullmatch(r"[0-9]{1,6}", end):
        period = int(end)
    elif not re.fullmatch(r"[0-9]{4}-(0?[1-9]|1[0-2])", end):
        raise _refusal(f"'{asked}' is not a range of months.", _HOW)
    elif planning.start is None:
        remedy = "Give the months by number, as in 1:12, or set `start` under [plan]."
        raise _refusal(f"The plan has no calendar in which to find {end}.", remedy)
    else:
        period = planning.period_in(*map(int, end.split("-")))
    if period < 1:
        message = f"The plan starts with month {planning.period_name(1)}, after {end}."
        raise _refusal(message, "Choose later months.")
    return period


def _refusal(message: str, remedy: str) -> InputError:
    return InputError.of(message, remedy, column="months")
