"""Turn a copy of the example into a mine that is read from a workbook, a drawing and a GeoTIFF."""

import csv
import sys
from pathlib import Path

import numpy as np
import openpyxl
import tifffile
from ezdxf.filemanagement import new

CELL_M, MARGIN_M = 20.0, 400.0
PIXEL_SCALE_TAG, TIE_POINT_TAG = 33550, 33922


def convert(folder: Path) -> None:
    holes = _rows(folder / "holes.csv")
    book = openpyxl.Workbook()
    for row in holes:
        book.worksheets[0].append(row)
    book.save(folder / "Bohrlöcher.xlsx")

    drawing = new()
    ring = [(float(x), float(y)) for x, y in _rows(folder / "seam2.csv")[1:]]
    drawing.modelspace().add_lwpolyline(ring, close=True)
    drawing.saveas(folder / "Flöz 2.dxf")

    _write_ground(np.array([row[1:4] for row in holes[1:]], float), folder / "relevé.tif")

    mine = folder / "mine.toml"
    text = mine.read_text("utf-8").replace("holes.csv", "Bohrlöcher.xlsx")
    text = text.replace("seam2.csv", "Flöz 2.dxf")
    mine.write_text(f'{text}\n[[surface]]\nfile = "relevé.tif"\n', "utf-8")


def _rows(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text("utf-8").splitlines()))


def _write_ground(collars: np.ndarray, path: Path) -> None:
    """Weighted by inverse distance from the collars, which are rows of x, y, z."""
    x, y, z = collars.T
    east = np.arange(x.min() - MARGIN_M, x.max() + MARGIN_M, CELL_M)
    north = np.arange(y.max() + MARGIN_M, y.min() - MARGIN_M, -CELL_M)
    weights = (np.hypot(east[:, None] - x, north[:, None, None] - y) + 1) ** -4
    corner = (0, 0, 0, east[0] - CELL_M / 2, north[0] + CELL_M / 2, 0)
    tags = [
        (PIXEL_SCALE_TAG, "d", 3, (CELL_M, CELL_M, 0), True),
        (TIE_POINT_TAG, "d", 6, corner, True),
    ]
    ground_m = (weights @ z / weights.sum(axis=-1)).astype("float32")
    tifffile.imwrite(path, ground_m, compression="zlib", extratags=tags)


if __name__ == "__main__":
    convert(Path(sys.argv[1]))
