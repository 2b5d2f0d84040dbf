"""The settings that a sweep can vary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from workbench.errors import InputError, Problem
from workbench.rounding import round_step
from workbench.settings.heat_limits import LB_PER_MMBTU
from workbench.settings.mine import Settings
from workbench.settings.piles import Pile
from workbench.settings.section import in_period
from workbench.study.study import Study

AZIMUTH, STOCKPILE, LEAD, AREAS = "azimuth", "stockpile", "lead", "areas"
PLANT, EP, RISK = "plant", "ep", "risk"
PILE = "pile"
NEW_PILE = "Poor coal"  # the name of the one that a sweep gives a mine with none
LIMIT_STEPS = 30  # a proposed step is about a thirtieth of the limit, so three are a tenth


@dataclass(frozen=True)
class SweepVariable:
    """A setting that a sweep can vary."""

    key: str  # as the command line names it
    name: str
    unit: str
    path: tuple[str | int, ...]  # in the settings
    usual: tuple[float, float, float]  # the first value, the last and the step to propose

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def shapes_model(self) -> bool:
        """Whether each value has blocks of its own. Their fractions carry the vessel's Ep."""
        return self.key in (AZIMUTH, EP)

    def point_name(self, value: float) -> str:
        degrees = "°" if self.key == AZIMUTH else ""
        return f"{self.name} {value:,.10g}{degrees}"

    def value_in(self, settings: Settings) -> float | None:
        """Return the setting's value, or None if it is not set or changes from period to period."""
        value: Any = self._content(settings)
        for key in self.path:
            value = value[key]
        return float(value) if isinstance(value, int | float) else None

    def _content(self, settings: Settings) -> Any:
        content = settings.model_dump()
        if self.path[0] == PILE and not settings.pile:
            content[PILE] = [Pile(name=NEW_PILE, max_t=0).model_dump()]
        return content

    def set_in(self, settings: Settings, value: float) -> Settings:
        """Return the settings with this value, or raise ValidationError.

        A least stock above the most is lowered to it, and so is all that a pile could not hold.
        """
        content = section = self._content(settings)
        for key in self.path[:-1]:
            section = section[key]
        section[self.path[-1]] = value
        if self.key == STOCKPILE:
            section["min_t"] = np.minimum(section["min_t"], value).tolist()
        if self.path[0] == PILE and value >= 0:
            _fit_pile(section, value)
        return Settings.model_validate(content)


def _fit_pile(pile: dict[str, Any], size_t: float) -> None:
    """Lower the tonnages among a pile's keys that are above this size."""
    for key in ("min_t", "min_reclaim_t"):
        pile[key] = np.minimum(pile[key], size_t).tolist()
    if (opening_t := pile["opening_raw_t"]) > size_t:
        pile["opening_raw_t"] = size_t
        pile["opening_clean_t"] = min(pile["opening_clean_t"] * size_t / opening_t, size_t)


def _pile_sizes(settings: Settings) -> Iterator[SweepVariable]:
    """Yield a variable for each pile's capacity, or for that of a new pile if there is none."""
    month_t = in_period(settings.contract.max_t, 1)
    sizes_t = [float(np.max(pile.max_t)) for pile in settings.pile] or [0.0]
    for number, size_t in enumerate(sizes_t):
        step = round_step((size_t or 2 * month_t) / 4 or 1, "down")
        key, name = PILE, "Pile capacity"
        if len(sizes_t) > 1:
            called = settings.pile[number].name
            key, name = f"{PILE}.{called}", f"Capacity of pile {called}"
        yield SweepVariable(key, name, "raw t", (PILE, number, "max_t"), (0, 6 * step, step))


def variables(study: Study) -> dict[str, SweepVariable]:
    """Return the settings that can be varied in this study, by key."""
    settings, found = study.settings, []
    if study.model.terrain is not None:
        found.append(SweepVariable(AZIMUTH, "Azimuth", "°", ("model", "azimuth"), (0, 330, 30)))
    for name, limit in settings.contract.quality.items():
        for value, sign in limit.sides(tightened=False):
            side, words = ("max", "at most") if sign > 0 else ("min", "at least")
            step = round_step(abs(value) / LIMIT_STEPS or 1, "down")
            usual = value - 3 * step, value + 3 * step, step
            title, path = f"{name} {words}", ("contract", "quality", name, side)
            found.append(
                SweepVariable(f"{name}.{side}", title, settings.unit_of(name), path, usual)
            )
        if limit.sides() and (errors := study.errors) is not None and name in errors.qualities:
            title, path = f"Risk in {name}", ("contract", "quality", name, RISK)
            found.append(SweepVariable(f"{name}.{RISK}", title, "", path, (0.1, 0.5, 0.1)))
    for most in settings.heat_limits:
        step = round_step(most.most_lb / LIMIT_STEPS, "down")
        usual = most.most_lb - 3 * step, most.most_lb + 3 * step, step
        title = f"{most.pollutant} at most"
        found.append(SweepVariable(most.key, title, LB_PER_MMBTU, most.path, usual))
    month_t = in_period(settings.contract.max_t, 1)
    step = round_step(month_t / 10 or 1, "down")
    found += [
        SweepVariable(
            STOCKPILE, "Most stock", "raw t", ("stockpile", "max_t"), (0, 5 * step, step)
        ),
        SweepVariable(LEAD, "Lead", "columns", ("sequence", "max_lead"), (0, 5, 1)),
    ]
    if settings.plant is not None:
        step = round_step(month_t / 4 or 1, "down")
        feeds = 2 * step, 7 * step, step
        found.append(
            SweepVariable(PLANT, "Plant capacity", "raw t", ("capacity", "plant_t"), feeds)
        )
    if study.blocks.washability is not None:
        found.append(SweepVariable(EP, "Ep", "", ("plant", "ep"), (0, 0.1, 0.02)))
    if settings.plan.method != "thesis":  # which cannot keep the cap
        cap = ("sequence", "max_areas")
        found.append(SweepVariable(AREAS, "Most working areas", "", cap, (1, 6, 1)))
    found += _pile_sizes(settings)
    return {variable.key: variable for variable in found}


def variable_named(study: Study, key: str) -> SweepVariable:
    """Return the variable with this key. A quality with one limit needs no `.max` or `.min`.

    Where one quality alone has a risk, `risk` needs no quality.
    """
    known, key = variables(study), AREAS if key == "max_areas" else key
    risks = [name for name in known if known[name].path[-1] == RISK] if key == RISK else []
    for spellings in ([key], [f"{key}.max", f"{key}.min"], risks):
        wanted = [spelling.casefold() for spelling in spellings]
        if len(found := [name for name in known if name.casefold() in wanted]) == 1:
            return known[found[0]]
    message = f'A sweep cannot vary "{key}".'
    if key == AZIMUTH:
        message = "A model read from [blocks] cannot be rebuilt for another azimuth."
    elif key == RISK:
        message = (
            "Name the quality too." if risks else "The errors of no limited quality are known."
        )
    elif key == AREAS:
        message = "The thesis's method cannot keep a cap on working areas."
    raise InputError.of(message, f"Choose one of {', '.join(known)}.")


def check_values(settings: Settings, variable: SweepVariable, values: Sequence[float]) -> None:
    """Raise InputError with a problem for each value that the setting cannot take."""
    problems = []
    for value in values:
        try:
            variable.set_in(settings, value)
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ")
            problems.append(Problem(f"{variable.point_name(value)}: {reason}.", "Leave it out."))
    if problems:
        raise InputError(problems)
