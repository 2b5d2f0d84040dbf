"""All the settings of one mine: the content of mine.toml."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field

from workbench.settings.deposit import BlocksSource, HolesSource, Losses, Modelling, Seam
from workbench.settings.schedule import Capacity, Contract, Opening, Planning, Sequence, Stockpile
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
    opening: Opening = Opening()
    capacity: Capacity = Capacity()
    sequence: Sequence = Sequence()
    waste: Waste = Waste()
    plan: Planning = Planning()

    @property
    def seam_names(self) -> tuple[str, ...]:
        return tuple(seam.name for seam in self.seam)


Conflict = tuple[tuple[str | int, ...], str, str]  # the key, what is wrong, the remedy


def conflicts(content: Mapping[str, Any]) -> Iterator[Conflict]:
    """Faults that span several keys, in settings that may not be valid otherwise."""
    if "holes" in content and "blocks" in content:
        yield ("blocks",), "Both [holes] and [blocks] are given.", "Keep one of them."
    if "holes" not in content and "blocks" not in content:
        yield ("holes",), "No data is named.", 'Add [holes] or [blocks], with file = "...".'
    seams, names = content.get("seam"), []
    for index, seam in enumerate(seams if isinstance(seams, list) else []):
        if not isinstance(seam, dict):
            continue
        if "name" in seam and str(seam["name"]) in names:
            yield ("seam", index, "name"), "Two seams have this name.", "Rename one."
        names.append(str(seam.get("name")))
        if "holes" in content and "density" not in seam:
            yield ("seam", index, "density"), "This is missing.", "Give the coal's, in t/m³."
        if seam.get("parting_m") and seam.get("parting_share"):
            message = "Both parting_m and parting_share are given."
            yield ("seam", index, "parting_share"), message, "Keep one of them."
