"""GeoTIFF with one band. Its coordinate system is not read: nothing is reprojected."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import Raster
from workbench.errors import Problem
from workbench.exchange.grids.nodes import MAX_NODES, check_size, raster
from workbench.exchange.maps.map_file import reading_as, refusal

_SCALE, _TIEPOINT, _MATRIX, _GEO_KEYS, _METADATA, _NODATA = 33550, 33922, 34264, 34735, 42112, 42113
_PIXEL_IS_POINT = (1025, 0, 1, 2)  # as an entry among the geo keys

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # damage is told as a Problem


def read_geotiff(path: Path, problems: list[Problem]) -> Raster:
    import tifffile

    with reading_as("a GeoTIFF", path), tifffile.TiffFile(path) as file:
        page = file.pages.first
        check_size(path, page.imagewidth, page.imagelength)
        if page.samplesperpixel != 1 or page.imagedepth != 1 or page.colormap is not None:
            message = "This is a picture or has several bands, and is not a grid of values."
            raise refusal(path, message, "Save the one band that holds the values.")
        first, step = _placement(path, page.tags)
        return raster(path, first, step, _values(path, page))


def _placement(path: Path, tags: Any) -> tuple[tuple[float, float], tuple[float, float]]:
    """The centre of the first pixel, and the steps."""
    if matrix := tags.valueof(_MATRIX):
        dx, turn_x, _, x, turn_y, dy, _, y = matrix[:8]
        if turn_x or turn_y:
            raise refusal(path, "The grid is rotated.", "Save it square to north, or as XYZ.")
    elif _SCALE in tags and _TIEPOINT in tags:
        column, row, _, x, y = tags.valueof(_TIEPOINT)[:5]
        dx, dy = tags.valueof(_SCALE)[0], -tags.valueof(_SCALE)[1]
        x, y = x - column * dx, y - row * dy
    else:
        message = "The TIFF does not say where it lies."
        raise refusal(path, message, "Save it as a GeoTIFF, with its coordinates inside.")
    keys = tuple(tags.valueof(_GEO_KEYS, ()))
    is_point = _PIXEL_IS_POINT in (keys[at : at + 4] for at in range(4, len(keys), 4))
    inward = 0 if is_point else 0.5
    return (x + inward * dx, y + inward * dy), (dx, dy)


def _values(path: Path, page: Any) -> Floats:
    ends = np.add(page.dataoffsets, page.databytecounts)
    is_whole = len(ends) == math.prod(page.chunked) and ends.max() <= path.stat().st_size
    if not is_whole or math.prod(page.chunks) > MAX_NODES or page.dtype.kind not in "iuf":
        raise ValueError("the strips or tiles do not fit the file")
    stored = _decoded(path, page).reshape(page.imagelength, page.imagewidth)
    values: Floats = stored.astype(float)
    if (blank := page.tags.valueof(_NODATA)) is not None:
        values[stored == float(str(blank).replace(",", "."))] = np.nan
    metadata = page.tags.valueof(_METADATA, "")
    return values * _stated(metadata, "scale", 1) + _stated(metadata, "offset", 0)


def _stated(metadata: str, role: str, default: float) -> float:
    """GDAL keeps the scale and offset of whole-number heights in a tag of its own."""
    _, found, rest = metadata.partition(f'role="{role}">')
    return float(rest.partition("<")[0]) if found else default


def _decoded(path: Path, page: Any) -> Any:
    try:
        return page.asarray(maxworkers=1)
    except (ValueError, ImportError) as error:
        if "imagecodecs" not in str(error) and not isinstance(error, ImportError):
            raise
    if page.dtype.name in ("float32", "int32", "int16", "uint16", "uint8"):
        from PIL import Image, features

        if features.check("libtiff") and page.parent.byteorder == "<":
            with Image.open(path) as image:
                return np.asarray(image)
    name = getattr(page.compression, "name", page.compression)
    message = f"Its compression ({name}, predictor {int(page.predictor)}) cannot be read."
    raise refusal(path, message, "Save it uncompressed, or as DEFLATE with no predictor.")
