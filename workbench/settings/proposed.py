"""The values that New project made up, so that they are never mistaken for the planner's own."""

from pydantic import Field

from workbench.settings.section import Section

USUAL_DENSITY = 1.4  # t/m³, of a bituminous coal with some ash


class Proposed(Section):
    """What New project proposed and nobody set. Each is warned of while it is still in force."""

    min_t: float | None = Field(None, title="Proposed least delivery (clean t a month)")
    max_t: float | None = Field(None, title="Proposed most delivery (clean t a month)")
    density_of: tuple[str, ...] = Field((), title="Seams that were given a usual density")
