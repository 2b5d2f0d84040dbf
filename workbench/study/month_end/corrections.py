"""The record of a correction: when it was made, why, and each figure that it changed."""

from collections.abc import Iterator
from datetime import UTC, datetime

from workbench.study.month_end.closed_month import ClosedMonth, Correction


def correction_of(old: ClosedMonth, new: ClosedMonth, reason: str) -> Correction:
    """Return the record of a change that is made now."""
    made_at = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    return Correction(made_at, reason.strip(), tuple(_changes(old, new)))


def _changes(old: ClosedMonth, new: ClosedMonth) -> Iterator[str]:
    """Yield a sentence for each figure that a correction changed."""
    before, after = _figures(old), _figures(new)
    for title in dict.fromkeys([*before, *after]):
        if (was := before.get(title, "none")) != (now := after.get(title, "none")):
            yield f"{title}: {was}, now {now}."


def _figures(month: ClosedMonth) -> dict[str, str]:
    figures, ground = {}, month.ground
    for name, dug, rejected in zip(ground.blocks.name, ground.dug, ground.rejected, strict=True):
        if dug > 0:
            part = f" ({100 * rejected:.4g} % rejected)" if rejected > 0 else ""
            figures[f"Block {name} dug"] = f"{100 * dug:.4g} %{part}"
    piles = ((f"Pile {pile.name}", pile.held) for pile in month.piles)
    for title, heap in (("Shipped", month.shipped), ("Stock", month.stock), *piles):
        figures[title] = f"{heap.clean_t:,.0f} clean t ({heap.raw_t:,.0f} raw t)"
        figures |= {f"{title} {name}": f"{value:.5g}" for name, value in heap.quality.items()}
    if ground.washing is not None:
        if (feed_t := ground.washing.as_given.feed_t) is not None:
            figures["Plant feed"] = f"{feed_t:,.0f} raw t"
        cuts = ground.washing.as_given.cut
        figures |= {f"Cut density of seam {name}": f"{cut:g}" for name, cut in cuts.items()}
    if month.waste is not None:
        figures["Stripped"] = f"{month.waste.stripped_m3:,.0f} bank m³"
        figures["Outside dump"] = f"{month.waste.outside_dump_m3:,.0f} loose m³"
    return figures
