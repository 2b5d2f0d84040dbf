"""Keeping a plan as a named baseline, and renaming or removing one."""

from dataclasses import replace

import numpy as np

from workbench.deposit.bases import mass_share
from workbench.errors import InputError
from workbench.study.month_end.month_figures import Baseline, MonthFigures
from workbench.study.project import LONGEST_NAME
from workbench.study.study import Study


def plan_figures(study: Study) -> MonthFigures:
    """Return the figures of the study's plan, as its period table has them."""
    ledger, settings = study.ledger, study.settings
    if ledger is None:
        raise InputError.of("There is no plan yet.", "Plan the mine first.")
    delivery = ledger.delivery
    stripped_m3 = np.full(len(delivery.clean_t), np.nan)
    if waste := study.waste or study.waste_state:
        known_m3 = waste.stripped_m3[1 : len(stripped_m3) + 1]
        stripped_m3[: len(known_m3)] = known_m3
    return MonthFigures(
        ledger.dug_raw_t,
        delivery.clean_t,
        ledger.rejected.clean_t,
        stripped_m3,
        delivery.quality,
        {
            name: delivery.clean_t * mass_share(delivery.quality, settings.basis_of(name))
            for name in delivery.quality
        },
    )


def find_baseline(study: Study, name: str) -> Baseline | None:
    """Return the baseline of that name, whatever its case, or None."""
    key = " ".join(name.split()).casefold()
    return next((kept for kept in study.baselines if kept.name.casefold() == key), None)


def baseline_named(study: Study, name: str) -> Baseline:
    """Return the baseline of that name. Raises InputError if there is none."""
    if (found := find_baseline(study, name)) is None:
        names = ", ".join(f'"{kept.name}"' for kept in study.baselines)
        remedy = f"The baselines are {names}." if names else "Keep a plan as a baseline first."
        raise InputError.of(f'There is no baseline "{name}".', remedy)
    return found


def keep_baseline(study: Study, name: str, overwrite: bool = False) -> Study:
    """Return the study with its plan kept by a name, which must be new unless `overwrite`."""
    old, figures = find_baseline(study, name) if overwrite else None, plan_figures(study)
    assert study.plan is not None
    units = {quality: study.settings.unit_of(quality) for quality in figures.quality}
    name = _checked(study, name, old)
    new = Baseline(name, figures, units, len(study.closed), study.plan.whole_life)
    return _replaced(study, old, new) if old else replace(study, baselines=(*study.baselines, new))


def rename_baseline(study: Study, name: str, new_name: str) -> Study:
    """Return the study with a baseline under a name that no other has."""
    old = baseline_named(study, name)
    return _replaced(study, old, replace(old, name=_checked(study, new_name, old)))


def remove_baseline(study: Study, name: str) -> Study:
    """Return the study without the baseline of that name."""
    old = baseline_named(study, name)
    return replace(study, baselines=tuple(kept for kept in study.baselines if kept is not old))


def _replaced(study: Study, old: Baseline, new: Baseline) -> Study:
    return replace(study, baselines=tuple(new if of is old else of for of in study.baselines))


def _checked(study: Study, name: str, own: Baseline | None) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError.of("This name will not do.", f"Use 1 to {LONGEST_NAME} characters.")
    if (taken := find_baseline(study, name)) is not None and taken is not own:
        remedy = "Choose another name, or replace that baseline."
        raise InputError.of(f'There is already a baseline "{taken.name}".', remedy)
    return name
