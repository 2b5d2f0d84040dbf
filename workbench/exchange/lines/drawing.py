"""What a file of lines and points holds, whatever its format, in the file's own units."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.errors import Problem, warning
from workbench.exchange.input_file import CUT_DOWN, refusal
from workbench.exchange.tables.table import name_key
from workbench.settings.geometry import MapUnit

MAX_VERTICES = 2_000_000

# "rows" are those of a table, which may be a ring, a trace or loose points.
Kind = Literal["line", "points", "mesh", "rows"]


@dataclass(frozen=True, eq=False)
class Feature:
    """One line, set of points or mesh of a file, with its attributes."""

    kind: Kind
    vertices: Floats  # [vertex, (x, y, z)]; z is NaN where the file has none
    attributes: Mapping[str, str] = field(default_factory=dict)  # with `layer` or `string`
    marked_closed: bool = False
    rows: Sequence[int] = ()  # the line of the file that each vertex is on, where known
    faces: Sequence[Sequence[int]] | Ints = ()  # of a mesh: the vertices round each, in order

    @property
    def xy(self) -> Floats:
        return self.vertices[:, :2]

    @property
    def closed(self) -> bool:
        return len(self.xy) > 2 and (self.marked_closed or bool((self.xy[0] == self.xy[-1]).all()))

    @property
    def path(self) -> Floats:
        """The vertices, back to the first if the line is closed."""
        returns = self.closed and (self.xy[0] != self.xy[-1]).any()
        return np.vstack([self.vertices, self.vertices[:1]]) if returns else self.vertices

    def attribute(self, name: str) -> str:
        key = name_key(name)
        return next((text for of, text in self.attributes.items() if name_key(of) == key), "")


@dataclass(frozen=True, eq=False)
class Drawing:
    """The features of one file, and what it says of their units."""

    file: str
    features: Sequence[Feature]
    stated_unit: MapUnit | None = None  # a hint, since drawings often state it wrongly
    xy_headed_m: float | None = None  # the unit in a table's heading; x and y are then in metres
    z_headed_m: float | None = None  # likewise, but z is as it is in the file
    hidden: Sequence[Feature] = ()  # on frozen or switched-off layers, and not among the features
    z_heading: str = ""  # of a table's column of values

    @property
    def vertices(self) -> Floats:
        return np.vstack([feature.vertices for feature in self.features])

    @property
    def attributes(self) -> dict[str, Counter[str]]:
        """For each attribute, how many features have each of its values."""
        found: dict[str, Counter[str]] = {}
        for feature in self.features:
            for name, text in feature.attributes.items():
                if text:
                    found.setdefault(name, Counter())[text] += 1
        return found


def xyz(points: Floats | Sequence[Any]) -> Floats:
    """Return points of two or more coordinates as [point, (x, y, z)], with NaN for no z."""
    given = np.array(points, dtype=float, ndmin=2)[:, :3]
    return given if given.shape[1] == 3 else np.insert(given, 2, np.nan, axis=1)


def as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).strip()


def check_vertex_count(path: Path, count: int) -> None:
    if count > MAX_VERTICES:
        raise refusal(path, f"The file has more than {MAX_VERTICES:,} vertices.", CUT_DOWN)


def report_unused(file: str, counts: Counter[str], remedy: str, problems: list[Problem]) -> None:
    """Add one warning that counts each kind of thing that was left out, if anything was."""
    if counts := +counts:
        listing = ", ".join(f"{count:,} × {what}" for what, count in counts.most_common())
        problems.append(warning(f"Not used: {listing}.", remedy, file, kind="shapes not used"))
