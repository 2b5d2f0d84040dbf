"""All the settings of one mine: the content of mine.toml."""

from pydantic import Field

from workbench.settings.deposit import BlocksSource, HolesSource, Losses, Modelling, Seam
from workbench.settings.schedule import Capacity, Contract, Planning, Sequence, Stockpile
from workbench.settings.section import Section
from workbench.settings.waste import Waste


class Settings(Section):
    name: str = Field("Unnamed pit", title="Name")
    made_up: bool = Field(False, title="The data is made up")
    seam: tuple[Seam, ...] = Field(min_length=1, title="Seams, from the top")
    holes: HolesSource | None = None
    blocks: BlocksSource | None = None
    model: Modelling = Modelling()
    losses: Losses = Losses()
    contract: Contract
    stockpile: Stockpile = Stockpile()
    capacity: Capacity = Capacity()
    sequence: Sequence = Sequence()
    waste: Waste = Waste()
    plan: Planning = Planning()

    @property
    def seam_names(self) -> tuple[str, ...]:
        return tuple(seam.name for seam in self.seam)
