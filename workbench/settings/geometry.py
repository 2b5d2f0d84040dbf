"""Where lines and surfaces are, and how their files are to be read."""

from pydantic import Field

from workbench.settings.section import Section

Lines = str


class SurfaceSource(Section):
    file: str = Field(title="File")
    part: str = Field("ground", title="Ground, roof, floor, thickness or a quality")
    seam: str | None = Field(None, title="Seam")
