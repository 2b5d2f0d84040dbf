"""What the columns of the window's tables mean, by their names in the exported files."""

from workbench.exchange.exports.period_column import PeriodColumn

_HEADINGS = {"period": "Month", "month": "Date"}  # a file keeps its own
_MEANINGS = {
    "period": "The month of the plan, counted from 1. Month 0 is pre-production.",
    "month": "The calendar month, from the first month under Settings ▸ Plan.",
    "closed": "A closed month gives what was really shipped, stocked and dug.",
    "week": "A quarter of the month.",
    "stripped_m3": "Waste dug in the month, as it lay in the ground.",
    "strip_ratio": "Waste stripped for each raw tonne that is mined for sale.",
    "revenue": "The delivery at the price, with any bonus or penalty.",
    "cost": "The sum of what Settings ▸ Costs charges. Month 1 bears the pre-production.",
    "margin": "Revenue less cost.",
    "dug_raw_t": "All the coal that the month digs: direct, stockpiled, piled and rejected.",
    "areas": "The separate places in which coal is dug for sale. Each takes one loader.",
    "loader_moves": "Working areas that touch none of the month before.",
    "from_stock_raw_t": "The week's part of the stock that the month before left.",
    "washed_raw_t": "What the week digs for the wash plant, for its delivery or for stock.",
    "plant_feed_t": "The coal that the plant washes. Product and discard add up to it.",
    "plant_yield_percent": "The plant's product, as a share of its feed.",
    "plant_product_t": "The washed coal, without any that bypasses the plant.",
    "discard_t": "The stone and the poor coal that the plant removes. They go to the dump.",
    "bypass_t": "Coal that is dug for sale and is not washed.",
    "left_on_piles_t": "Clean tonnes still on the piles when the plan ends, which are not sold.",
    "truck_h": "The hours of all trucks together, with loading, tipping and waiting.",
    "sold_t": "Clean tonnes delivered over the whole plan.",
    "rejected_t": "Clean tonnes that no delivery could take, over the whole plan.",
    "periods": "The length of the plan.",
    "gap": "How far the tonnes sold are under the most that any plan could sell.",
    "mean_areas": "The separate places in which a month digs coal for sale, on average.",
    "most_areas": "The separate places in which the busiest month digs coal for sale.",
    "peak_m3": "The most waste stripped in one month, pre-production aside.",
    "pre_production_m3": "Waste stripped before month 1, to uncover the first coal.",
    "outside_dump_m3": "Spoil that does not fit in the pit.",
    "mean_risk": "The chance that a delivery truly breaks its riskiest limit, on average.",
    "worst_risk": "The greatest chance that a delivery truly breaks a limit.",
    "narrower_percent": "How much this hole, with those above it, narrows the likely ranges.",
    "gain_t": "The tonnes sold, less those of the row above.",
    "remark": "Why a value has no plan, or what it changed besides.",
}
_BY_START = {
    "delivery_": "What the customer gets: direct coal, last month's stock, and what is reclaimed.",
    "direct_": "Coal that is dug and delivered in the same month.",
    "stockpiled_": "Coal that is dug now, and delivered next month.",
    "piled_": "Coal that is dug now and put on a lasting pile.",
    "reclaimed_": "Coal that comes off a lasting pile, and joins the delivery.",
    "pile_": "What the pile holds at the month's end, well mixed.",
    "rejected_": "Coal that is never sold, since no delivery could take it.",
    "feed_": "What makes up the delivery: the week's direct coal, stock and reclaimed coal.",
    "seam_": "The seam's coal, without what is rejected.",
    "product_": "The quality of the washed coal, without any that bypasses the plant.",
}
_OF_RISK = {
    "_risk": "The chance that the true blend breaks the limit. A closed month kept it or did not.",
    "_low": "The true blend of the delivery is below this 1 time in 10.",
    "_high": "The true blend of the delivery is above this 1 time in 10.",
}
_BY_END = {
    "s_needed": "Machines that the month's work takes, rounded up.",
    "s_bought": "Machines bought in this month, and kept to the end.",
    "s_contracted": "Machines needed beyond those that have been bought.",
    "_haul_m": "The mean distance from the face to the tip, one way.",
    "_lift_m": "The mean climb of a loaded truck.",
    "_m3": "Waste that this kind of machine digs, as it lay in the ground.",
    "_raw_t": "The coal that this loader digs in the week, and its working area.",
}
_TONNES = {
    "_raw_t": "Raw tonnes are as mined, before the plant.",
    "_clean_t": "Clean tonnes are after the plant.",
}


def heading_of(column: PeriodColumn) -> str:
    """Return a column's heading in the window, where a period is called a month."""
    return _HEADINGS.get(column.name, column.heading)


def meaning_of(name: str, seam: str | None = None) -> str:
    """Return what the column or figure called `name` holds, or "" if nothing is to be added.

    `seam` is the one that the column details, if any.
    """
    if seam is not None:
        whole = meaning_of(name.removeprefix(f"seam_{seam}_"))
        return f"Of seam {seam} alone. {whole}"
    if name.endswith("cut_density"):
        return "The density at which the plant parts this seam's product from its discard."
    found = [_MEANINGS[name]] if name in _MEANINGS else []
    if name.startswith("delivery_"):
        found += [text for end, text in _OF_RISK.items() if name.endswith(end)]
    found += [text for start, text in _BY_START.items() if name.startswith(start)]
    found += [text for end, text in _BY_END.items() if name.endswith(end)]
    tonnes = [text for end, text in _TONNES.items() if name.endswith(end)]
    return " ".join([*found[:1], *tonnes])
