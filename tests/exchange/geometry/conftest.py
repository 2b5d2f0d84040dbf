import json
import struct

import ezdxf
import numpy as np
import pytest
import shapefile
import tifffile

# A made-up square of 100 m with a washout of 20 m by 10 m, and a fault, far from the origin.
EAST, NORTH = 500_000, 7_000_000
LINES = {
    "coal": [
        [(0, 0), (0, 100), (100, 100), (100, 0), (0, 0)],
        [(10, 10), (30, 10), (30, 20), (10, 20), (10, 10)],
    ],
    "F1": [[(50, -10), (55, 40), (70, 120)]],
}
PLACED = {
    name: [[(x + EAST, y + NORTH) for x, y in line] for line in lines]
    for name, lines in LINES.items()
}
NODES = np.array([[0, 1, 1, 2], [2, 3, 3, 1], [1, 3, np.nan, 1]])  # from the south, 10 m by 5 m


@pytest.fixture
def line_files(tmp_path):
    """The same lines in each format: the file, and the filters for the boundary and the fault."""
    every = [(name, line) for name, lines in PLACED.items() for line in lines]
    drawing = ezdxf.new("R2000")
    for name, line in every:
        drawing.modelspace().add_lwpolyline(line, dxfattribs={"layer": name})
    drawing.saveas(tmp_path / "map.dxf")
    with shapefile.Writer(tmp_path / "map") as shapes:
        shapes.field("Layer", "C")
        for name, lines in PLACED.items():
            shapes.line(lines)
            shapes.record(name)
    features = [
        {
            "type": "Feature",
            "properties": {"layer": name},
            "geometry": {"type": t, "coordinates": c},
        }
        for (name, c), t in zip(PLACED.items(), ("Polygon", "MultiLineString"), strict=True)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    (tmp_path / "map.geojson").write_text(json.dumps(collection))
    rows = [f"{name};{x},0;{y},0\n" for name, line in every for x, y in line]
    (tmp_path / "map.csv").write_text("Layer;X;Y\n" + "".join(rows))
    strings = "map,01-Jan-27,,\n0,0,0,0,0,0,0\n"
    for name, line in every:
        strings += "".join(f"{len(name)}, {y}, {x}, 5,\n" for x, y in line) + "0, 0, 0, 0,\n"
    (tmp_path / "map.str").write_text(strings + "0, 0, 0, 0, END\n")
    by_layer, by_string = [{"layer": "COAL"}, {"layer": "F1"}], [{"string": 4}, {"string": 2}]
    return {
        kind: (tmp_path / f"map.{kind}", *(by_string if kind == "str" else by_layer))
        for kind in ("dxf", "shp", "geojson", "csv", "str")
    }


@pytest.fixture
def grid_files(tmp_path):
    """NODES in each format, with the south-west node at 100, 200."""

    def text(rows, blank):
        return "\n".join(" ".join(map(str, row)) for row in rows).replace("nan", blank)

    def tiff(name, x, y, pixel, **options):
        tags = [
            (33550, "d", 3, (10, 5, 0)),
            (33922, "d", 6, (0, 0, 0, x, y, 0)),
            (34735, "H", 8, (1, 1, 0, 1, 1025, 0, 1, pixel)),
            (42113, "s", 0, "-7.1"),
        ]
        values = np.nan_to_num(NODES[::-1], nan=-7.1).astype("f4")
        tifffile.imwrite(tmp_path / name, values, photometric=1, extratags=tags, **options)

    blanked = np.nan_to_num(NODES, nan=1.70141e38)
    esri = "NCOLS 4\nNROWS 3\n{}\nDX 1.0D+01\nDY 5\nNODATA_VALUE -1\n" + text(NODES[::-1], "-1")
    points = [(100 + 10 * i, 200 + 5 * j, NODES[j, i]) for j in range(3) for i in range(4)]
    contents = {
        "text.grd": ("DSAA\n4 3\n100 130\n200 210\n0 3\n" + text(NODES, "1.70141e+038")).encode(),
        "six.grd": struct.pack(
            "<4s2h6d12f", b"DSBB", 4, 3, 100, 130, 200, 210, 0, 3, *blanked.flat
        ),
        "seven.grd": struct.pack("<4s2i4s3i", b"DSRB", 4, 1, b"GRID", 72, 3, 4)
        + struct.pack(
            "<8d4si12d", 100, 200, 10, 5, 0, 3, 0, 1.70141e38, b"DATA", 96, *blanked.flat
        ),
        "corner.asc": esri.format("xllcorner 95\nyllcorner 197.5").encode(),
        "centre.txt": esri.format("XLLCENTER 100\nYLLCENTER 200").encode("utf-16"),
        "points.xyz": ("x y z\n" + text(points, "NaN")).encode(),
        "bare.csv": text(points, "1e38").replace(" ", ";").replace(".", ",").encode(),
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    tiff("area.tif", 95, 212.5, 1)
    tiff("point.tif", 100, 210, 2, tile=(16, 16), compression="zlib", byteorder=">")
    return {name: tmp_path / name for name in (*contents, "area.tif", "point.tif")}, NODES
