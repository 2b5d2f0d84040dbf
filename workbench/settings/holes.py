"""Where the drill holes are, and how their tables are to be read."""

from pydantic import Field

from workbench.settings.section import Section


class HolesSource(Section):
    file: str = Field(title="Drill hole file")
