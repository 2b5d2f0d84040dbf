"""Why no schedule was found that keeps the limits on waste, and which settings would give one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from workbench.progress import Progress
from workbench.schedule.infeasibility import Infeasibility, Remedy
from workbench.settings.mine import Settings
from workbench.waste.limits.check import LimitCheck
from workbench.waste.limits.profile import WasteProfile

HALVINGS = 3  # of the gap between limits that fail and limits that work; each is a whole search

Search = Callable[[WasteProfile, Progress], object]  # returns None where it finds no plan


def explain(unlimited: WasteProfile, search: Search, progress: Progress) -> Infeasibility:
    """Return where the plan made without regard to waste breaks the limits, with remedies."""
    reasons, periods = [], set()
    for excess_m3, text in (
        (unlimited.check.short_m3, "Stripping falls {:,.0f} bank m³ short in period {}"),
        (
            unlimited.check.overflow_m3,
            "The outside dump overflows by {:,.0f} loose m³ in period {}",
        ),
    ):
        if excess_m3.max() > 0:
            first, worst = int((excess_m3 > 0).argmax()), int(excess_m3.argmax())
            reasons.append(text.format(math.ceil(excess_m3[first]), first))
            if worst > first:
                reasons[-1] += f", and by {math.ceil(excess_m3[worst]):,} m³ in period {worst}"
            periods |= {max(first, 1), max(worst, 1)}
    reason = (
        f"{'. '.join(reasons)}. That is for the schedule that sells the most; neither smaller "
        "deliveries nor rejecting coal was found to close the gap."
    )
    infeasibility = Infeasibility(reason, False, tuple(sorted(periods)))
    if progress.on_draft is not None:
        progress.on_draft(infeasibility)
    remedies = (_higher_limits(unlimited, search, progress), *_more_preproduction(unlimited))
    return replace(infeasibility, remedies=remedies)


def _higher_limits(unlimited: WasteProfile, search: Search, progress: Progress) -> Remedy:
    """Return limits that work, between those given and those that the unlimited plan keeps."""
    given, more_m3 = unlimited.request.settings, unlimited.check.missing_capacity_m3()
    with_more = LimitCheck(unlimited.advance, _raised(given, more_m3, 0), unlimited.discard_m3)
    outside_m3 = float(with_more.overflow_m3.max())
    fails, works = 0.0, 1.0  # shares of the two additions
    for step in range(HALVINGS):
        share = (fails + works) / 2
        tried = replace(
            unlimited.request, settings=_raised(given, share * more_m3, share * outside_m3)
        )
        part = progress.part(step / HALVINGS, (step + 1) / HALVINGS)
        found = search(replace(unlimited, request=tried), part)
        if found:
            works = share
        else:
            fails = share
    settings = _raised(given, works * more_m3, works * outside_m3)
    changes, limit = [], settings.capacity.waste_m3
    if limit != given.capacity.waste_m3:
        added_m3 = _round_up(works * more_m3)
        amount = f"by {added_m3:,.0f}" if isinstance(limit, tuple) else f"to {limit:,.0f}"
        changes.append(f"[capacity] waste_m3 {amount} m³ a period")
    if settings.waste != given.waste:
        changes.append(f"[waste] outside_dump_m3 to {settings.waste.outside_dump_m3:,.0f} m³")
    return Remedy(f"Raise {' and '.join(changes)}.", settings=settings)


def _more_preproduction(unlimited: WasteProfile) -> Iterator[Remedy]:
    """Yield the remedy of stripping more before production, if that alone is enough."""
    given = unlimited.request.settings
    extra_m3 = _round_up(
        given.fleet.extra_preproduction_m3 + float(unlimited.check.behind_m3.max())
    )
    fleet = given.fleet.model_copy(update={"extra_preproduction_m3": extra_m3})
    settings = given.model_copy(update={"fleet": fleet})
    if LimitCheck(unlimited.advance, settings, unlimited.discard_m3).fits:
        change = f"set [fleet] extra_preproduction_m3 to {extra_m3:,.0f}"
        yield Remedy(f"Strip more before production: {change}.", settings=settings)


def _raised(settings: Settings, stripping_m3: float, outside_m3: float) -> Settings:
    """Return the settings with these volumes added to whichever of the two limits are set."""
    capacity, waste = settings.capacity, settings.waste
    if stripping_m3 > 0 and (limit := capacity.waste_m3) is not None:
        if isinstance(limit, tuple):
            limit = tuple(m3 + _round_up(stripping_m3) for m3 in limit)
        else:
            limit = _round_up(limit + stripping_m3)
        capacity = capacity.model_copy(update={"waste_m3": limit})
    if outside_m3 > 0 and waste.outside_dump_m3 is not None:
        room_m3 = _round_up(waste.outside_dump_m3 + outside_m3)
        waste = waste.model_copy(update={"outside_dump_m3": room_m3})
    return settings.model_copy(update={"capacity": capacity, "waste": waste})


def _round_up(volume_m3: float) -> float:
    """Return a volume rounded up to three figures and whole m³, with a little to spare."""
    unit = 10 ** max(math.floor(math.log10(max(volume_m3, 1))) - 2, 0)
    return float(math.ceil((volume_m3 + 1) / unit) * unit)
