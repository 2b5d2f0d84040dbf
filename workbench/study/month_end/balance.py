"""Warnings for a closed period whose figures do not balance. None of them refuses the period."""

from collections.abc import Iterator

from workbench.errors import Problem, warning
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.month_end.model_check import (
    ModelCheck,
    is_stock_known,
    mined_clean_t,
    model_checks,
)
from workbench.study.study import Study

TONNES_APART = 0.05  # of the month's coal: about one block, so that a forgotten one shows
STOCK_SURVEY_ERROR = 0.05  # of a stockpile's tonnes, whose density is only estimated
QUALITY_APART = 0.15  # of the model's value, for the same reason as the tonnes
ROUNDING = 0.001  # of a figure that should equal another

Imbalance = tuple[
    str, str, str, str
]  # the kind, the key of the actuals, the message and the remedy


def balance_warnings(study: Study, period: int | None = None) -> list[Problem]:
    """Return a warning for each way in which a closed period, by default the last, is unlikely."""
    if not study.closed:
        return []
    at = (period or len(study.closed)) - 1
    month, check = study.closed[at], model_checks(study.closed[: at + 1])[at]
    imbalances = [
        *_tonnes(month, check),
        *_qualities(month, check),
        *_heaps(month),
        *_feed(month),
        *_waste(month, study.settings.waste.swell, _discard_m3(study, at)),
    ]
    return [
        warning(message, remedy, month.source, column=key, kind=kind)
        for kind, key, message, remedy in imbalances
    ]


def _tonnes(month: ClosedMonth, check: ModelCheck) -> Iterator[Imbalance]:
    if not is_stock_known(month):
        message = "No stockpile was given, so it is taken to be empty."
        yield "stock not given", "stock", message, "Give its tonnes, or 0 if it is empty."
    for pile in month.piles:
        if pile.is_worked and not pile.as_given.has_tonnes:
            message = (
                f"Pile {pile.name} was not measured, so it is taken to hold "
                f"{pile.held.raw_t:,.0f} raw t, by the plan and what was dug."
            )
            yield "pile not given", "pile", message, "Give its tonnes, if it was surveyed."
    model_t, mined_t = check.clean_t.forecast, mined_clean_t(month)
    stock_t = month.stock.clean_t + month.opening_stock.clean_t
    surveyed = [pile for pile in month.piles if pile.as_given.has_tonnes]
    stock_t += sum(pile.held.clean_t + pile.opening.clean_t for pile in surveyed)
    growth_t = month.pile_growth_t
    grew = "grew" if growth_t > 0 else "shrank"
    piled = f", and the piles {grew} by {abs(growth_t):,.0f} t" if growth_t else ""
    if abs(mined_t - model_t) > TONNES_APART * model_t + STOCK_SURVEY_ERROR * stock_t:
        message = (
            f"The tonnes do not balance. The month opened with {month.opening_stock.clean_t:,.0f} "
            f"clean t in stock and mined {model_t:,.0f} t for sale by the model, but shipped "
            f"{month.shipped.clean_t:,.0f} t and stocked {month.stock.clean_t:,.0f} t{piled}: "
            f"{abs(mined_t - model_t):,.0f} t too {'much' if mined_t > model_t else 'little'}."
        )
        remedy = "Check the shipment and the stockpile, and that all that was mined is listed."
        yield "tonnes do not balance", "shipped.clean_t", message, remedy


def _qualities(month: ClosedMonth, check: ModelCheck) -> Iterator[Imbalance]:
    for name, of in check.quality.items():
        measured, key = of.measured, f"shipped.quality.{name}"
        subject = f"By the assays of the shipment and the stock, the mined coal's {name} was"
        if not of.is_measured:  # the shipment's assay alone still shows a slip of unit or digit
            measured = month.shipped_as_given.quality.get(name, of.forecast)
            subject = f"The shipment's {name} was"
        if abs(measured - of.forecast) > QUALITY_APART * abs(of.forecast):
            message = f"{subject} {measured:,.2f}, but the model has {of.forecast:,.2f}."
            unit = month.ground.units.get(name)
            remedy = f"Check the assays, and that they are in {unit or 'the unit of the contract'}."
            yield "quality does not balance", key, message, remedy


def _heaps(month: ClosedMonth) -> Iterator[Imbalance]:
    for key, title, heap in (
        ("shipped", "shipment", month.shipped),
        ("stock", "stockpile", month.stock),
        *(("pile", f"pile {pile.name}", pile.held) for pile in month.piles),
    ):
        if heap.clean_t > heap.raw_t * (1 + ROUNDING):
            message = (
                f"The {title} has {heap.clean_t:,.0f} clean t, from only {heap.raw_t:,.0f} raw t."
            )
            yield "more clean than raw", f"{key}.clean_t", message, "See if they are swapped."
    if month.tickets is not None:
        listed_t, shipped_t = month.tickets.clean_t.sum(), month.shipped.clean_t
        if abs(listed_t - shipped_t) > ROUNDING * shipped_t:
            message = f"The tickets add up to {listed_t:,.0f} t, not {shipped_t:,.0f} t."
            yield (
                "tickets do not add up",
                "shipped",
                message,
                "See if one is missing or is listed twice.",
            )


def _feed(month: ClosedMonth) -> Iterator[Imbalance]:
    ground = month.ground
    feed_t = ground.washing.as_given.feed_t if ground.washing else None
    sold_t = float(ground.blocks.raw_t @ (ground.dug - ground.rejected))
    if feed_t is not None and feed_t > sold_t * (1 + TONNES_APART):
        message = (
            f"The plant was fed {feed_t:,.0f} raw t, but the month mined only {sold_t:,.0f} raw t "
            "for sale by the model. All of that is taken as washed."
        )
        remedy = "Check the feed, and that all that was mined is listed."
        yield "feed does not balance", "plant.feed_t", message, remedy


def _discard_m3(study: Study, at: int) -> float:
    """Return the loose m³ of the discard of the closed period at this index, or 0 if unknown."""
    state = study.waste_state
    return float(state.discard_m3[at + 1 : at + 2].sum()) if state else 0.0


def _waste(month: ClosedMonth, swell: float, discard_m3: float) -> Iterator[Imbalance]:
    if (waste := month.waste) is None:
        return
    if waste.outside_dump_m3 > (waste.stripped_m3 * swell + discard_m3) * (1 + ROUNDING):
        message = (
            f"The outside dump took {waste.outside_dump_m3:,.0f} loose m³, but what was stripped "
            f"swells to only {waste.stripped_m3 * swell:,.0f} m³."
        )
        yield "waste does not balance", "waste", message, "Check both volumes."
