"""Giving a study other settings or newer data, and keeping all of its decisions that still hold."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Ints
from workbench.deposit.block_model.opening import stock_conflicts
from workbench.deposit.blocks import Blocks
from workbench.deposit.geology.evidence import quality_names
from workbench.errors import InputError, Problem
from workbench.progress import SILENT, Progress
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NEVER, Frames
from workbench.schedule.plan import Plan
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.settings.quality import TOTAL_MOISTURE
from workbench.settings.quality_conflicts import quality_conflicts, relabelled
from workbench.study.kept_plan import KeptPlan
from workbench.study.runs.coal_in_reach import in_run
from workbench.study.runs.steering import edit_run
from workbench.study.schedule_limits import schedule_size_errors
from workbench.study.steps import model_mine
from workbench.study.study import Mine, Study

NOT_OF_THE_PLAN = {
    "name",
    "made_up",
    "proposed",
    "fleet",
}  # but for the fleet's extra pre-production
# Any other key is taken to shape the model, so that a new one cannot leave it out of date.
NOT_OF_THE_MODEL = {
    **dict.fromkeys(
        [*NOT_OF_THE_PLAN, "stockpile", "capacity", "sequence", "plan", "price", "costs"], True
    ),
    "contract": {"min_t", "max_t", "quality", "per_million_btu"},
    "opening": {"stock_raw_t", "stock_clean_t", "quality"},
}


@dataclass(frozen=True, eq=False)
class Revision:
    """What new settings would do. Nothing changes until `study` takes the old one's place."""

    study: Study
    outdated: range = range(0)  # the accepted periods that are taken back
    reasons: tuple[str, ...] = ()  # why the first of them no longer holds
    needs_planning: bool = True


def revise(study: Study, settings: Settings, progress: Progress = SILENT) -> Revision:
    """Work out what other settings would do. Raises InputError if they do not fit the data.

    The forecast is set aside, and the run in hand becomes unsolved.
    """
    if problems := list(misfits(study, settings)):
        raise InputError(problems)
    mine = replace(study.mine, settings=settings)
    if _plan_settings(settings) == _plan_settings(study.settings):
        return Revision(replace(study, mine=mine), needs_planning=False)
    if _model_settings(settings) == _model_settings(study.settings):
        return carried_over(study, Study(mine, study.model))
    fresh = model_mine(mine, progress)
    if problems := _new_size_errors(study, fresh.blocks, settings):
        raise InputError(problems)
    return carried_over(study, fresh)


def carried_over(study: Study, fresh: Study) -> Revision:
    """Return `fresh`, which has no decisions yet, with all those of `study` that hold in it."""
    place = _places(study.blocks, fresh.blocks)
    plan, reasons = _still_holding(study, fresh, place)
    kept, run, count = plan.periods if plan else 0, study.run, len(fresh.blocks)
    given, fresh = fresh, replace(fresh, frames=_carried(study.frames, place, fresh))
    if run is not None and kept == study.accepted and (place[in_run(study, run)] >= 0).all():
        new = Frames.open(count)
        if (run.frames.first >= NEVER).any():  # the run is kept to its columns
            new = new.between(np.arange(count), NEVER, NEVER)
        frames = _moved(run.frames, place, new)
        trial = run.trial if fresh.blocks is study.blocks else None
        opened_on = run.opened_on and KeptPlan(
            None, frames=_carried(run.opened_on.frames, place, given)
        )
        run = replace(run, frames=frames, trial=trial, opened_on=opened_on)
    else:
        run = None
    earlier = study.plan if study.plan and study.plan.whole_life else study.last_forecast
    locked = place[list(study.locks.blocks)]
    revised = replace(
        fresh,
        plan=plan,
        accepted=kept,
        run=run,
        locks=replace(study.locks, blocks=tuple(sorted(locked[locked >= 0].tolist()))),
        last_forecast=earlier and replace(_on_new_blocks(earlier, place), appraised=False),
    )
    revised = edit_run(revised) if run else revised
    if fresh.model is study.model and fresh.settings.waste == study.settings.waste:
        revised = replace(revised, kept_waste=replace(study, accepted=kept).waste_state)
    return Revision(revised, range(kept + 1, study.accepted + 1), reasons)


def misfits(study: Study, settings: Settings) -> Iterator[Problem]:
    """Yield each way in which settings that are valid by themselves do not fit the data."""
    if settings.seam_names != study.settings.seam_names:
        remedy = "Change them in mine.toml and the data files, and open it again."
        yield Problem("The seams' names come from the data.", remedy, column="seam")
    source = study.mine.source
    as_read = source.quality if isinstance(source, Blocks) else source.holes.quality
    for place, message, remedy in (
        *stock_conflicts(settings, study.blocks.quality),
        *quality_conflicts(settings),
        *relabelled(study.settings, settings, as_read),
    ):
        yield Problem(message, remedy, column=".".join(map(str, place)))
    read = source.quality if isinstance(source, Blocks) else quality_names(source)
    for name in settings.needed_qualities():
        if name not in read or name not in study.blocks.quality:
            yield _lacking(name, settings)
    if _model_settings(settings) == _model_settings(study.settings):  # else the new model is judged
        yield from _new_size_errors(study, study.blocks, settings)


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
    return settings.model_dump(exclude=NOT_OF_THE_PLAN), settings.fleet.extra_preproduction_m3


def _model_settings(settings: Settings) -> object:
    limits = settings.contract.quality.items()
    bases = {name: limit.basis for name, limit in limits if limit.basis != "as received"}
    return settings.model_dump(exclude=NOT_OF_THE_MODEL), bases, settings.unit_factors  # type: ignore[arg-type]


def _places(old: Blocks, new: Blocks) -> Ints:
    """Return, for each old block, the index of the new one on the same ground, or -1."""
    if old is new:
        return np.arange(len(old))

    def keys(blocks: Blocks) -> Iterator[tuple[object, ...]]:
        where = [blocks.geometry[axis].round(1) for axis in "xy" if axis in blocks.geometry]
        parts = (blocks.seam, blocks.row, blocks.column, blocks.bench, *where)
        return zip(*(part.tolist() for part in parts), strict=True)

    index = {key: number for number, key in enumerate(keys(new))}
    return np.array([index.get(key, -1) for key in keys(old)])


def _carried(frames: Frames | None, place: Ints, fresh: Study) -> Frames | None:
    """Return the frames on the fresh study's blocks, over those that its input gives it."""
    if frames is None:
        return fresh.frames
    return _moved(frames, place, fresh.frames or Frames.open(len(fresh.blocks)))


def _on_new_blocks(plan: Plan, place: Ints) -> Plan:
    """Return the plan with the flows of those blocks that the new model has too."""
    flows = plan.flows.where(place[plan.flows.block] >= 0)
    return replace(plan, flows=Flows.joined(replace(flows, block=place[flows.block])))


def _moved(frames: Frames, place: Ints, onto: Frames) -> Frames:
    stays = place >= 0
    moved = onto.between(place[stays], frames.first[stays], frames.last[stays])
    return moved.rejecting(place[stays & frames.reject])


def _still_holding(study: Study, fresh: Study, place: Ints) -> tuple[Plan | None, tuple[str, ...]]:
    """Return the accepted periods that keep the new rules, and how the next breaks them."""
    if study.plan is None or not study.accepted:
        return None, ()
    plan = study.plan

    def through(period: int) -> Plan:
        return _on_new_blocks(plan.through(period), place)

    def violations(period: int) -> list[str]:
        if (place[plan.through(period).digs.block] < 0).any():
            return [f"Period {period} digs blocks that the new model does not have."]
        return verify(fresh.blocks, fresh.settings, through(period), accepted=period)

    kept = bisect_left(
        range(1, study.accepted + 1), True, key=lambda period: bool(violations(period))
    )
    reasons = violations(kept + 1) if kept < study.accepted else []
    return through(kept) if kept else None, tuple(reasons)


def with_new_data(study: Study, mine: Mine, progress: Progress = SILENT) -> Revision:
    """Work out what newer data would do, as `revise` does. Raises InputError if it has no model."""
    fresh = model_mine(mine, progress)
    before, after = study.settings.seam_names, mine.settings.seam_names
    if any(old != new for old, new in zip(before, after, strict=False)):
        reasons = ("The seams, or their order, have changed.",) if study.accepted else ()
        return Revision(fresh, range(1, study.accepted + 1), reasons)
    if mine.frame_lines != study.mine.frame_lines:  # the new file's frames rule
        study = replace(study, frames=None)
    return carried_over(study, fresh)
