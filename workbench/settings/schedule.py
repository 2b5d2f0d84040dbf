"""Settings that a coal schedule must keep."""

import re
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from workbench.settings.geometry import SurveySource
from workbench.settings.quality import PerMillionBtu, QualityLimit
from workbench.settings.section import ByPeriod, FromData, KeysError, Section, by_period

Count = Annotated[int, Field(ge=1)]
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Band(Section):
    """Tonnes between a least and a most, each a number or one a period."""

    min_t: ByPeriod
    max_t: ByPeriod

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        count = max(len(end) if isinstance(end, tuple) else 1 for end in (self.min_t, self.max_t))
        crossed = by_period(self.min_t, count) > by_period(self.max_t, count)
        if crossed.any():
            where = f" in month {crossed.argmax() + 1}" if count > 1 else ""
            raise KeysError(f"min_t is above max_t{where}", "min_t", "max_t")
        return self


class Contract(Band):
    """The clean tonnes and the qualities that each period's delivery must keep."""

    min_t: ByPeriod = Field(
        title="Least delivery (clean t a month)",
        description="The customer must get at least this much in every month but the last.",
    )
    max_t: ByPeriod = Field(
        title="Most delivery (clean t a month)",
        description="The customer takes no more than this in a month.",
    )
    quality: dict[str, QualityLimit] = Field(
        default_factory=dict,
        title="Quality limits",
        description="Limits on the blend of each month's delivery, after the plant.",
    )
    per_million_btu: PerMillionBtu = Field(
        PerMillionBtu(),
        title="Limits per million Btu",
        description="Limits on what a delivery carries for its heat, as in US contracts.",
    )


class Stockpile(Band):
    """The least and the most raw tonnes in stock at the end of a period."""

    min_t: ByPeriod = Field(
        0.0,
        title="Least stock (raw t)",
        description="Coal that must be in stock at the end of a month, to be delivered in the "
        "next.",
    )
    max_t: ByPeriod = Field(
        0.0,
        title="Most stock (raw t)",
        description="Room for coal that is dug in one month and delivered in the next. 0 is none.",
    )


class Opening(Section):
    """Where a mine stands that is already under way."""

    stock_raw_t: float = Field(
        0.0,
        ge=0,
        title="Opening stockpile (raw t)",
        description="Coal in stock as month 1 begins. It is delivered in that month.",
    )
    stock_clean_t: float = Field(
        0.0,
        ge=0,
        title="Opening stockpile after the plant (clean t)",
        description="What that stock yields. At 0 it equals the raw tonnes.",
    )
    quality: dict[str, float] = Field(default_factory=dict, title="Its qualities, after the plant")
    mined: Annotated[str | None, FromData] = Field(None, title="File of blocks already mined")
    surface: Annotated[str | SurveySource | None, FromData] = Field(
        None, title="Survey of the pit as month 1 begins"
    )

    @model_validator(mode="after")
    def _has_both_tonnages(self) -> Self:
        """Take a tonnage that is left out, or 0, to equal the other."""
        raw_t, clean_t = self.stock_raw_t, self.stock_clean_t
        if clean_t > raw_t > 0:
            raise KeysError("stock_clean_t is above stock_raw_t", "stock_clean_t", "stock_raw_t")
        vars(self).update(stock_raw_t=raw_t or clean_t, stock_clean_t=clean_t or raw_t)  # frozen
        return self


class Capacity(Section):
    """The most that can be loaded, washed and stripped in a period. None is no limit."""

    coal_t: ByPeriod | None = Field(
        None,
        title="Coal loading (raw t a month)",
        description="The most coal that the loaders can dig for sale: direct, stocked or piled.",
    )
    plant_t: ByPeriod | None = Field(
        None,
        title="Plant feed (raw t a month)",
        description="The most coal that the plant can take: direct, and from the stockpile.",
    )
    waste_m3: ByPeriod | None = Field(
        None,
        title="Stripping (bank m³ a month)",
        description="The most waste that can be dug in a month, as it lies in the ground.",
    )


class Sequence(Section):
    """The shape of the working face, which sets the order in which blocks may be dug."""

    setback: int = Field(
        1,
        ge=0,
        title="Setback of each bench (columns)",
        description="How many columns of blocks a bench must be dug ahead of the bench below it.",
    )
    max_lead: int = Field(
        2,
        ge=0,
        title="Digging ahead of the face (columns)",
        description="How far digging may run ahead of the rearmost unfinished block, after "
        "allowing for the setback of the benches. 0 keeps the face straight; more "
        "gives more coal to blend from.",
    )
    side_walls: bool = Field(
        True,
        title="Slopes also hold sideways",
        description="A block also waits for the higher blocks beside it, not only those in its "
        "row.",
    )
    max_areas: Count | Annotated[tuple[Count, ...], Field(min_length=1)] | None = Field(
        None,
        title="Most working areas (a month)",
        description="The separate places in which coal is dug for sale: about one for each loader.",
    )


class Planning(Section):
    """How many periods are planned, by which method, and to what end."""

    periods: Literal["life"] | Annotated[int, Field(ge=1)] = Field(
        "life",
        title="Months to plan",
        description="A number, or the word life to plan until the coal is gone.",
    )
    method: Literal["recovery", "thesis"] = Field(
        "recovery",
        title="Method",
        description="Recovery searches for the plan that sells the most. Thesis is the 1983 "
        "method, for comparison.",
    )
    effort: int = Field(
        1,
        ge=0,
        le=6,
        title="Search effort",
        description="0 takes the first plan; each step trebles the search.",
    )
    objective: Literal["tonnes", "margin"] = Field(
        "tonnes",
        title="Seek the most",
        description="Tonnes sells all the coal that it can. Margin rejects coal that does not "
        "pay, and needs a price.",
    )
    start: str | None = Field(
        None,
        title="First month (as 2027-01)",
        description="The year and the month. Without it, months are only numbered.",
    )
    frames: Annotated[str | None, FromData] = Field(None, title="Time frame file")

    @field_validator("start", mode="before")
    @classmethod
    def _is_a_month(cls, start: object) -> object:
        text = f"{start:%Y-%m}" if isinstance(start, date) else start
        if text is not None and not re.fullmatch(r"[12]\d{3}-(0[1-9]|1[0-2])", str(text)):
            raise ValueError('This is not a year and a month, such as "2027-01"')
        return text

    def month(self, period: int, in_figures: bool = False) -> str:
        """Return the period's month, as "Mar 2027" or "2027-03", or "" without a calendar."""
        if self.start is None:
            return ""
        year, month = divmod(12 * int(self.start[:4]) + int(self.start[5:]) + period - 2, 12)
        return f"{year}-{month + 1:02}" if in_figures else f"{MONTHS[month]} {year}"

    def period_in(self, year: int, month: int) -> int:
        """Return the period of a month, by the calendar. It is 0 or less before the start."""
        assert self.start is not None
        return 12 * (year - int(self.start[:4])) + month - int(self.start[5:]) + 1

    def year_of(self, period: int) -> range:
        """Return the periods of a period's calendar year or, with no calendar, of its twelve."""
        gone = int(self.start[5:]) - 1 if self.start else 0  # months of the first year before it
        first = period - (period + gone - 1) % 12
        return range(max(first, 1), first + 12)

    def period_name(self, period: int) -> str:
        """Return the period's number and any month, as in "3 (Mar 2027)" or "3"."""
        return f"{period} ({self.month(period)})" if self.start else str(period)
