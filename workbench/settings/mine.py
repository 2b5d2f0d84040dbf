"""All the settings of one mine: the content of mine.toml."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field

from workbench.settings.adjustment import Adjustment
from workbench.settings.blocks import BlocksSource
from workbench.settings.deposit import LEAST_BLOCK_M, MOST_DENSITY, Losses, Modelling, Seam
from workbench.settings.fleet import Fleet
from workbench.settings.geometry import SurfaceSource
from workbench.settings.gridding import GROUND
from workbench.settings.heat_limits import POLLUTANTS, HeatLimit
from workbench.settings.holes import HolesSource
from workbench.settings.money import Costs, Price
from workbench.settings.piles import Pile
from workbench.settings.plant import Plant
from workbench.settings.proposed import Proposed
from workbench.settings.quality import MOISTURE_OF, TOTAL_MOISTURE, Assay, Assayed
from workbench.settings.quality_kinds import IN_PER_CENT, USUAL_NAMES, Kind, unit_factor, unit_in
from workbench.settings.schedule import Capacity, Contract, Opening, Planning, Sequence, Stockpile
from workbench.settings.section import Section
from workbench.settings.units import Units
from workbench.settings.waste import Waste


class Settings(Section):
    """The whole of mine.toml, with a field for each of its sections."""

    name: str = Field(
        "Unnamed pit", title="Name", description="The title of the window and of the reports."
    )
    made_up: bool = Field(
        False,
        title="The data is made up",
        description="The window and every report then say that they describe no real mine.",
    )
    seam: tuple[Seam, ...] = Field(min_length=1, title="Seams, from the top")
    holes: HolesSource | None = None
    blocks: BlocksSource | None = None
    surface: tuple[SurfaceSource, ...] = Field((), title="Surfaces from maps and grids")
    model: Modelling = Modelling()
    losses: Losses = Losses()
    assay: Assay = Assay()
    adjustment: Adjustment = Adjustment()
    contract: Contract
    price: Price = Price()
    costs: Costs = Costs()
    stockpile: Stockpile = Stockpile()
    pile: tuple[Pile, ...] = Field((), title="Lasting piles")
    plant: Plant | None = Field(None, title="Wash plant")
    opening: Opening = Opening()
    capacity: Capacity = Capacity()
    sequence: Sequence = Sequence()
    waste: Waste = Waste()
    fleet: Fleet = Fleet()
    plan: Planning = Planning()
    units: Units = Units()
    proposed: Proposed = Field(Proposed(), title="Proposed values")

    @property
    def seam_names(self) -> tuple[str, ...]:
        return tuple(seam.name for seam in self.seam)

    @property
    def losses_in_force(self) -> Losses:
        """The losses, without the two of the plant where [plant] takes their place."""
        if self.plant is None:
            return self.losses
        return self.losses.model_copy(update={"parting_removed": 0.0, "plant_loss": 0.0})

    def basis_of(self, quality: str) -> str:
        """Return a quality's basis: the contract's or, if the contract lacks it, the data's."""
        if limit := self.contract.quality.get(quality):
            return "dry" if limit.basis == "db" else limit.basis
        return self.assay.quality.get(quality, Assayed()).basis or "as received"

    def unit_of(self, quality: str) -> str:
        """Return a quality's unit and any basis but as received, as in "MJ/kg, dry", or else ""."""
        unit = self.contract_unit(quality)
        basis = self.basis_of(quality)
        return ", ".join(filter(None, [unit, "" if basis == "as received" else basis]))

    def data_unit(self, quality: str) -> str:
        """Return the unit of a quality in the data: its own, or else its limit's, or else ""."""
        limit = self.contract.quality.get(quality)
        return self.assay.quality.get(quality, Assayed()).unit or (limit and limit.unit) or ""

    def contract_unit(self, quality: str) -> str:
        """Return the unit of a quality in the contract and the blocks, or "" if it is not known."""
        limit, kind = self.contract.quality.get(quality), self.assay.kind_of(quality)
        unit = (limit and limit.unit) or self.data_unit(quality)
        return unit or ("%" if kind in IN_PER_CENT and "%" not in quality else "")

    @property
    def unit_factors(self) -> dict[str, float]:
        """The factor from the data's unit to the contract's, for each quality where they differ."""
        factors = {
            name: unit_factor(self.data_unit(name), limit.unit)
            for name, limit in self.contract.quality.items()
            if limit.unit
        }
        return {name: factor for name, factor in factors.items() if factor and factor != 1}

    def quality_of(self, kind: Kind) -> str:
        """Return the first quality of a kind that the settings name, or else its usual name."""
        named = [*self.contract.quality, *self.assay.quality, *filter(None, [self.price.quality])]
        return next((q for q in named if self.assay.kind_of(q) == kind), USUAL_NAMES[kind][0])

    @property
    def heat_limits(self) -> list[HeatLimit]:
        """The contract's limits per million Btu, each with the qualities that it is judged by."""
        limits = []
        for key, most_lb in self.contract.per_million_btu:
            if most_lb is not None:
                names = self.quality_of(POLLUTANTS[key].kind), self.quality_of("heat")
                units = [unit_in(self.contract_unit(name) or name) for name in names]
                limits.append(HeatLimit(key, most_lb, *names, *units))
        return limits

    @property
    def limited_qualities(self) -> list[str]:
        """The qualities that the contract names, and those that its limits by heat divide."""
        by_heat = [name for limit in self.heat_limits for name in (limit.quality, limit.heat)]
        return list(dict.fromkeys([*self.contract.quality, *by_heat]))

    @property
    def conversions(self) -> dict[str, tuple[str, str]]:
        """The data's basis and the contract's, for each quality where they differ."""
        return {
            name: (given.basis, self.basis_of(name))
            for name, given in self.assay.quality.items()
            if given.basis not in (None, self.basis_of(name))
        }

    def needed_qualities(self, converting: bool = True) -> list[str]:
        """Return the qualities that coal must have.

        On the contract's basis it needs no `converting`.
        """
        names = [*self.contract.quality, *filter(None, [self.price.quality])]
        for limit in self.heat_limits:
            bases = self.basis_of(limit.quality), self.basis_of(limit.heat)
            names += [limit.quality, limit.heat]
            if len(set(bases)) > 1:
                names += [MOISTURE_OF[basis] for basis in bases if basis in MOISTURE_OF]
                names.append(TOTAL_MOISTURE)
        names += [TOTAL_MOISTURE for name in tuple(names) if self.basis_of(name) == "dry"]
        if converting:
            for pair in self.conversions.values():
                names += [MOISTURE_OF[basis] for basis in pair if basis in MOISTURE_OF]
            names += self.conversions
        return [name for name in dict.fromkeys(names) if name not in self.assay.constants]


Conflict = tuple[tuple[str | int, ...], str, str]  # the key, what is wrong, the remedy


def conflicts(content: Mapping[str, Any]) -> Iterator[Conflict]:
    """Yield the errors that span several keys, in settings that may not be valid otherwise."""
    if "holes" in content and "blocks" in content:
        yield ("blocks",), "Both [holes] and [blocks] are given.", "Keep one of them."
    if "holes" not in content and "blocks" not in content and not content.get("surface"):
        remedy = 'Add [holes], [blocks] or [[surface]], with file = "...".'
        yield ("holes",), "No data is named.", remedy
    if _at(content, "plan", "objective") == "margin" and not _at(content, "price", "per_t"):
        yield ("plan", "objective"), "A margin needs a price.", "Give per_t under [price]."
    is_modelled = "holes" in content or (content.get("surface") and "blocks" not in content)
    seams, names = content.get("seam"), []
    for index, seam in enumerate(seams if isinstance(seams, list) else []):
        if not isinstance(seam, dict):
            continue
        if "name" in seam and str(seam["name"]) in names:
            yield ("seam", index, "name"), "Two seams have this name.", "Rename one."
        names.append(str(seam.get("name")))
        if is_modelled and "density" not in seam:
            yield ("seam", index, "density"), "This is missing.", "Give the coal's, in t/m³."
        yield from _too_dense(("seam", index, "density"), seam.get("density"))
        if seam.get("parting_m") and seam.get("parting_share"):
            message = "Both parting_m and parting_share are given."
            yield ("seam", index, "parting_share"), message, "Keep one of them."
    yield from _surface_conflicts(content, names)
    yield from _too_dense(("losses", "parting_density"), _at(content, "losses", "parting_density"))
    yield from _too_fine(_at(content, "model", "block_m") if is_modelled else None)


def _at(content: Mapping[str, Any], section: str, key: str) -> object:
    keys = content.get(section)
    return keys.get(key) if isinstance(keys, dict) else None


def _too_dense(key: tuple[str | int, ...], density: object) -> Iterator[Conflict]:
    if isinstance(density, int | float) and density > MOST_DENSITY:
        remedy = "Give it in t/m³: 1,500 kg/m³ and 93.6 lb/ft³ are both 1.5."
        yield key, f"No coal or parting has a density of {density} t/m³.", remedy


def _too_fine(block_m: object) -> Iterator[Conflict]:
    sides_m = block_m[:2] if isinstance(block_m, list | tuple) else ()
    if any(isinstance(side_m, int | float) and 0 < side_m < LEAST_BLOCK_M for side_m in sides_m):
        message = f"A block must be at least {LEAST_BLOCK_M:g} m long and wide."
        remedy = "Its size is probably mistyped: it is in metres, such as [32, 32, 10]."
        yield ("model", "block_m"), message, remedy


def _surface_conflicts(content: Mapping[str, Any], seams: list[str]) -> Iterator[Conflict]:
    surfaces = content.get("surface")
    if surfaces and "blocks" in content:
        yield ("surface",), "A block model takes no surfaces.", "Remove [[surface]] or [blocks]."
    for index, surface in enumerate(surfaces if isinstance(surfaces, list) else []):
        if not isinstance(surface, dict):
            continue
        key, seam = ("surface", index, "seam"), surface.get("seam")
        if str(surface.get("part", GROUND)).strip().casefold() == GROUND:
            if seam is not None:
                yield key, "The ground has no seam.", 'Remove it, or give a part such as "roof".'
        elif seam is None:
            yield key, "This is missing.", "Name the seam that the surface belongs to."
        elif seams and str(seam) not in seams:
            yield key, f"There is no seam '{seam}'.", f"The seams are {', '.join(seams)}."
