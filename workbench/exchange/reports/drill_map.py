"""The map of how much a new hole would help in each place, with the best places numbered."""

import numpy as np
from matplotlib.collections import PolyCollection

from workbench.deposit.survey import Survey
from workbench.exchange.reports.colours import INK, RED
from workbench.exchange.reports.drawing import new_figure, svg
from workbench.exchange.reports.maps import frame_map, label_in_feet
from workbench.exchange.reports.placement import placement
from workbench.study.ground import CORNERS
from workbench.study.results.drill_sites import DrillSites
from workbench.study.study import Study


def drill_map_svg(study: Study, sites: DrillSites) -> str:
    """Return the map of the ground in which a hole would help, as an SVG element."""
    figure, shown = new_figure(3.4), sites.in_sight()
    axes = figure.subplots()
    places = np.column_stack([sites.column, sites.row])[shown]
    squares = placement(study.model)(places[:, None] + CORNERS)
    shades = PolyCollection(list(squares), array=100 * sites.alone[shown], cmap="YlGnBu")
    shades.set(edgecolor="face", linewidth=0.2, clim=(0, None))
    axes.add_collection(shades)
    key = figure.colorbar(shades, label="Narrower by one hole (%)", aspect=30)
    assert key.solids is not None
    key.solids.set(rasterized=False, edgecolor="face")  # the report holds no images
    if isinstance(survey := study.mine.source, Survey):
        low, high = squares.min(axis=(0, 1)), squares.max(axis=(0, 1))
        points = survey.holes.collar_points
        points = np.unique(points[((points >= low) & (points <= high)).all(axis=1)], axis=0)
        axes.plot(*points.T, ".", color=INK, markersize=4)
    box = {"boxstyle": "circle,pad=0.2", "facecolor": RED, "edgecolor": "white"}
    for number, at in enumerate(sites.chosen, 1):
        look = {"ha": "center", "va": "center", "color": "white", "bbox": box}
        axes.text(sites.x[at], sites.y[at], str(number), look)
    frame_map(axes, ("Easting (m)", "Northing (m)"))
    axes.set_aspect("equal", "datalim")
    if study.settings.units.is_imperial:
        label_in_feet(figure, axes)
    return svg(figure)
