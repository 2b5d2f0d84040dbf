"""What a sheet's maps show: each seam's digs by week, and the waste's benches and tips."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.colors import LinearSegmentedColormap, to_hex

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.exchange.reports.colours import INK, NAVY, RED
from workbench.exchange.reports.placement import outline
from workbench.exchange.reports.sheets.map_frame import MapFrame
from workbench.exchange.reports.sheets.month_waste import SheetWaste, WastePlace, stretches
from workbench.exchange.reports.sheets.paper import SMALL_PT, TEXT_PT, Paper, width_mm
from workbench.study.ground import CORNERS
from workbench.study.results.dig_list import DigList
from workbench.study.study import Study

# Each is darker than the last, so that they stay apart in black and white. All take black type.
WEEK_FILLS = ("#fff7b8", "#c5e8a0", "#7ccbc4", "#6f9fdc")
STANDING, BLOCK_EDGE = "#e9ebee", "#c3c9d0"
REJECTED, AREA_FILL, TIP_FILL = "#f4b9a3", "#cfe3f5", "#c3aedb"
STRIP_FILLS = ("#fdebcb", "#f7cb85", "#e5a545", "#bf8236", "#85521f")  # from the top bench down
GONE = 0.999  # of a block: the rest would be drawn as a hairline
SMALLEST_RULED_MM = 1.5  # the edges of smaller blocks would merge into grey
LABELLED_SHARE = 0.5  # of a bench's largest patch: a smaller one gets no label
MOST_LABELS = 2  # of one bench
MOST_NUMBERED = 6  # areas on the map of the waste; more would crowd out its own labels
CLOSE_UPS_APART = 3  # rows, at least, between two parts of a seam that get a map each


@dataclass(frozen=True, eq=False)
class MonthMap:
    """One map of a sheet."""

    title: str
    work: Floats  # points as (column, row), which the frame must hold
    ground: Callable[[MapFrame], None]  # draws what lies under the lines of coordinates
    marks: Callable[[MapFrame], None]  # and what lies over them


@dataclass(frozen=True, eq=False)
class _Patch:
    """A bench or a tip as it is drawn."""

    name: str
    shape: Any  # in columns and rows
    fill: str


def seam_maps(study: Study, listed: DigList, period: int, parts: int = 1) -> Iterator[MonthMap]:
    """Yield a map of each seam that is dug, or of each of its benches if they hide each other.

    Work that lies far apart along the face is shown in up to so many `parts`.
    """
    blocks, at = study.blocks, listed.digs.block
    gone = study.digs.removed_by(period - 1, len(blocks))
    for name, among in _layers(blocks, at):
        layer = listed.where(among[at])
        part = stretches(blocks.row[layer.digs.block], parts, CLOSE_UPS_APART)
        for number in np.unique(part)[::-1]:
            own = layer.where(part == number)
            places = _places(blocks, own.digs.block)
            rows = dict.fromkeys(f"{row:.0f}" for row in (places[:, 1].min(), places[:, 1].max()))
            title = f"{name}, row {'–'.join(rows)}" if part.any() else name
            ground = partial(_draw_standing, blocks, among, gone)
            marks = partial(_draw_digs, blocks, layer, gone)
            yield MonthMap(title, _squares(places).reshape(-1, 2), ground, marks)


def _layers(blocks: Blocks, dug: Ints) -> Iterator[tuple[str, Bools]]:
    """Yield the title and the blocks of each layer in which no dig hides another."""
    for seam in np.unique(blocks.seam[dug]).tolist():
        title, in_seam = f"Seam {blocks.seam_names[seam]}", blocks.seam == seam
        own = dug[in_seam[dug]]
        if len(np.unique(_places(blocks, own), axis=0)) == len(own):
            yield title, in_seam
            continue
        for bench in np.unique(blocks.bench[own])[::-1]:
            yield f"{title}, bench {bench}", in_seam & (blocks.bench == bench)


def waste_map(blocks: Blocks, listed: DigList, waste: SheetWaste) -> MonthMap:
    """Return the map of the month's stripping and tipping, with its areas of coal."""
    first = np.array(waste.grid.numbers(np.array(0), np.array(0))[::-1])  # the first cell's block

    def covered_by(place: WastePlace) -> Any:
        cells = outline(place.cell[1], place.cell[0])
        return shapely.transform(cells, lambda at: (at + 0.5) / CELLS_A_SIDE - 0.5 + first)

    # In the order of drawing: a lower bench is cut after the one above it.
    patches = [_Patch(tip.name, covered_by(tip), TIP_FILL) for tip in waste.tips]
    for bench, fill in zip(waste.benches, bench_fills(len(waste.benches)), strict=True):
        patches.append(_Patch(bench.name, covered_by(bench), fill))
    areas = _area_outlines(blocks, listed)
    work = shapely.get_coordinates([*(patch.shape for patch in patches), *areas.values()])
    ground, marks = partial(_draw_waste, patches, areas), partial(_label_waste, patches, areas)
    title = waste_title(waste.outside_m3, sum(tip.volume_m3 for tip in waste.tips))
    return MonthMap(title, work, ground, marks)


def bench_fills(count: int) -> list[str]:
    """Return a fill for each of so many benches, each darker than the one above it."""
    steps = max(count, len(STRIP_FILLS))
    shades = LinearSegmentedColormap.from_list("benches", STRIP_FILLS, steps)
    return [to_hex(shades(step)) for step in range(count)]


def waste_title(outside_m3: float, in_pit_m3: float) -> str:
    """Return the waste map's title, which says 100 % only if nothing is tipped in the pit."""
    percent = round(100 * outside_m3 / (outside_m3 + in_pit_m3 or 1))
    if percent == 100 and in_pit_m3 > 0:
        return "Waste, >99 % tipped outside"
    return f"Waste, {percent} % tipped outside" if percent else "Waste"


def draw_key(paper: Paper, left: float, y: float, has_waste: bool, has_piles: bool = False) -> None:
    """Draw in one line what the maps' colours and signs mean."""
    plain = np.zeros(3, dtype=bool)
    stock, reject, pile = np.eye(3, dtype=bool)  # as `_draw_corners` takes them
    entries = [(f"Week {week}", fill, plain) for week, fill in enumerate(WEEK_FILLS, 1)]
    entries.append(("To stock", "white", stock))
    if has_piles:
        entries.append(("To pile", "white", pile))
    entries += [("Part rejected", "white", reject), ("Rejected", REJECTED, reject)]
    entries.append(("Coal for later", STANDING, plain))
    if has_waste:
        entries += [("Strip", STRIP_FILLS[1], plain), ("Tip", TIP_FILL, plain)]
    for text, fill, sent in entries:
        corners = (left + 1.6, y) + 3.2 * CORNERS
        paper.shape(shapely.polygons(corners), fill, INK, 0.3)
        _draw_corners(paper, corners[None], sent[None])
        paper.text(left + 4.2, y, text, size=SMALL_PT)
        left += (6.2 if has_piles else 7.4) + width_mm(text, SMALL_PT)
    paper.shape(shapely.Point(left + 1.8, y).buffer(1.8), NAVY)
    paper.text(left + 1.8, y, "1", "center", bold=True, colour="white")
    paper.text(left + 4.6, y, "Area", size=SMALL_PT)


def _places(blocks: Blocks, at: Ints | Bools) -> Floats:
    return np.column_stack([blocks.column[at], blocks.row[at]]).astype(float)


def _squares(places: Floats) -> Floats:
    return np.asarray(places[:, None] + CORNERS)


def _parts(places: Floats, low: Floats, high: Floats) -> Any:
    """Return the rectangle of each block between two corners, given as shares of its sides."""
    return shapely.box(*(places - 0.5 + low).T, *(places - 0.5 + high).T)


def _draw_standing(blocks: Blocks, among: Bools, gone: Floats, frame: MapFrame) -> None:
    """Draw the coal that stands as the month begins. A block is dug from its rear."""
    shown = among & (gone < GONE) & frame.shows(_places(blocks, np.arange(len(blocks))))
    rear = np.column_stack([gone[shown], np.zeros(shown.sum())])
    standing = frame.on_paper(_parts(_places(blocks, shown), rear, np.ones(2)))
    frame.paper.shape(
        standing,
        STANDING,
        BLOCK_EDGE if frame.block_mm.min() > SMALLEST_RULED_MM else STANDING,
        0.25,
    )


def _draw_digs(blocks: Blocks, listed: DigList, gone: Floats, frame: MapFrame) -> None:
    paper, digs, places = frame.paper, listed.digs, _places(blocks, listed.digs.block)
    rear, through = gone[digs.block], listed.share.cumsum(axis=1)
    is_downward = _works_downward(listed, places[:, 1])
    for week, fill in enumerate(WEEK_FILLS):
        ends = np.array([through[:, week] - listed.share[:, week], through[:, week]])
        low, high = np.where(is_downward, 1 - ends[::-1], ends)
        parts = _parts(
            places, np.column_stack([rear, low]), np.column_stack([rear + digs.removed, high])
        )
        paper.shape(frame.on_paper(parts[listed.share[:, week] > 0]), fill)
    whole = _parts(
        places,
        np.column_stack([rear, np.zeros_like(rear)]),
        np.column_stack([rear + digs.removed, np.ones_like(rear)]),
    )
    paper.shape(frame.on_paper(whole[digs.sold <= 0]), REJECTED)
    squares = frame.on_paper(shapely.polygons(_squares(places)))
    corners = frame.at(_squares(places))
    paper.shape(squares, edge=INK, width_pt=0.3)
    is_whole = ((corners >= frame.low) & (corners <= frame.high)).all(axis=(1, 2))
    sent = np.column_stack([digs.stockpiled, digs.rejected, digs.piled]) > 0
    _draw_corners(paper, corners[is_whole], sent[is_whole])
    widest = str(listed.order.max())
    for size in (TEXT_PT, SMALL_PT):
        if (frame.block_mm > (width_mm(widest, size) + 0.3, 0.4 * size)).all():
            for number, (x, y) in zip(
                listed.order[is_whole], frame.at(places[is_whole]), strict=True
            ):
                paper.text(x, y, str(number), "center", size, colour="black")
            break
    areas = _draw_outlines(frame, _area_outlines(blocks, listed))
    for area, shape in areas.items():
        frame.label(shape, str(area), shapely.union_all(squares), ringed=True)


def _works_downward(listed: DigList, row: Floats) -> Bools:
    """Return whether each dig's loader is on its way to lower rows."""
    is_downward = np.zeros(len(listed), dtype=bool)
    for area in np.unique(listed.area):
        onward = np.diff(row[listed.area == area])
        onward, arriving = np.append(onward, 0), np.append(0, onward)
        is_downward[listed.area == area] = np.where(onward != 0, onward, arriving) < 0
    return is_downward


def _draw_corners(paper: Paper, corners: Floats, sent: Bools) -> None:
    """Mark a corner of blocks [block, corner, x or y] for each of stock, reject and pile."""
    to_stock, rejected, piled = sent.T
    low, high = corners.min(axis=1), corners.max(axis=1)
    side = min(0.36 * (high - low).min(), 2.5)
    wedge = side * np.array([[0, 0], [1, 0], [0, 1]])
    paper.shape(shapely.polygons(high[to_stock, None] - wedge), INK)
    paper.shape(shapely.polygons(low[rejected, None] + wedge), RED)
    upper_left = np.column_stack([low[:, 0], high[:, 1]])
    paper.shape(shapely.polygons(upper_left[piled, None] + wedge * (1, -1)), NAVY)


def _area_outlines(blocks: Blocks, listed: DigList) -> dict[int, Any]:
    areas = np.unique(listed.area[listed.area > 0]).tolist()
    dug = {area: listed.digs.block[listed.area == area] for area in areas}
    return {area: outline(blocks.column[at], blocks.row[at]) for area, at in dug.items()}


def _draw_outlines(frame: MapFrame, areas: dict[int, Any]) -> dict[int, Any]:
    """Outline the areas, and return those that show, as they lie on the paper."""
    shapes = {area: frame.on_paper(shape) for area, shape in areas.items()}
    for shape in shapes.values():
        frame.paper.shape(shape, edge=NAVY, width_pt=1.3 if frame.block_mm.min() > 4 else 0.8)
    return {area: shape for area, shape in shapes.items() if shape.area}


def _draw_waste(patches: list[_Patch], areas: dict[int, Any], frame: MapFrame) -> None:
    for shape in areas.values():
        frame.paper.shape(frame.on_paper(shape), AREA_FILL)
    for patch in patches:
        frame.paper.shape(frame.on_paper(patch.shape), patch.fill, INK, 0.3)


def _label_waste(patches: list[_Patch], areas: dict[int, Any], frame: MapFrame) -> None:
    shapes = [frame.on_paper(patch.shape) for patch in patches]
    outlined = _draw_outlines(frame, areas)
    covered = shapely.union_all([*shapes, *outlined.values()])
    if len(outlined) <= MOST_NUMBERED:
        for area, shape in outlined.items():
            frame.label(shape, str(area), covered, ringed=True)
    for index, patch in enumerate(patches):
        seen = shapes[index] - shapely.union_all(shapes[index + 1 :] or [shapely.Polygon()])
        seen = seen if seen.area > 0.01 * shapes[index].area else shapes[index]
        parts = sorted(shapely.get_parts(seen), key=lambda part: -part.area)
        for part in parts[:MOST_LABELS]:
            if part.area >= LABELLED_SHARE * parts[0].area:
                frame.label(part, patch.name, covered)
