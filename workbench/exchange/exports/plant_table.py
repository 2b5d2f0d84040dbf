"""The wash plant by period and seam, as plant.csv and the window hold it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.exchange.exports.period_column import PeriodColumn, with_unit
from workbench.settings.mine import Settings
from workbench.study.results.washing import CUT_SHOWN_DECIMALS, SeamWashing


def seam_table(seam: SeamWashing, settings: Settings) -> list[PeriodColumn]:
    """Return one seam's columns. The cut, the yield and the qualities need some feed."""
    return [
        PeriodColumn("Feed (raw t)", "plant_feed_t", seam.feed_t),
        PeriodColumn("Cut density", "cut_density", seam.cut, CUT_SHOWN_DECIMALS),
        PeriodColumn("Yield (%)", "plant_yield_percent", 100 * seam.plant_yield, 1),
        PeriodColumn("Product (t)", "plant_product_t", seam.product.clean_t),
        PeriodColumn("Discard (t)", "discard_t", seam.discard_t),
        PeriodColumn("Bypass (t)", "bypass_t", seam.bypass_t),
        *(
            PeriodColumn(f"Product {with_unit(settings, name)}", f"product_{name}", values, 2)
            for name, values in seam.product.quality.items()
        ),
    ]


def plant_columns(
    seams: Sequence[SeamWashing], settings: Settings, as_text: bool = False
) -> dict[str, list[Any]]:
    """Return the columns of plant.csv, with a row for each period and seam; none for no seams."""
    if not seams:
        return {}
    periods = len(seams[0].cut)
    columns: dict[str, list[Any]] = {
        "period": np.arange(1, periods + 1).repeat(len(seams)).tolist(),
        "seam": [seam.name for seam in seams] * periods,
    }
    for alike in zip(*(seam_table(seam, settings) for seam in seams), strict=True):
        values = np.transpose([column.values for column in alike]).ravel()
        decimals = alike[0].file_decimals
        columns[alike[0].name] = fixed(values, decimals) if as_text else values.tolist()
    return columns


def plant_csv(seams: Sequence[SeamWashing], settings: Settings) -> str:
    """Return the text of plant.csv."""
    return csv_text(plant_columns(seams, settings, as_text=True))
