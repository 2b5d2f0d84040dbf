"""How each variable is estimated between the holes."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, get_args

from pydantic import Field

from workbench.settings.section import DescribesBlank, Section

# The registry of methods. Each is the file of its name in workbench/deposit/gridding/methods/.
Method = Literal[
    "inverse distance",
    "moving average",
    "polygons",
    "linear",
    "kriging",
]
METHODS: tuple[Method, ...] = get_args(Method)
Shape = Literal["spherical", "exponential", "gaussian"]
SHAPES: tuple[Shape, ...] = get_args(Shape)

GROUND, ROOF, THICKNESS = "ground", "roof", "thickness"  # any other variable is a quality
ELEVATIONS = (GROUND, ROOF)
MOST_NEIGHBOURS = 500


class Variogram(Section):
    """A model of how a variable's differences grow with distance. Sills are in its unit squared."""

    shape: Shape = Field(
        "spherical", title="Shape", description="How the curve rises from the nugget to the sill."
    )
    nugget: float = Field(
        0.0,
        ge=0,
        title="Nugget",
        description="The semivariance of two holes side by side, in the variable's unit squared.",
    )
    partial_sill: float = Field(ge=0, title="Partial sill", description="The sill less the nugget.")
    range_m: float = Field(
        gt=0,
        title="Range (m)",
        description="Where a spherical model reaches its sill, and the others 95 % of it.",
    )
    azimuth: float = Field(0.0, title="Direction of that range (° from north)")
    ratio: float = Field(
        1.0,
        ge=0.01,
        le=1,
        title="Range across it (share of the range)",
        description="1 is the same range in all directions.",
    )


class Gridding(Section):
    """The method by which one variable is estimated, in one seam or in all."""

    NOUN: ClassVar[str] = "Gridding"

    variable: str = Field(
        min_length=1, title="Variable", description="ground, roof, thickness or a quality"
    )
    seam: Annotated[str | None, DescribesBlank] = Field(
        None, title="Seam", description="A blank is every seam."
    )
    method: Method = Field(
        title="Method", description="The Model tab compares the methods on your own holes."
    )
    neighbours: Annotated[int | None, DescribesBlank] = Field(
        None,
        ge=1,
        le=MOST_NEIGHBOURS,
        title="Nearest holes used",
        description="A blank leaves it to the method.",
    )
    variogram: Variogram | None = Field(
        None, title="Variogram for kriging and the risk (fitted to the holes if left blank)"
    )


def with_gridding(entries: Sequence[Gridding], new: Gridding) -> tuple[Gridding, ...]:
    """Return the entries with `new` in place of those for the same seam and variable."""
    place = new.seam, new.variable.casefold()
    return *(old for old in entries if (old.seam, old.variable.casefold()) != place), new


def gridding_for(entries: Sequence[Gridding], seam: str | None, variable: str) -> Gridding:
    """Return the entry that applies to a seam's variable, or else the default method.

    An entry for the seam beats one for every seam, and a later entry an earlier one.
    """
    named = [entry for entry in entries if entry.variable.casefold() == variable.casefold()]
    for wanted in (seam, None):
        if found := [entry for entry in named if entry.seam == wanted]:
            return found[-1]
    is_structure = variable in ELEVATIONS
    return Gridding(variable=variable, method="linear" if is_structure else "inverse distance")
