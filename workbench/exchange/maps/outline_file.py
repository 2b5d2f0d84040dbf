"""Reading boundaries and fault traces, in metres, from any format of lines."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.errors import Problem, note, warning
from workbench.exchange.grids.registry import is_grid
from workbench.exchange.input_file import refusal
from workbench.exchange.lines.choice import (
    CHOOSES,
    LAYERS,
    attribute_notes,
    quoted_listing,
    read_chosen,
)
from workbench.exchange.lines.drawing import Feature, report_unused, xyz
from workbench.exchange.lines.joining import MEETING_M, gap, joined, length
from workbench.settings.geometry import LineSource

_NEARLY_CLOSED = 0.1  # the gap, as a share of the line's length
_LARGE_WASHOUTS = 0.5  # the share of the area beyond which an inner ring is more likely the pit
_NAMES = ("fault", "name", "label", "id", "layer", "string")
_CHOOSE = "Choose the lines that are meant with 'where'."


def read_boundary(path: Path, source: LineSource, problems: list[Problem]) -> tuple[Floats, ...]:
    """Return the sound rings as [corner, (x, y)]. They may or may not repeat the first corner."""
    lines = [
        ring for line in _lines(path, source, "the boundary", problems) for ring in _rings_in(line)
    ]
    closed = [line for line in lines if line.closed or line.kind == "rows"]
    chains = _joined([line for line in lines if not line.closed and line.kind != "rows"])
    rings = closed + _closed_up(path, chains, not closed, problems)
    if not rings:
        raise refusal(path, "No lines close into a ring.", f"Join their ends. {_CHOOSE}")
    rings = [ring for ring in rings if _is_sound(path, ring, problems)]
    distinct = _distinct(path, [ring.xy for ring in rings], problems)
    if not source.where:
        problems += _mixed_ring_warnings(path, rings)
    problems += _washout_problems(path, distinct)
    problems += attribute_notes(path, lines, dict.fromkeys(source.where, CHOOSES))
    return distinct


def read_faults(path: Path, source: LineSource, problems: list[Problem]) -> dict[str, Floats]:
    """Return the traces by name. Lines of one name that meet are one; the others are numbered."""
    by_name: dict[str, list[Feature]] = {}
    lines, uses = _lines(path, source, "the faults", problems, ("fault",)), {}
    for line in lines:
        if line.kind == "rows" and not line.attributes:
            message = "There is no column 'fault', so all the rows were read as one trace."
            problems.append(warning(message, "Add it.", path.name, kind="unnamed fault"))
        named_by = next(filter(line.attribute, (*_NAMES, *source.where)), "")
        name, uses[named_by] = line.attribute(named_by) or "Fault", "Names the faults."
        if len(np.unique(line.xy, axis=0)) > 1:
            by_name.setdefault(name, []).append(line)
        else:
            message = f"The fault '{name}' has only one point."
            remedy = "Give at least two, in order along its trace."
            problem = _problem_at(path, line, 0, message, remedy)
            problem = replace(problem, column="fault", kind="fault of one point")
            problems.append(problem if line.rows else replace(problem, severity="warning"))
    problems += attribute_notes(path, lines, dict.fromkeys(source.where, CHOOSES) | uses)
    traces: dict[str, Floats] = {}
    for name, parts in by_name.items():
        chains = joined([line.path[:, :2] for line in parts])
        for number, (_, trace) in enumerate(chains, 1):
            traces[name if len(chains) == 1 else f"{name} ({number})"] = trace
    return traces


def _lines(
    path: Path,
    source: LineSource,
    role: str,
    problems: list[Problem],
    optional: tuple[str, ...] = (),
) -> list[Feature]:
    if is_grid(path):
        remedy = "If it is a table of vertices, save it as CSV with the header x,y,z."
        raise refusal(path, "This is a grid or bare points, and has no lines.", remedy)
    features = read_chosen(path, source, role, problems, optional=optional).features
    lines = [feature for feature in features if feature.kind in ("line", "rows")]
    if not lines:
        raise refusal(path, "There are points or faces, but no lines.", _CHOOSE)
    words = {"points": "point", "mesh": "face or mesh"}
    unused = Counter(words[feature.kind] for feature in features if feature.kind in words)
    report_unused(path.name, unused, _CHOOSE, problems)
    return lines


def _rings_in(line: Feature) -> list[Feature]:
    """Split a table that lists ring after ring, each ending on its first corner."""
    if line.kind != "rows":
        return [line]
    corners, starts = line.xy.tolist(), [0]
    for at in range(3, len(corners) - 3):
        if at >= starts[-1] + 3 and corners[at] == corners[starts[-1]]:
            starts.append(at + 1)
    spans = map(slice, starts, [*starts[1:], None])
    return [replace(line, vertices=line.vertices[span], rows=line.rows[span]) for span in spans]


def _joined(lines: list[Feature]) -> list[Feature]:
    chains = joined([line.xy for line in lines])
    return [Feature("line", xyz(chain), lines[index].attributes) for index, chain in chains]


def _closed_up(
    path: Path, chains: list[Feature], needs_one: bool, problems: list[Problem]
) -> list[Feature]:
    """Return the chains that close or nearly do, or the only one if there is no other ring."""
    rings, is_alone = [], needs_one and len(chains) == 1
    for chain in chains:
        gap_m = gap(chain.xy)
        if len(chain.xy) < 3 or not (is_alone or gap_m <= _NEARLY_CLOSED * length(chain.xy)):
            continue
        if gap_m > MEETING_M:
            message = f"An open line was closed across a gap of {gap_m:,.1f} m."
            problem = _problem_at(path, chain, 0, message, "Close it in the drawing.")
            problems.append(replace(problem, severity="warning", kind="open ring"))
        rings.append(chain if gap_m > MEETING_M else replace(chain, vertices=chain.vertices[:-1]))
    unused = Counter({"open line": len(chains) - len(rings)})
    report_unused(path.name, unused, f"Join their ends. {_CHOOSE}", problems)
    return rings


def _is_sound(path: Path, ring: Feature, problems: list[Problem]) -> bool:
    import shapely

    remedy = "List the corners in order, once around the coal."
    if len(np.unique(ring.xy, axis=0)) < 3:
        problems.append(
            _problem_at(path, ring, 0, "A boundary needs at least three corners.", remedy)
        )
    elif not (polygon := shapely.Polygon(ring.xy)).is_valid:
        place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()[:2]
        crossing: Floats = np.array(place, dtype=float) if place else ring.xy[0]
        east_m, north_m = (ring.xy - crossing).T
        vertex = int(np.hypot(east_m, north_m).argmin())
        message = "The boundary crosses or touches itself near here."
        problems.append(_problem_at(path, ring, vertex, message, remedy))
    else:
        return True
    return False


def _distinct(path: Path, rings: list[Floats], problems: list[Problem]) -> tuple[Floats, ...]:
    """Return each ring once, since one that is drawn twice would be a washout of itself."""
    import shapely

    by_corners = {np.unique(ring, axis=0).tobytes(): ring for ring in rings}
    repeats = Counter({"ring that repeats another": len(rings) - len(by_corners)})
    report_unused(path.name, repeats, "Remove the copies.", problems)
    areas = np.array([shapely.Polygon(ring) for ring in by_corners.values()], dtype=object)
    first, second = shapely.STRtree(areas).query(areas, "overlaps")
    if len(first):
        x, y = shapely.get_coordinates(areas[first[0]].intersection(areas[second[0]]))[0].tolist()
        message = f"Rings overlap, as at {x:.0f}, {y:.0f}. The coal is taken to fill them both."
        remedy = f"A washout must lie wholly inside its ring. {_CHOOSE}"
        problems.append(warning(message, remedy, path.name, x=x, y=y, kind="rings overlap"))
    return tuple(by_corners.values())


def _mixed_ring_warnings(path: Path, rings: list[Feature]) -> Iterator[Problem]:
    """Yield a warning if the rings seem to be of different things, such as a lease and a pit."""
    import shapely

    layers = list(filter(None, dict.fromkeys(of.attribute(key) for of in rings for key in LAYERS)))
    remedy = f"All are used, and a ring inside another is a washout. {_CHOOSE}"
    if len(layers) > 1:
        message = f"The boundary's rings come from {len(layers)} layers: {quoted_listing(layers)}."
        yield warning(message, remedy, path.name, kind="mixed rings")
        return
    # A polygon's own holes have its attributes. A table's rings are told apart by theirs.
    drawn = [ring for ring in rings if ring.kind != "rows"]
    areas = np.array([shapely.Polygon(ring.xy) for ring in drawn], dtype=object)
    for outer, inner in shapely.STRtree(areas).query(areas, "contains").T:
        for name, text in drawn[inner].attributes.items():
            if (other := drawn[outer].attribute(name)) != text:
                message = f"The ring with {name} '{text}' lies inside that with '{other}'."
                yield warning(message, remedy, path.name, kind="mixed rings")
                return


def _washout_problems(path: Path, rings: tuple[Floats, ...]) -> Iterator[Problem]:
    """Yield a note of the area that the rings enclose, and a warning if washouts take most."""
    import shapely

    from workbench.deposit.geology.outline import enclosed_area

    coal_m2 = enclosed_area(rings).area
    whole_m2 = shapely.union_all([shapely.Polygon(ring) for ring in rings]).area
    if not whole_m2:
        return
    share = 1 - coal_m2 / whole_m2
    message = f"The boundary encloses {coal_m2 / 10_000:,.2f} ha."
    if round(share, 3):
        message += f" Inner rings are washouts, and take {100 * share:.1f} % of the outer area."
    yield note(message, file=path.name, kind="boundary")
    if share > _LARGE_WASHOUTS:
        message = f"Inner rings are taken as washouts, and take {100 * share:.0f} % of the area."
        remedy = f"If one is the pit, it alone should be the boundary. {_CHOOSE}"
        yield warning(message, remedy, path.name, kind="large washout")


def _problem_at(path: Path, line: Feature, vertex: int, message: str, remedy: str) -> Problem:
    x, y = line.xy[vertex].tolist()
    row, column = (line.rows[vertex], "x,y") if line.rows else (None, f"at {x:.1f}, {y:.1f}")
    return Problem(message, remedy, path.name, row, column, x=x, y=y)
