"""An ESRI shapefile with its .dbf. The .prj is not read: nothing is reprojected."""

import warnings
from collections import Counter
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import Problem, warning
from workbench.exchange.input_file import (
    SAVE_AGAIN,
    damaged,
    read_bytes,
    refusal,
    refusing_errors_of,
)
from workbench.exchange.lines.dbf_encoding import dbf_encoding
from workbench.exchange.lines.drawing import Drawing, Feature, as_text, report_unused, xyz

_MAGIC = (9994).to_bytes(4, "big")
_HEADER_BYTES = 100
_STRIP, _FAN, _INNER_RING = 0, 1, 3  # kinds of part in a multipatch; the others are outer rings


def read_shapefile(path: Path, problems: list[Problem], code_page: str | None = None) -> Drawing:
    """Return the shapes with their attributes. `code_page` overrules what the files state."""
    import shapefile

    features: list[Feature] = []
    unused = Counter[str]()
    data, damage = read_bytes(path), damaged(path, "a shapefile")
    if not _records_fill(data):
        raise damage
    with refusing_errors_of("shapefile", refuse=damage), warnings.catch_warnings(action="ignore"):
        shapes = list(shapefile.Reader(shp=BytesIO(data)).iterShapes())
        records = _records(path, len(shapes), code_page, problems)
        for shape, record in zip(shapes, records, strict=True):
            if record is None or shape is None or not shape.points:
                unused["deleted shape" if record is None else "empty shape"] += 1
            else:
                features += _parts(shape, record)
                part_types = list(getattr(shape, "partTypes", ()))
                unused["hole in a patch"] += part_types.count(_INNER_RING)
    report_unused(path.name, unused, "Remove them.", problems)
    return Drawing(path.name, features)


def companions(path: Path) -> dict[str, Path]:
    """Return the files that are read with a .shp, by their suffix in small letters."""
    wanted = {f"{path.stem}{suffix}".casefold() for suffix in (".dbf", ".cpg")}
    return {p.suffix.lower(): p for p in path.parent.iterdir() if p.name.casefold() in wanted}


def _records_fill(data: bytes) -> bool:
    """Return whether the records fill the file, as they do not in one that was cut short."""

    def length(at: int) -> int:
        return 2 * int.from_bytes(data[at : at + 4], "big")

    end = _HEADER_BYTES
    while end < len(data):
        end += 8 + length(end + 4)
    return data.startswith(_MAGIC) and end == len(data) and length(24) <= len(data)


def _records(
    path: Path, count: int, code_page: str | None, problems: list[Problem]
) -> list[dict[str, str] | None]:
    """Return the attributes of each shape, or None for one that is deleted."""
    import shapefile

    beside = companions(path)
    if ".dbf" not in beside:
        message = f"There is no {path.stem}.dbf, so the shapes have no attributes."
        problems.append(warning(message, "Copy it too.", path.name, kind="no attributes"))
        return [{}] * count
    dbf = beside[".dbf"]
    data = read_bytes(dbf)
    with refusing_errors_of("shapefile", refuse=damaged(dbf, "the table of a shapefile")):
        encoding = dbf_encoding(path, data, beside.get(".cpg"), code_page, problems)
        table = shapefile.Reader(dbf=BytesIO(data), encoding=encoding, encodingErrors="replace")
        if len(table) != count:
            message = f"There are {count:,} shapes, but {len(table):,} rows in {dbf.name}."
            raise refusal(path, message, SAVE_AGAIN)
        records = [table.record(index) for index in range(count)]
    return [
        None if record is None else {name: as_text(of) for name, of in record.as_dict().items()}
        for record in records
    ]


def _parts(shape: Any, attributes: dict[str, str]) -> Iterator[Feature]:
    kind, vertices = shape.shapeTypeName, xyz(shape.points)
    if len(getattr(shape, "z", ())):
        vertices[:, 2] = shape.z
    if "POINT" in kind:
        yield Feature("points", vertices, attributes)
    elif kind == "MULTIPATCH":
        yield Feature("mesh", vertices, attributes, faces=list(_faces(shape)))
    else:
        for part in filter(len, np.split(vertices, list(shape.parts)[1:])):
            yield Feature("line", part, attributes, "POLYGON" in kind)


def _faces(patch: Any) -> Iterator[list[int]]:
    """Yield the vertices round each face of a multipatch."""
    parts = np.split(np.arange(len(patch.points)), list(patch.parts)[1:])
    for kind, part in zip(patch.partTypes, parts, strict=False):
        run = part.tolist()
        if kind == _STRIP:
            yield from (run[at : at + 3] for at in range(len(run) - 2))
        elif kind == _FAN:
            yield from ([run[0], *run[at : at + 2]] for at in range(1, len(run) - 1))
        elif kind != _INNER_RING:
            yield run
