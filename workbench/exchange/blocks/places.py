"""The rows, columns and benches of a table that numbers or labels them, as by pit and strip."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.exchange.tables.numerals import is_unknown, readings
from workbench.exchange.tables.table import MAX_INDEX, InputTable, name_key

_LAST_NUMBER = re.compile(r"(?:^|[^\d.,])((?<!\w)-)?(\d{1,9})(?:[.,]0+)?$")


@dataclass(frozen=True, eq=False)
class Places:
    """Where each row of a table lies. A number is 0 where the row is in error."""

    row: Ints
    column: Ints
    bench: Ints
    centre: Mapping[str, Floats] = field(default_factory=dict)  # x and y of its block, in metres
    step_m: tuple[float, float] = (np.nan, np.nan)  # between centroids, along and across

    def where(self, chosen: Bools) -> "Places":
        """Return the places of the chosen rows."""
        centre = {name: values[chosen] for name, values in self.centre.items()}
        return Places(self.row[chosen], self.column[chosen], self.bench[chosen], centre)


def labelled_places(table: InputTable, pits: Sequence[str]) -> Places:
    """Return the places from labels such as 7, S07 or C. Several pits are laid end to end."""
    pit = [name_key(cell) for cell in table.column("pit")]
    column = numbered_labels(table, "column", pit)
    row = numbered_labels(table, "row", list(zip(pit, column.tolist(), strict=True)))
    if "bench" in table:
        bench = numbered_labels(table, "bench", pit)
    else:
        bench = np.ones(len(table), dtype=np.int64)
        message = "There are no benches, so the seams of a place are dug in the order listed."
        table.note("", message, kind="place")
    order = list(dict.fromkeys([*map(name_key, pits), *pit]))
    in_pits = [at for key in order if (at := np.array(pit) == key).any()]
    if len(in_pits) > 1:
        last, spans = 0, []
        for at in in_pits:
            column[at] += max(last + 1 - column[at].min(), 0)
            last = int(column[at].max())
            name = table.column("pit")[int(at.argmax())]
            spans.append(f"{name} as columns {column[at].min()} to {last}")
        message = f"The pits are mined one after the other: {', '.join(spans)}."
        if pits:
            table.note("pit", message, kind="place")
        else:
            remedy = "Choose the pits and their order with pits under [blocks]."
            table.warn(None, "pit", message, remedy, "several pits")
    return Places(row, column, bench)


def numbered_labels(table: InputTable, column: str, groups: Sequence[object]) -> Ints:
    """Return a number from 1 for each label: the one that ends it, or else its rank.

    The labels' own numbers serve only if they tell apart the labels within each of the `groups`.
    """
    cells = table.texts(column).tolist()
    labels = sorted(set(cells) - {""}, key=_natural_order)
    if not labels:
        return np.zeros(len(table), dtype=np.int64)
    is_plain = np.array([bool(readings(cell)) for cell in cells])
    strays = [cell != "" and is_unknown(cell) for cell in cells]
    if 2 * is_plain.sum() > len(cells):
        strays = [cell != "" and not cell[0].isdigit() for cell in cells] & ~is_plain
    message, remedy = "'{}' is no number or label like the others.", "Correct it."
    table.refuse(np.array(strays), column, message, remedy, cells)
    ends = {label: _LAST_NUMBER.search(label) for label in labels}
    number_of = {label: int((end[1] or "") + end[2]) for label, end in ends.items() if end}
    used = {(group, cell) for group, cell in zip(groups, cells, strict=True) if cell}
    spelt = {(group, str(_natural_order(cell))) for group, cell in used}
    if all(ends.values()) and len({(group, number_of[cell]) for group, cell in used}) == len(spelt):
        numbers = np.array(list(number_of.values()))
        # Levels such as 120, 130 and 140 are one step apart, but strips 3 and 5 are two.
        step = int(np.gcd.reduce(numbers - numbers.min())) or 1
        step = step if step > 2 or column == "bench" else 1
        if step > 1 or numbers.min() < 1 or numbers.max() > MAX_INDEX:
            numbers = (numbers - numbers.min()) // step + 1
    else:
        numbers = np.arange(len(labels)) + 1
    if numbers.max() > MAX_INDEX:
        numbers = np.unique(numbers, return_inverse=True)[1] + 1
    number_of = dict(zip(labels, numbers.tolist(), strict=True))
    if any(label != str(number) for label, number in number_of.items()):
        first, last = (
            f"'{labels[at]}' is {numbers[at]}" for at in (numbers.argmin(), numbers.argmax())
        )
        table.note(column, f"Its labels were numbered in order: {first}, and {last}.", kind="place")
    return np.array([number_of.get(cell, 0) for cell in cells], dtype=np.int64)


def _natural_order(label: str) -> list[tuple[float, str]]:
    """Return a key by which S2 comes before S10, 7.5 before 10, and Z before AA."""
    parts = re.findall(r"(\d{1,15}(?:\.\d+)?)|(\D+)", label.casefold())
    if label.isalpha() and len(label) <= 2:
        return [(len(label), label.casefold())]
    sign = -1 if label.startswith("-") else 1
    return [(sign * float(number or 0), text) for number, text in parts if text != "-"]
