"""Ways to estimate a variable between drill holes: one file and one line here for each."""

from workbench.deposit.gridders import inverse_distance, linear
from workbench.deposit.gridders.surface import Gridder

GRIDDERS: dict[str, Gridder] = {
    "inverse distance": inverse_distance.fit,
    "linear": linear.fit,
}
