"""The formats of grids, which are told by how a file begins, since their suffixes are shared."""

import re
from collections.abc import Callable
from pathlib import Path

from workbench.deposit.survey import Raster, ScatteredPoints
from workbench.errors import Problem
from workbench.exchange.grids import esri, geotiff, surfer, xyz, zmap
from workbench.exchange.input_file import read_bytes, refusal

Reader = Callable[[Path, list[Problem]], Raster | ScatteredPoints]

_BY_START: dict[bytes, Reader] = {
    rb"\s*DSAA": surfer.read_surfer_text,
    rb"DSBB": surfer.read_surfer_6,
    rb"DSRB": surfer.read_surfer_7,
    rb"(?i)\s*(ncols|nrows)\s": esri.read_esri,
    rb"(II|MM)[*+]": geotiff.read_geotiff,
    rb"(?i)(\s*+![^\r\n]*+)*+\s*+@[^\r\n,]*+,\s*+[a-z]{4}\s*+,": zmap.read_zmap,
    rb"\s*([-+.\deE]+[ \t,;]+){2}[-+.\deE]+,?[ \t]*[\r\n]": xyz.read_xyz,
    rb"\s*([-+,\deE]+[ \t;]+){2}[-+,\deE]+[ \t]*[\r\n]": xyz.read_xyz,  # with decimal commas
}
GRID_SUFFIXES = (".grd", ".asc", ".tif", ".tiff", ".xyz", ".zmap", ".zmp", ".zycor")
_NOT_READ = {  # by how they begin
    rb"\s*FSASCI\s": "a CPS-3 grid",
    rb"\s*-996\s+\d+\s+[\d.]+\s+[\d.]+\s": "an IRAP grid",
    rb"(?s).*#POINTS\s+\d+\s+#ROWS\s": "a Geosoft GXF grid",
    rb"CDF[\x01\x02\x05]|\x89HDF": "a NetCDF or HDF grid",
    rb"EHFA_HEADER_TAG": "an Erdas Imagine grid",
    rb"\s*DatasetHeader Begin": "an ER Mapper grid",
}
_START_BYTES = 16_000  # enough to pass the comments at the head of a ZMAP file
WRITERS = {"surfer": (".grd", surfer.surfer_text), "esri": (".asc", esri.esri_text)}


def grid_reader(path: Path) -> Reader | None:
    """Return the reader for a file, or None if it does not begin as a grid does."""
    start = _start(path)
    found = next((read for mark, read in _BY_START.items() if re.match(mark, start)), None)
    return found or (xyz.read_xyz if path.suffix.lower() == ".xyz" else None)


def is_grid(path: Path) -> bool:
    return path.suffix.lower() in GRID_SUFFIXES or bool(grid_reader(path) or _unread_format(path))


def holds_nothing(path: Path) -> bool:
    """Return whether a file is empty, or has only the comments with which a ZMAP file begins."""
    is_short = len(read_bytes(path, _START_BYTES)) < _START_BYTES
    return is_short and bool(re.fullmatch(rb"(\s*+![^\r\n]*+)*+\s*+", _start(path)))


def read_grid(path: Path, problems: list[Problem]) -> Raster | ScatteredPoints:
    """Return a grid, or loose points from an XYZ file, in the file's own units."""
    if read := grid_reader(path):
        return read(path, problems)
    remedy = "Save it as a Surfer grid, ESRI ASCII, GeoTIFF, ZMAP or XYZ."
    if name := _unread_format(path):
        raise refusal(path, f"This is {name}, which cannot be read.", remedy)
    raise refusal(path, "This is not a grid in a known format.", remedy)


def _unread_format(path: Path) -> str | None:
    start = _start(path)
    return next((name for mark, name in _NOT_READ.items() if re.match(mark, start)), None)


def _start(path: Path) -> bytes:
    """Return the first bytes, as they would be in ASCII if the file is text in Unicode."""
    return read_bytes(path, _START_BYTES).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
