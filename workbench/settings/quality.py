"""Qualities: their bases and units in the input, and the contract's limits on them."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from workbench.settings.quality_kinds import Kind, kind_by_name
from workbench.settings.section import DescribesBlank, KeysError, Section

COAL_DENSITY = "coal_density"  # the quality in which measured densities are gridded, in t/m³
TOTAL_MOISTURE, INHERENT_MOISTURE = "moisture", "inherent_moisture"
PERCENTAGES = ("ash", TOTAL_MOISTURE, INHERENT_MOISTURE, "sulfur", "sulphur")
MOISTURE_OF = {"as received": TOTAL_MOISTURE, "air dried": INHERENT_MOISTURE}  # dry coal has none
_SPELLINGS = {
    **dict.fromkeys(("asreceived", "ar", "arb"), "as received"),
    **dict.fromkeys(("airdried", "airdry", "ad", "adb"), "air dried"),
    **dict.fromkeys(("dry", "drybasis", "d", "db", "mf", "moisturefree"), "dry"),
}


def _spelt_out(basis: object) -> object:
    return _SPELLINGS.get(re.sub(r"[\W_]", "", str(basis)).casefold(), basis)


def basis_named(text: str) -> str:
    """Return the basis that a text such as "adb" names, spelt out, or "" if it names none."""
    return str(_spelt_out(text)) if _spelt_out(text) in _SPELLINGS.values() else ""


def _as_in_a_contract(basis: object) -> object:
    """Return the basis spelt out, but "db" for every other spelling of dry.

    Only the very word `dry` frees a limit from holding by clean tonnes too.
    """
    return "db" if _spelt_out(basis) == "dry" and basis != "dry" else _spelt_out(basis)


Basis = Annotated[Literal["as received", "air dried", "dry"], BeforeValidator(_spelt_out)]
ContractBasis = Annotated[
    Literal["as received", "air dried", "dry", "db"], BeforeValidator(_as_in_a_contract)
]


class QualityLimit(Section):
    """The least and the most of one quality in a delivery."""

    min: float | None = Field(None, title="At least")
    max: float | None = Field(None, title="At most")
    basis: ContractBasis = Field(
        "as received",
        title="Basis",
        description="The moisture at which the limit is stated. Dry and db both mean dry coal, "
        "but db holds the limit in the mean by clean tonnes as well.",
    )
    unit: Annotated[str | None, DescribesBlank] = Field(
        None, max_length=20, title="Unit", description="A blank is the unit of the data."
    )
    safety_margin: float = Field(
        0.0, ge=0, title="Safety margin", description="Plans stay this far inside the limits."
    )
    risk: Annotated[float | None, DescribesBlank] = Field(
        None,
        gt=0,
        le=0.5,
        title="Greatest risk (0 to 0.5)",
        description="The chance that a delivery truly breaks the limit: 0.1 is one month in ten. "
        "A blank plans to the model's values, whatever the chance.",
    )

    @model_validator(mode="after")
    def _has_a_band(self) -> Self:
        if self.min is not None and self.max is not None:
            if self.min > self.max:
                raise KeysError(f"min ({self.min:g}) is above max ({self.max:g})", "min", "max")
            if self.max - self.min < 2 * self.safety_margin:
                message = "safety_margin leaves nothing between min and max"
                raise KeysError(message, "safety_margin", "min", "max")
        return self

    def sides(self, tightened: bool = True) -> list[tuple[float, int]]:
        """Return each limit with its sign: 1 for a maximum and -1 for a minimum.

        If `tightened`, each is moved inward by the safety margin, as it is planned to.
        """
        safety_margin = self.safety_margin if tightened else 0.0
        return [
            (round(value - sign * safety_margin, 12), sign)
            for value, sign in ((self.max, 1), (self.min, -1))
            if value is not None
        ]


class PerMillionBtu(Section):
    """The most pounds of sulfur dioxide and of ash that a delivery may have in a million Btu."""

    so2_lb: float | None = Field(
        None,
        gt=0,
        title="Most SO₂ (lb)",
        description="Worked out from the delivery's sulfur and its calorific value.",
    )
    ash_lb: float | None = Field(
        None,
        gt=0,
        title="Most ash (lb)",
        description="Worked out from the delivery's ash and its calorific value.",
    )


class Assayed(Section):
    """The kind, the basis and the unit of one quality in the data."""

    basis: Basis | None = Field(
        None,
        title="Basis in the data",
        description="The moisture at which the laboratory reported it. A blank is the contract's.",
    )
    unit: str | None = Field(
        None, max_length=20, title="Unit", description="As in the data, such as % or MJ/kg."
    )
    kind: Kind | None = Field(
        None,
        title="Kind, if its name does not tell",
        description="What the quality is, which decides how it is converted and checked.",
    )


class Assay(Section):
    """How the data gives its qualities. A moisture here stands in for a column of that name."""

    moisture: float | None = Field(
        None,
        ge=0,
        lt=100,
        title="Total moisture (%)",
        description="One value for all coal as received, where the data has no column of it.",
    )
    inherent_moisture: float | None = Field(
        None,
        ge=0,
        lt=100,
        title="Air-dried moisture (%)",
        description="One value for all air-dried samples, where the data has no column of it.",
    )
    quality: dict[str, Assayed] = Field(default_factory=dict, title="Qualities in the data")
    use_density: bool = Field(
        False,
        title="Tonnes follow the measured densities",
        description="A seam that has none keeps its own density.",
    )

    def kind_of(self, quality: str) -> Kind | None:
        """Return the kind that a quality is given here, or else has by its name; or None."""
        stated = self.quality.get(quality)
        return (stated and stated.kind) or kind_by_name(quality)

    @property
    def constants(self) -> dict[str, float]:
        given = {TOTAL_MOISTURE: self.moisture, INHERENT_MOISTURE: self.inherent_moisture}
        return {name: value for name, value in given.items() if value is not None}

    @model_validator(mode="after")
    def _moistures_have_no_basis(self) -> Self:
        for name in MOISTURE_OF.values():
            if name in self.quality and self.quality[name].basis:
                raise ValueError(f"{name} defines a basis, and cannot be given one")
        return self
