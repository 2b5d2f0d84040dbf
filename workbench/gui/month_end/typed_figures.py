"""A measured figure as the planner types it."""

import math
import re

from PySide6.QtCore import QLocale

from workbench.errors import InputError
from workbench.gui.forms.typed_values import from_text

_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def typed_figure(text: str, title: str, may_be_negative: bool = False) -> float | None:
    """Return the number, or None for a blank. Raises InputError, which names the `title`."""
    text = text.strip()
    if QLocale().decimalPoint() == "." and _GROUPED.fullmatch(text):
        text = text.replace(",", "")  # as the planned figure beside it is written
    try:
        value = from_text(text, float)
    except ValueError as error:
        raise InputError.of(f"{title}: {error}", "") from None
    if value is None:
        return None
    if not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError.of(f"{title}: '{text}' is not a number.", "Type it without its unit.")
    if value < 0 and not may_be_negative:
        raise InputError.of(f"{title}: {text} is less than nothing.", "Correct it.")
    return float(value)
