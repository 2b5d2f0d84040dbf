"""The wash plant by period and seam, as plant.csv holds it."""

from collections.abc import Callable, Sequence

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.study.results.washing import SeamWashing


def plant_csv(seams: Sequence[SeamWashing]) -> str:
    """Return a row for each period and seam. The cut, yield and qualities need some feed."""
    periods = len(seams[0].cut)

    def cells(figure: Callable[[SeamWashing], Floats], decimals: int) -> list[str]:
        return fixed(np.transpose([figure(seam) for seam in seams]).ravel(), decimals)

    def quality(name: str) -> list[str]:
        return cells(lambda seam: seam.product.quality[name], 4)

    return csv_text(
        {
            "period": np.arange(1, periods + 1).repeat(len(seams)),
            "seam": [seam.name for seam in seams] * periods,
            "feed_t": cells(lambda seam: seam.feed_t, 2),
            "cut_density": cells(lambda seam: seam.cut, 5),
            "yield": cells(lambda seam: seam.plant_yield, 6),
            "product_t": cells(lambda seam: seam.product.clean_t, 2),
            "discard_t": cells(lambda seam: seam.discard_t, 2),
            "bypass_t": cells(lambda seam: seam.bypass_t, 2),
            **{f"product_{name}": quality(name) for name in seams[0].product.quality},
        }
    )
