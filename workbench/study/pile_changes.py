"""Keeping a study's plans, pins and closed periods on the right piles when the piles change."""

from dataclasses import replace
from itertools import product

import numpy as np

from workbench.arrays import Ints
from workbench.destinations import Destination
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NO_PILE, Frames
from workbench.schedule.piles import reclaim_shares
from workbench.schedule.plan import Plan
from workbench.settings.piles import Pile
from workbench.study.kept_plan import KeptPlan
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.study import Study

PileSettings = tuple[Pile, ...]


def new_places(old: PileSettings, new: PileSettings) -> Ints:
    """Return the index of each old pile among the new ones, or NO_PILE if it is removed.

    A pile is known by its name. One with a new name is an old one renamed, if it has all of that
    one's other settings or else stands in its place.
    """
    places = np.full(len(old), NO_PILE)
    for are_alike in (
        lambda at, to: old[at].name == new[to].name,
        lambda at, to: _without_name(old[at]) == _without_name(new[to]),
        lambda at, to: at == to,
    ):
        for at, to in product(range(len(old)), range(len(new))):
            is_free = places[at] == NO_PILE and to not in places
            if is_free and are_alike(at, to):
                places[at] = to
    return places


def _without_name(pile: Pile) -> dict[str, object]:
    return pile.model_dump(exclude={"name"})


def only_names_differ(old: PileSettings, new: PileSettings) -> bool:
    """Return whether these are the same piles in the same order, whatever they are called."""
    are_alike = list(map(_without_name, old)) == list(map(_without_name, new))
    return are_alike and new_places(old, new).tolist() == list(range(len(old)))


def renamed_in(
    closed: tuple[ClosedMonth, ...], old: PileSettings, new: PileSettings
) -> tuple[ClosedMonth, ...]:
    """Return the closed periods with each pile under its new name. A removed one stays in them."""
    places = zip(old, new_places(old, new).tolist(), strict=True)
    names = {pile.name: new[to].name for pile, to in places if to != NO_PILE}
    # A pile that was removed earlier must not pass for one that now takes its name.
    names = {name: f"{name} (removed)" for name in names.values()} | names
    return tuple(
        replace(
            month, piles=tuple(replace(of, name=names.get(of.name, of.name)) for of in month.piles)
        )
        for month in closed
    )


def on_new_piles(study: Study, new: PileSettings) -> Study:
    """Return the study with all that names a pile by its index moved to the `new` piles.

    Coal that was sent to a removed pile is rejected, and pins to that pile are taken off. The
    study's own settings, and the facts of its plans, are left for the caller to replace.
    """
    old, run = study.settings.pile, study.run
    places = new_places(old, new)

    def plan_of(plan: Plan | None) -> Plan | None:
        return plan and _moved_plan(plan, places, len(new))

    def frames_of(frames: Frames) -> Frames:
        return replace(frames, pile=np.append(places, NO_PILE)[frames.pile])

    if run is not None:
        opened = run.opened_on
        opened = opened and KeptPlan(None, frames=opened.frames and frames_of(opened.frames))
        run = replace(run, frames=frames_of(run.frames), trial=plan_of(run.trial), opened_on=opened)
    return replace(
        study,
        plan=plan_of(study.plan),
        last_forecast=plan_of(study.last_forecast),
        frames=study.frames and frames_of(study.frames),
        run=run,
        closed=renamed_in(study.closed, old, new),
    )


def _moved_plan(plan: Plan, places: Ints, count: int) -> Plan:
    flows, is_kept = plan.flows, places != NO_PILE
    is_piled = flows.destination == Destination.PILE
    pile = np.append(places, NO_PILE)[np.where(is_piled, flows.pile, NO_PILE)]
    destination = np.where(is_piled & (pile == NO_PILE), Destination.REJECT, flows.destination)
    reclaimed = np.zeros((count, plan.periods))
    reclaimed[places[is_kept]] = reclaim_shares(plan.reclaimed, len(places), plan.periods)[is_kept]
    flows = Flows.joined(replace(flows, destination=destination, pile=pile.clip(0)))
    return replace(plan, flows=flows, reclaimed=reclaimed)
