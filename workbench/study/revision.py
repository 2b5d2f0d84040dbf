"""Giving a study other settings or newer data, and keeping all of its decisions that still hold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbench.deposit.block_model.opening import stock_conflicts
from workbench.deposit.blocks import Blocks
from workbench.deposit.geology.evidence import quality_names
from workbench.errors import InputError, Problem
from workbench.progress import SILENT, Progress
from workbench.settings.mine import Settings
from workbench.settings.pile_conflicts import pile_conflicts
from workbench.settings.plant_conflicts import plant_conflicts
from workbench.settings.quality import TOTAL_MOISTURE
from workbench.settings.quality_conflicts import quality_conflicts, relabelled
from workbench.settings.section import key_name
from workbench.study.model_errors import unknowable_risks
from workbench.study.pile_changes import only_names_differ, renamed_in
from workbench.study.schedule_limits import schedule_size_errors
from workbench.study.steps import model_mine
from workbench.study.study import Mine, Study

# These shape no plan, but for the fleet's extra pre-production.
NOT_OF_THE_PLAN = {"name", "made_up", "proposed", "fleet"}
# Any other key is taken to shape the model, so that a new one cannot leave it out of date.
NOT_OF_THE_MODEL = {
    **dict.fromkeys(
        [*NOT_OF_THE_PLAN, "stockpile", "pile", "capacity", "sequence", "plan", "price", "costs"],
        True,
    ),
    "contract": {"min_t", "max_t", "quality", "per_million_btu"},
    "plant": {"discard_density"},
    "opening": {"stock_raw_t", "stock_clean_t", "quality"},
}


@dataclass(frozen=True, eq=False)
class Revision:
    """What new settings would do. Nothing changes until `study` takes the old one's place."""

    study: Study
    outdated: tuple[int, ...] = ()  # the accepted periods that held, and are now flagged
    reasons: tuple[str, ...] = ()  # why the first of them no longer holds
    needs_planning: bool = True


def revise(study: Study, settings: Settings, progress: Progress = SILENT) -> Revision:
    """Work out what other settings would do. Raises InputError if they do not fit the data.

    The forecast is set aside, and the run in hand becomes unsolved.
    """
    if problems := list(misfits(study, settings)):
        raise InputError(problems)
    mine = replace(study.mine, settings=settings)
    piles = study.settings.pile, settings.pile
    if _plan_settings(settings) == _plan_settings(study.settings) and only_names_differ(*piles):
        closed = renamed_in(study.closed, *piles) if piles[0] != piles[1] else study.closed
        return Revision(replace(study, mine=mine, closed=closed), needs_planning=False)
    if _model_settings(settings) == _model_settings(study.settings):
        return _revision(study, Study(mine, study.model))
    fresh = model_mine(mine, progress)
    if problems := _new_size_errors(study, fresh.blocks, settings):
        raise InputError(problems)
    return _revision(study, fresh)


def _revision(study: Study, fresh: Study) -> Revision:
    from workbench.study.carrying import carried_over

    revised, known = carried_over(study, fresh), {flag.period for flag in study.flags}
    _ = revised.errors, revised.risks  # slow for a new model, so not left to the window's thread
    new = [flag for flag in revised.flags if flag.period not in known]
    return Revision(revised, tuple(flag.period for flag in new), new[0].reasons if new else ())


def misfits(study: Study, settings: Settings) -> Iterator[Problem]:
    """Yield each way in which settings that are valid by themselves do not fit the data."""
    if settings.seam_names != study.settings.seam_names:
        remedy = "Change them in mine.toml and the data files, and open it again."
        yield Problem("The seams' names come from the data.", remedy, column="seam")
    source = study.mine.source
    as_read = source.quality if isinstance(source, Blocks) else source.holes.quality
    for place, message, remedy in (
        *stock_conflicts(settings, study.blocks.quality),
        *pile_conflicts(settings, study.blocks.quality),
        *quality_conflicts(settings),
        *plant_conflicts(settings, study.blocks.quality),
        *relabelled(study.settings, settings, as_read),
    ):
        yield Problem(message, remedy, column=key_name(place))
    read = source.quality if isinstance(source, Blocks) else quality_names(source)
    for name in settings.needed_qualities():
        if name not in read or name not in study.blocks.quality:
            yield _lacking(name, settings)
    if _model_settings(settings) == _model_settings(study.settings):  # else the new model is judged
        yield from _new_size_errors(study, study.blocks, settings)
        yield from unknowable_risks(source, settings, study.model)


def _new_size_errors(study: Study, blocks: Blocks, settings: Settings) -> list[Problem]:
    """Return the limits on the schedule that a change passes. Older ones can be mended in turn."""
    older = set(schedule_size_errors(study.blocks, study.settings))
    return [error for error in schedule_size_errors(blocks, settings) if error not in older]


def _lacking(name: str, settings: Settings) -> Problem:
    message = f"The data has no {name}."
    if name in settings.contract.quality:
        return Problem(message, "Remove this limit.", column=f"contract.quality.{name}")
    if name == settings.price.quality:
        return Problem(message, "Name one of its qualities.", column="price.quality")
    for limit in settings.heat_limits:
        if name in (limit.quality, limit.heat):
            return Problem(message, "Remove this limit.", column=".".join(limit.path))
    dry = [limited for limited in settings.contract.quality if settings.basis_of(limited) == "dry"]
    if name == TOTAL_MOISTURE and dry:
        message = "A dry basis needs moisture, which the data lacks."
        remedy = "Choose another basis, or give a moisture under Assay."
        return Problem(message, remedy, column=f"contract.quality.{dry[0]}.basis")
    return Problem(message, "Give it here, or choose other bases.", column=f"assay.{name}")


def _plan_settings(settings: Settings) -> object:
    """Return all that shapes the plan but for the piles, whose names do not."""
    others = settings.model_dump(exclude=NOT_OF_THE_PLAN | {"pile"})
    return others, settings.fleet.extra_preproduction_m3


def _model_settings(settings: Settings) -> object:
    limits = settings.contract.quality.items()
    bases = {name: limit.basis for name, limit in limits if limit.basis != "as received"}
    return settings.model_dump(exclude=NOT_OF_THE_MODEL), bases, settings.unit_factors  # type: ignore[arg-type]


def with_new_data(study: Study, mine: Mine, progress: Progress = SILENT) -> Revision:
    """Work out what newer data would do, as `revise` does. Raises InputError if it has no model."""
    fresh = model_mine(mine, progress)
    if mine.frame_lines != study.mine.frame_lines:  # the new file's frames rule
        study = replace(study, frames=None)
    return _revision(study, fresh)
