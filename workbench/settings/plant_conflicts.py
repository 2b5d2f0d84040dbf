"""What keeps [plant] from fitting the seams and the data."""

from collections.abc import Collection, Iterator

from workbench.settings.mine import Conflict, Settings


def plant_conflicts(settings: Settings, qualities: Collection[str]) -> Iterator[Conflict]:
    """Yield the errors in the plain yields, for coal that has these qualities."""
    plant, names = settings.plant, settings.seam_names
    if plant is None or plant.washability is not None:
        return
    for name in plant.seam_yield:
        if name not in names:
            remedy = f"The seams are {', '.join(names)}."
            yield ("plant", "seam_yield", name), f"There is no seam '{name}'.", remedy
    if plant.measured_yield is not None and plant.measured_among(qualities) is None:
        remedy = f"Name one that every seam has: {', '.join(qualities) or 'there is none'}."
        yield ("plant", "measured_yield"), f"The coal has no '{plant.measured_yield}'.", remedy
    if plant.discard_ash is not None and "ash" not in map(settings.assay.kind_of, qualities):
        yield ("plant", "discard_ash"), "The coal has no ash to balance.", "Remove this."
    lacking = [of.name for of in settings.seam if plant.yield_of(of.name, of.whole) is None]
    # A ready block model has clean tonnes of its own.
    if lacking and not (plant.plain_yield or plant.measured_yield or settings.blocks):
        message = f"Nothing says what the plant makes of seam {', '.join(lacking)}."
        yield ("plant",), message, "Name a float-sink file, or give a yield."
