"""Reading the values of a sweep, from a list of numbers and ranges."""

import math
import re

from workbench.errors import InputError

MOST_POINTS = 100  # each takes a whole plan
_NUMBER = re.compile(r"[-+]?((0|[1-9]\d{0,11})(\.\d*)?|\.\d+)")  # not the 000 of 10,000


def stepped(first: float, last: float, step: float) -> tuple[float, ...]:
    """Return the values from `first` to `last`, which is included if a step falls on it."""
    if step <= 0 or last < first:
        raise _bad_values("The values must rise from the first to the last, by a step above 0.")
    if (steps := (last - first) / step + 1e-9) >= MOST_POINTS:
        raise _bad_values(f"A sweep has at most {MOST_POINTS} points.")
    return tuple(round(first + n * step, 9) + 0.0 for n in range(math.floor(steps) + 1))


def read_values(text: str) -> tuple[float, ...]:
    """Return the rising, distinct values in a list of numbers and FIRST:LAST:STEP ranges."""
    values: set[float] = set()
    for part in re.split(r"[,;\s]+", text.strip()):
        words = part.split(":")
        if len(words) not in (1, 3) or not all(map(_NUMBER.fullmatch, words)):
            raise _bad_values(f'"{part}" in "{text}" is no number and no range.')
        numbers = [float(word) for word in words]
        values.update(stepped(*numbers) if len(numbers) == 3 else numbers)
    if len(values) > MOST_POINTS:
        raise _bad_values(f"A sweep has at most {MOST_POINTS} points.")
    return tuple(sorted(values))


def _bad_values(message: str) -> InputError:
    return InputError.of(message, "For example: 0:330:30, or 34,35.5,37.")
