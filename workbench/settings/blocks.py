"""Where a block model made elsewhere is, and how it is to be read."""

from pydantic import Field

from workbench.settings.section import Section


class BlocksSource(Section):
    file: str = Field(title="Block model file")
