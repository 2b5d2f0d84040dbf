"""Checking the tonnes and qualities that are reported of a shipment, a stockpile or a pile."""

from collections.abc import Iterator, Mapping

import numpy as np

from workbench.errors import Problem, warning
from workbench.exchange.coal_columns import quality_name
from workbench.exchange.qualities.plausibility import coal_range
from workbench.exchange.tables.table import name_key, nearest
from workbench.settings.quality_kinds import unit_in
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.study import Study

ROUNDED_T = 0.5  # clean tonnes that pass the raw by less were only rounded
MOST_RESERVES = 2.0  # a heap of more than this many whole mines is a slip
HEAT_ALIKE = 3.0  # the ratio within which heat of no stated unit is in the model's
TITLES = {"shipped": "shipment", "stock": "stock"}


def model_quality(study: Study, written: str) -> str | None:
    """Return the model's name for a quality, however it is spelt, or None if it has no such."""
    for key_of in (str, name_key, quality_name):
        for name in study.blocks.quality:
            if key_of(name) == key_of(written):
                return name
    return None


def possible_range(study: Study, quality: str) -> tuple[float, float]:
    """Return the least and the most that any coal has of a quality, in the contract's unit."""
    settings, values = study.settings, study.blocks.quality[quality]
    kind, unit = settings.assay.kind_of(quality), unit_in(settings.contract_unit(quality))
    if (curves := study.blocks.washability) and quality in curves.quality:
        values = curves.quality[quality][curves.mass > 0]
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if kind == "heat" and not unit:
        return low / HEAT_ALIKE, high * HEAT_ALIKE
    least, most = coal_range(kind, unit) or (0.0 if low >= 0 else -np.inf, np.inf)
    return min(least, low), max(most, high)


def range_remedy(study: Study, quality: str) -> str:
    """Return the remedy for a value beyond `possible_range`."""
    unit = study.settings.unit_of(quality)
    usual = f"{np.nanmedian(study.likely_product.quality[quality]):,.4g} {unit}".strip()
    return f"Check the value and its unit. The model's coal has about {usual}."


def checked_coal(
    study: Study, section: str, coal: MeasuredCoal, problems: list[Problem], pile: str = ""
) -> MeasuredCoal:
    """Return the coal with its qualities under the model's names, and add to `problems`.

    `section` is "shipped", "stock" or such as "pile[1]" with the name of that `pile`. The column of
    each problem is a key of the file of actuals.
    """
    problems += _tonnage_errors(study, section, coal)
    is_empty = coal.clean_t == 0 or coal.raw_t == 0
    quality = _named(study, section, coal.quality, problems)
    if is_empty:  # it has no qualities, and a form may well hold 0 for them
        return MeasuredCoal(coal.clean_t, coal.raw_t)
    for name, value in quality.items():
        least, most = possible_range(study, name)
        if not least <= value <= most:
            message, key = f"No coal has {name} of {value:g}.", f"{section}.quality.{name}"
            problems.append(Problem(message, range_remedy(study, name), column=key))
    if section == "stock" and quality and not coal.has_tonnes:
        message, remedy = "The stock has qualities, but no tonnes.", "Give raw_t or clean_t."
        problems.append(Problem(message, remedy, column=section))
    needed = study.settings.needed_qualities(converting=False)
    if coal.has_tonnes and (lacking := [name for name in needed if name not in quality]):
        used = "the planned mixture" if pile else "the model's value for the month's coal"
        whose = f"Pile {pile}" if pile else f"The {TITLES[section]}"
        message = f"{whose}'s {' and '.join(lacking)} is not given, so {used} is used."
        remedy = f"Add quality = {{ {lacking[0]} = … }} if it was assayed."
        problems.append(warning(message, remedy, column=section, kind="quality not measured"))
    return MeasuredCoal(coal.clean_t, coal.raw_t, quality)


def _tonnage_errors(study: Study, section: str, coal: MeasuredCoal) -> Iterator[Problem]:
    whole_t = float(study.blocks.raw_t.sum()) + study.settings.opening.stock_raw_t
    whole_t += sum(pile.opening_raw_t for pile in study.settings.pile)
    for key, tonnes in (("clean_t", coal.clean_t), ("raw_t", coal.raw_t)):
        if tonnes is not None and not 0 <= tonnes <= MOST_RESERVES * whole_t:
            message = f"{tonnes:,.0f} t is not possible: the whole mine holds {whole_t:,.0f} raw t."
            yield Problem(message, "Give it in tonnes.", column=f"{section}.{key}")
    if coal.clean_t is None or coal.raw_t is None:
        return
    if coal.clean_t > coal.raw_t + ROUNDED_T:
        message = f"{coal.clean_t:,.0f} clean t is more than the {coal.raw_t:,.0f} raw t."
        remedy = "Raw is before the plant, and clean after it. Swap or correct them."
        yield Problem(message, remedy, column=f"{section}.clean_t")
    elif coal.clean_t == 0 and coal.raw_t > ROUNDED_T:
        message = f"{coal.raw_t:,.0f} raw t yield no clean coal."
        remedy = "Correct it, or leave it out to take the model's yield."
        yield Problem(message, remedy, column=f"{section}.clean_t")


def _named(
    study: Study, section: str, given: Mapping[str, float], problems: list[Problem]
) -> dict[str, float]:
    quality: dict[str, float] = {}
    for written, value in given.items():
        name, key = model_quality(study, written), f"{section}.quality.{written}"
        if name is None:
            close = nearest(written, study.blocks.quality)
            remedy = f"The nearest is '{close}'." if close else "Remove it."
            problems.append(Problem(f"The coal has no quality '{written}'.", remedy, column=key))
        elif name in quality:
            problems.append(Problem(f"This gives {name} again.", "Keep one of them.", column=key))
        else:
            quality[name] = value
    return quality
