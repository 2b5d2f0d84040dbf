"""The figures by which scenarios are compared, and the settings in which they differ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import BaseModel

from workbench.study.results.accounts import accounts, gap
from workbench.study.results.bound import has_bound
from workbench.study.results.month_risks import open_chances
from workbench.study.study import Study


@dataclass(frozen=True)
class KeyFigures:
    """The totals by which a plan is judged. NaN is a figure that the study does not have."""

    sold_t: float = math.nan
    rejected_t: float = math.nan
    left_on_piles_t: float = math.nan
    periods: float = math.nan
    gap: float = math.nan
    mean_areas: float = math.nan  # working areas of a period
    most_areas: float = math.nan
    loader_moves: float = math.nan  # over the whole plan
    mean_risk: float = math.nan  # of a period that is not closed, by its riskiest limit
    worst_risk: float = math.nan
    margin: float = math.nan
    peak_m3: float = math.nan  # bank, stripped in one period from period 1 on
    pre_production_m3: float = math.nan  # bank
    outside_dump_m3: float = math.nan  # loose


def key_figures(study: Study | None) -> KeyFigures:
    """Return the totals of the study's plan, all NaN without one."""
    if study is None or study.plan is None or study.ledger is None or study.areas is None:
        return KeyFigures()
    plan, ledger, waste = study.plan, study.ledger, study.waste
    figures = {"sold_t": ledger.sold_t, "rejected_t": ledger.rejected_t, "periods": plan.periods}
    figures["mean_areas"] = float(study.areas.count.mean())
    figures["most_areas"] = int(study.areas.count.max())
    figures["loader_moves"] = int(study.areas.loader_moves.sum())
    if len(chances := open_chances(study)):
        figures["mean_risk"], figures["worst_risk"] = float(chances.mean()), float(chances.max())
    if ledger.piles:
        figures["left_on_piles_t"] = ledger.left_on_piles_t
    if has_bound(study):
        figures["gap"] = gap(plan, ledger.sold_t)
    if (waste is not None or not study.model.has_waste) and (money := accounts(study)):
        figures["margin"] = float(money.margin.sum())
    if waste is not None:
        figures["peak_m3"] = float(waste.stripped_m3[1:].max(initial=0))
        figures["pre_production_m3"] = float(waste.stripped_m3[0])
        figures["outside_dump_m3"] = float(waste.outside_dump_m3.sum())
    return KeyFigures(**figures)


def differing_settings(studies: Sequence[Study]) -> list[tuple[str, list[object]]]:
    """Return the title of each setting that differs, with its value in each study, or None."""
    each = [dict(_settings_of(study.settings)) for study in studies]
    keys = dict.fromkeys(key for values in each for key in values)
    rows = [(title, [values.get((path, title)) for values in each]) for path, title in keys]
    return [(title, row) for title, row in rows if any(value != row[0] for value in row)]


def _settings_of(
    section: BaseModel, path: tuple[str, ...] = (), owner: str = ""
) -> Iterator[tuple[tuple[tuple[str, ...], str], object]]:
    """Yield each value by its path and title. `owner` is the seam or quality that it is of."""
    for key, field in type(section).model_fields.items():
        value, place, title = getattr(section, key), (*path, key), field.title or key
        if isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
            value = {f"{key.capitalize()} {getattr(v, 'name', n)}": v for n, v in enumerate(value)}
        if isinstance(value, BaseModel):
            yield from _settings_of(value, place, owner)
        elif isinstance(value, dict):
            for name, entry in value.items():
                if isinstance(entry, BaseModel):
                    yield from _settings_of(entry, (*place, name), f"{owner}{name}: ")
                else:
                    yield ((*place, name), f"{title}: {name}"), entry
        else:
            yield (place, owner + title), value
