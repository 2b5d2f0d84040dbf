"""The records of a project file, as docs/project-format.md describes them.

The keys belong to the format, and never follow the code. Where a field of a class is renamed, its
key stays, and becomes `RecordKey(kind, attribute="new_name")`. No class's name is stored.
"""

from workbench.deposit.blocks import Blocks
from workbench.deposit.float_sink import FloatSink, FloatSinkFile
from workbench.deposit.grid import Grid
from workbench.deposit.mined import MinedLine
from workbench.deposit.model import MinedCoal, Model, SeamGrids, Terrain
from workbench.deposit.survey import GivenSurface, Holes, Mesh, Raster, ScatteredPoints, Survey
from workbench.deposit.washability import Washability
from workbench.destinations import Destination
from workbench.errors import Problem
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import Flows, Parcels, left_out
from workbench.schedule.frames import FrameLine, Frames
from workbench.schedule.infeasibility import Infeasibility, Remedy
from workbench.schedule.locks import Locks
from workbench.schedule.piles import no_reclaiming
from workbench.schedule.plan import BindingLimit, Plan
from workbench.store.kinds import (
    Array,
    ByName,
    CodedArray,
    ListOf,
    OneOf,
    OrNull,
    Record,
    RecordKey,
    Scalar,
    ValueKind,
)
from workbench.store.stored_settings import StoredSettings
from workbench.study.kept_plan import KeptPlan
from workbench.study.month_end.actuals import MeasuredCoal, MeasuredPlant, Tickets
from workbench.study.month_end.closed_month import (
    ClosedMonth,
    Correction,
    Heap,
    MonthGround,
    MonthPile,
    MonthWashing,
    MonthWaste,
)
from workbench.study.month_end.month_figures import Baseline, MonthFigures
from workbench.study.runs.run import Run, RunDifference
from workbench.study.study import Flag, Mine, Study
from workbench.waste.layout import CoalCuts, Dumped, Stripped, StrippedOverBlocks, WasteLayout
from workbench.waste.plan import PeakTradeOff, WastePlan
from workbench.waste.state import WasteState

TEXT, WHOLE, NUMBER, TRUTH = Scalar(str), Scalar(int), Scalar(float), Scalar(bool)
ARRAY, SETTINGS = Array(), StoredSettings()
USUAL_IF_ABSENT = RecordKey(ARRAY, if_absent=left_out)


def _none_if_absent(kind: ValueKind) -> RecordKey:
    """Return a key that may be null, and that earlier files of the format lack."""
    return RecordKey(OrNull(kind), if_absent=lambda: None)


def _arrays(names: str) -> dict[str, Array]:
    return dict.fromkeys(names.split(), ARRAY)


def _scalars(kind: Scalar, names: str) -> dict[str, Scalar]:
    return dict.fromkeys(names.split(), kind)


# The input

PROBLEM = Record(
    Problem,
    **_scalars(TEXT, "kind severity message remedy file column hole"),
    row=OrNull(WHOLE),
    x=OrNull(NUMBER),
    y=OrNull(NUMBER),
    unused=RecordKey(TRUTH, if_absent=bool),
    keys=RecordKey(ListOf(TEXT), if_absent=tuple),
)
MINED_LINE = Record(
    MinedLine,
    line=WHOLE,
    share=NUMBER,
    block=TEXT,
    seam=TEXT,
    column=WHOLE,
    row=OrNull(WHOLE),
    bench=_none_if_absent(WHOLE),
    **dict.fromkeys(("x", "y", "tonnes"), _none_if_absent(NUMBER)),
    **dict.fromkeys(("is_clean", "is_left"), RecordKey(TRUTH, if_absent=bool)),
)
FRAME_LINE = Record(FrameLine, seam=TEXT, column=WHOLE, row=OrNull(WHOLE), first=WHOLE, last=WHOLE)
HOLES = Record(
    Holes,
    **_arrays("name x y collar_m seam top_m thickness_m"),
    quality=ByName(ARRAY),
    parting_m=OrNull(ARRAY),
    density=_none_if_absent(ARRAY),
    coal_quality=RecordKey(ByName(ARRAY), if_absent=dict),
    offset_m=_none_if_absent(ARRAY),
)
RASTER = Record(Raster, **_arrays("x y values"))
POINTS = Record(ScatteredPoints, **_arrays("x y values"))
MESH = Record(Mesh, **_arrays("x y values triangles"), underside=TRUTH)
SURFACE = Record(
    GivenSurface, part=TEXT, seam=OrNull(TEXT), data=OneOf(raster=RASTER, mesh=MESH, points=POINTS)
)
SURVEY = Record(
    Survey,
    holes=HOLES,
    boundaries=ByName(ListOf(ARRAY)),
    faults=ByName(ARRAY),
    mined_lines=ListOf(MINED_LINE),
    surfaces=ListOf(SURFACE),
    mined_outlines=RecordKey(ByName(ListOf(ARRAY)), if_absent=dict),
    opening_surface=_none_if_absent(SURFACE),
)
WASHABILITY = Record(
    Washability,
    **_arrays("edges mass"),
    quality=ByName(ARRAY),
    ash=TEXT,
    ep=NUMBER,
    cut_range=ListOf(NUMBER),
)
BLOCKS = Record(
    Blocks,
    seam_names=ListOf(TEXT),
    **_arrays("name seam row column bench raw_t clean_t"),
    quality=ByName(ARRAY),
    geometry=ByName(ARRAY),
    mined_lines=ListOf(MINED_LINE),
    part_of=ByName(TEXT),
    waste_m3=_none_if_absent(ARRAY),
    washability=_none_if_absent(WASHABILITY),
)
FLOAT_SINK = Record(
    FloatSink,
    seam=WHOLE,
    **_arrays("densities mass ash"),
    quality=ByName(ARRAY),
    hole=TEXT,
    x=OrNull(NUMBER),
    y=OrNull(NUMBER),
)
FLOAT_SINK_FILE = Record(FloatSinkFile, name=TEXT, tests=ListOf(FLOAT_SINK), ash_basis=TEXT)
MINE = Record(
    Mine,
    settings=SETTINGS,
    source=OneOf(survey=SURVEY, blocks=BLOCKS),
    warnings=ListOf(PROBLEM),
    frame_lines=ListOf(FRAME_LINE),
    folder=TEXT,
    notes=RecordKey(ListOf(PROBLEM), if_absent=tuple),
    float_sink=_none_if_absent(FLOAT_SINK_FILE),
)

# The model

GRID = Record(
    Grid,
    **_scalars(NUMBER, "origin_x origin_y azimuth along_m across_m bench_m base_m"),
    **_scalars(WHOLE, "rows columns benches margin_rows margin_columns"),
)
SEAM_GRIDS = Record(
    SeamGrids,
    **_arrays("top_m thickness_m share"),
    quality=ByName(ARRAY),
    parting_m=OrNull(ARRAY),
    parting_quality=RecordKey(ByName(ARRAY), if_absent=dict),
)
TERRAIN = Record(
    Terrain,
    grid=GRID,
    ground_m=ARRAY,
    seams=ListOf(SEAM_GRIDS),
    mined=OrNull(ARRAY),
    surveyed_m=_none_if_absent(ARRAY),
)
MINED = Record(MinedCoal, blocks=BLOCKS, share=ARRAY)
MODEL = Record(
    Model, blocks=BLOCKS, terrain=OrNull(TERRAIN), warnings=ListOf(PROBLEM), mined=OrNull(MINED)
)

# The coal plan

DESTINATIONS = CodedArray(
    {
        "direct": Destination.DIRECT,
        "stockpile": Destination.STOCKPILE,
        "reject": Destination.REJECT,
        "pile": Destination.PILE,
    }
)
FLOWS = Record(
    Flows,
    block=ARRAY,
    period=ARRAY,
    destination=DESTINATIONS,
    share=ARRAY,
    pile=USUAL_IF_ABSENT,
    cut=USUAL_IF_ABSENT,
)
PARCELS = Record(
    Parcels,
    seam_names=ListOf(TEXT),
    **_arrays("seam period raw_t clean_t"),
    destination=DESTINATIONS,
    quality=ByName(ARRAY),
    **dict.fromkeys(("block", "pile", "cut", "feed_t"), USUAL_IF_ABSENT),
)
FACTS = Record(
    CoalFacts,
    periods=WHOLE,
    dug=PARCELS,
    shipped=PARCELS,
    stock=PARCELS,
    piles=_none_if_absent(PARCELS),
)
BINDING = Record(BindingLimit, period=WHOLE, limit=TEXT, easing=TEXT, worth_t=NUMBER)
PLAN = Record(
    Plan,
    flows=FLOWS,
    periods=WHOLE,
    **_scalars(TRUTH, "whole_life ends_provisionally appraised"),
    bound_t=NUMBER,
    method=TEXT,
    notes=ListOf(TEXT),
    solvers=ByName(TEXT),
    bindings=ListOf(BINDING),
    facts=_none_if_absent(FACTS),
    reclaimed=RecordKey(ARRAY, if_absent=no_reclaiming),
)

# The waste plan

STRIPPED = Record(Stripped, **_arrays("cell bench bottom_m top_m bank_m3 period is_coal"))
DUMPED = Record(Dumped, **_arrays("cell lift bottom_m top_m loose_m3 period"))
COAL_CUTS = Record(CoalCuts, **_arrays("cell floor_m period"))
WASTE_LAYOUT = Record(
    WasteLayout, start_m=ARRAY, old_dump_m=ARRAY, stripped=STRIPPED, dumped=DUMPED, coal=COAL_CUTS
)
OVER_BLOCKS = _none_if_absent(Record(StrippedOverBlocks, **_arrays("block bank_m3 period")))
TRADE_OFF = Record(PeakTradeOff, extra_outside_m3=ARRAY, peak_m3=ARRAY, least_outside_m3=NUMBER)
WASTE_PLAN = Record(
    WastePlan,
    **_arrays("required_m3 dump_room_m3 stripped_m3 outside_dump_m3"),
    notes=ListOf(TEXT),
    layout=OrNull(WASTE_LAYOUT),
    trade=OrNull(TRADE_OFF),
    uncovered_t=OrNull(ARRAY),
    over_blocks=OVER_BLOCKS,
    discard_m3=USUAL_IF_ABSENT,
)
WASTE_STATE = Record(
    WasteState,
    **_arrays("required_m3 dump_room_m3 stripped_m3 outside_dump_m3 uncovered_t"),
    layout=OrNull(WASTE_LAYOUT),
    over_blocks=OVER_BLOCKS,
    discard_m3=USUAL_IF_ABSENT,
)

# Closed periods

HEAP = Record(Heap, raw_t=NUMBER, clean_t=NUMBER, quality=ByName(NUMBER))
MEASURED = Record(
    MeasuredCoal, clean_t=OrNull(NUMBER), raw_t=OrNull(NUMBER), quality=ByName(NUMBER)
)
TICKETS = Record(Tickets, name=ARRAY, clean_t=ARRAY, quality=ByName(ARRAY))
MONTH_WASHING = Record(
    MonthWashing,
    **_arrays("planned_part planned_cut part cut"),
    as_given=Record(MeasuredPlant, feed_t=OrNull(NUMBER), cut=ByName(NUMBER)),
)
MONTH_GROUND = Record(
    MonthGround,
    blocks=BLOCKS,
    outlines=ListOf(TEXT),
    **_arrays("planned planned_rejected dug rejected"),
    tonnes_factor=RecordKey(NUMBER, if_absent=lambda: 1.0),
    offsets=RecordKey(ByName(NUMBER), if_absent=dict),
    bases=RecordKey(ByName(TEXT), if_absent=dict),
    units=RecordKey(ByName(TEXT), if_absent=dict),
    washing=_none_if_absent(MONTH_WASHING),
)
MONTH_WASTE = Record(
    MonthWaste,
    **_scalars(NUMBER, "stripped_m3 outside_dump_m3 planned_m3 planned_outside_m3 cell_m2"),
    **_scalars(TRUTH, "is_measured is_surveyed"),
    **_arrays("x y place_planned_m3 place_stripped_m3 place_in_plan_m3"),
    corners_m=_none_if_absent(ARRAY),
)
MONTH_PILE = Record(
    MonthPile,
    name=TEXT,
    **dict.fromkeys(("held", "opening", "planned", "put"), HEAP),
    as_given=MEASURED,
    opening_as_given=MEASURED,
    part=ARRAY,
    **_scalars(NUMBER, "reclaimed_share heat_kept"),
)
CORRECTION = Record(Correction, made_at=TEXT, reason=TEXT, changes=ListOf(TEXT))
CLOSED_MONTH = Record(
    ClosedMonth,
    period=WHOLE,
    ground=MONTH_GROUND,
    **dict.fromkeys(
        ("shipped", "stock", "opening_stock", "planned_delivery", "planned_stock"), HEAP
    ),
    shipped_as_given=MEASURED,
    stock_as_given=MEASURED,
    tickets=OrNull(TICKETS),
    waste=OrNull(MONTH_WASTE),
    source=TEXT,
    corrections=ListOf(CORRECTION),
    piles=RecordKey(ListOf(MONTH_PILE), if_absent=tuple),
)
MONTH_FIGURES = Record(
    MonthFigures,
    **_arrays("dug_raw_t delivery_clean_t rejected_clean_t stripped_m3"),
    quality=ByName(ARRAY),
    basis_t=ByName(ARRAY),
)
BASELINE = Record(
    Baseline, name=TEXT, figures=MONTH_FIGURES, units=ByName(TEXT), closed=WHOLE, whole_life=TRUTH
)
FLAG = Record(Flag, period=WHOLE, reasons=ListOf(TEXT))

# The planner's decisions

FRAMES = Record(
    Frames, **_arrays("first last reject"), pile=USUAL_IF_ABSENT, treatment=USUAL_IF_ABSENT
)
REMEDY = Record(
    Remedy,
    text=TEXT,
    frames=OrNull(FRAMES),
    settings=OrNull(SETTINGS),
    run_end=OrNull(WHOLE),
    unlocks=RecordKey(TRUTH, if_absent=bool),
)
LOCKS = Record(Locks, periods=ListOf(WHOLE), blocks=ListOf(WHOLE))
KEPT_PLAN = _none_if_absent(
    Record(KeptPlan, plan=OrNull(PLAN), waste=OrNull(WASTE_PLAN), frames=OrNull(FRAMES))
)
NO_PLAN = Record(
    Infeasibility,
    reason=TEXT,
    proven=TRUTH,
    periods=ListOf(WHOLE),
    blocks=ListOf(WHOLE),
    remedies=ListOf(REMEDY),
)
DIFFERENCE = Record(RunDifference, sold_t=NUMBER, rejected_t=NUMBER, moved=ListOf(WHOLE))
RUN = Record(
    Run,
    first_period=WHOLE,
    last_period=WHOLE,
    frames=FRAMES,
    method=TEXT,
    plan=RecordKey(OrNull(PLAN), attribute="trial"),
    solved=TRUTH,
    no_plan=RecordKey(OrNull(NO_PLAN), attribute="infeasibility"),
    difference=OrNull(DIFFERENCE),
    opened_on=KEPT_PLAN,
)
SCENARIO = Record(
    Study,
    mine=MINE,
    model=MODEL,
    plan=OrNull(PLAN),
    waste=OrNull(WASTE_PLAN),
    accepted=WHOLE,
    frames=OrNull(FRAMES),
    run=OrNull(RUN),
    kept_waste=_none_if_absent(WASTE_STATE),
    locks=RecordKey(LOCKS, if_absent=Locks),
    last_forecast=_none_if_absent(PLAN),
    before=KEPT_PLAN,
    unsteered=KEPT_PLAN,
    closed=RecordKey(ListOf(CLOSED_MONTH), if_absent=tuple),
    flags=RecordKey(ListOf(FLAG), if_absent=tuple),
    baselines=RecordKey(ListOf(BASELINE), if_absent=tuple),
)
