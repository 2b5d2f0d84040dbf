"""Settings of stripping and dumping."""

from pydantic import Field

from workbench.settings.section import Section


class Waste(Section):
    swell: float = Field(1.3, ge=1, title="Swell (loose m³ for each bank m³)")
