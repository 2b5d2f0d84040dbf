"""GeoJSON in the mine's own coordinates."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from workbench.errors import Problem
from workbench.exchange.lines.drawing import Drawing, Feature, as_text, report_unused, xyz
from workbench.exchange.maps.map_file import SAVE_AGAIN, reading_as, refusal
from workbench.exchange.tables.text_file import read_text

_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}


def read_geojson(path: Path, problems: list[Problem]) -> Drawing:
    unused = Counter[str]()
    with reading_as("GeoJSON", path):
        try:
            content = json.loads(read_text(path, problems))
        except json.JSONDecodeError as error:
            message = f"This is not valid JSON: {error.msg}."
            raise refusal(path, message, SAVE_AGAIN, error.lineno) from error
        features = list(_features(content, {}, unused))
    report_unused(path.name, unused, "Remove them.", problems)
    return Drawing(path.name, features)


def _features(item: Any, attributes: dict[str, str], unused: Counter[str]) -> Iterator[Feature]:
    kind = item["type"] if item else None
    if kind in _MEMBERS:
        for member in item[_MEMBERS[kind]]:
            yield from _features(member, attributes, unused)
    elif kind == "Feature":
        own = {name: as_text(value) for name, value in (item.get("properties") or {}).items()}
        yield from _features(item["geometry"], own, unused)
    elif kind is None or not item["coordinates"]:
        unused["feature with no geometry"] += 1
    else:
        for run in _runs(kind, item["coordinates"]):
            vertices = xyz([[x, y, *rest, None][:3] for x, y, *rest in run])
            shape = "Polygon" in kind
            yield Feature("points" if "Point" in kind else "line", vertices, attributes, shape)


def _runs(kind: str, coordinates: Any) -> Any:
    """Lists of positions."""
    match kind:
        case "Point":
            return [[coordinates]]
        case "MultiPoint" | "LineString":
            return [coordinates]
        case "MultiLineString" | "Polygon":
            return coordinates
        case "MultiPolygon":
            return [ring for polygon in coordinates for ring in polygon]
    raise ValueError(kind)
