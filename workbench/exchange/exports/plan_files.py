"""Exporting a study as CSV files, a summary and reports. The same study gives the same bytes."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.errors import InputError
from workbench.exchange.exports.csv_text import csv_text, exact, fixed
from workbench.exchange.exports.drill_table import drill_table
from workbench.exchange.exports.fleet_table import fleet_table
from workbench.exchange.exports.folder import check_folder, write_files
from workbench.exchange.exports.period_column import PeriodColumn
from workbench.exchange.exports.period_table import period_table
from workbench.exchange.exports.pile_table import pile_flows_csv
from workbench.exchange.exports.plant_table import plant_csv
from workbench.exchange.exports.reconciliation_table import reconciliation_csv
from workbench.exchange.exports.summary import summary_of
from workbench.exchange.exports.week_table import week_files
from workbench.exchange.frames_file import COLUMNS, frame_lines
from workbench.exchange.mine_file import named_files
from workbench.exchange.reports import imperial
from workbench.exchange.reports.files import REPORT_FILES, WORKBOOK, report_files
from workbench.exchange.reports.month_range import report_months
from workbench.progress import SILENT, Progress
from workbench.schedule.flows import SHARE_DECIMALS
from workbench.schedule.infeasibility import Infeasibility
from workbench.study.results.drill_sites import drill_sites
from workbench.study.study import Study
from workbench.waste.plan import WastePlan
from workbench.waste.state import WasteState

EXPORTED_FILES = (
    "blocks.csv",
    "schedule.csv",
    "pile-flows.csv",
    "periods.csv",
    "plant.csv",
    "dig-list.csv",
    "weeks.csv",
    "drill-next.csv",
    "stripping.csv",
    "fleet.csv",
    "reconciliation.csv",
    "summary.json",
    *REPORT_FILES,
    *imperial.COPIES.values(),
)
REPAIRS = ("frames-repaired.csv", "frames-repaired-again.csv")  # the second, if the first is input


def export_study(
    study: Study,
    folder: Path,
    mine: Path | None = None,
    report: bool = False,
    progress: Progress = SILENT,
    months: range | None = None,
) -> list[Path]:
    """Write all of the study's files or none, and remove those left by an earlier plan.

    `report` adds the slow ones: the printable report, the lines and the planning blocks.
    It details the periods `months`, by default the next twelve.
    """
    folder = Path(folder)
    check_export_folder(folder)
    files = {name: text.encode() for name, text in _texts(study, progress).items()}
    if study.plan is not None:
        files |= report_files(study, report, months or report_months(study), progress)
    if study.settings.units.is_imperial:
        files |= imperial.copies(files, frozenset(study.blocks.quality))
    progress.check()
    stale = (*EXPORTED_FILES, *_spare_repairs(study, folder, mine))
    write_files(folder, files, stale)
    return [folder / name for name in files]


def _texts(study: Study, progress: Progress) -> dict[str, str]:
    """Return the CSV files and the summary that the study has, by name."""
    texts = {"blocks.csv": csv_text(block_columns(study.blocks, exact))}
    if study.plan is not None:
        texts["schedule.csv"] = _schedule_csv(study)
        if study.settings.pile:
            texts["pile-flows.csv"] = pile_flows_csv(study.blocks, study.settings, study.plan)
        texts["periods.csv"] = _periods_csv(study)
    if study.washing:
        texts["plant.csv"] = plant_csv(study.washing, study.settings)
    if study.weeks is not None:
        texts |= week_files(study.weeks, progress)
    if (waste := study.waste_volumes) is not None:
        texts["stripping.csv"] = _stripping_csv(waste)
    if fleet := fleet_table(study):
        texts["fleet.csv"] = _as_shown_csv(fleet)
    if sites := drill_sites(study):
        texts["drill-next.csv"] = _as_shown_csv(drill_table(sites))
    if study.closed:
        texts["reconciliation.csv"] = reconciliation_csv(study)
    texts["summary.json"] = json.dumps(summary_of(study), indent=2, ensure_ascii=False) + "\n"
    return texts


def reports_in(folder: Path) -> list[str]:
    """Return the names of the files in `folder` that only an export with the report writes anew."""
    names = [name for name in REPORT_FILES if name != WORKBOOK]
    names += [imperial.COPIES[name] for name in names if name in imperial.COPIES]
    return [name for name in names if (folder / name).is_file()]


def export_infeasibility(
    study: Study, infeasibility: Infeasibility, folder: Path, mine: Path | None = None
) -> Path | None:
    """Remove an earlier plan's files, and write the repaired frames if frames are the cause."""
    check_export_folder(folder)
    spare = _spare_repairs(study, folder, mine)
    repairs = [fix.frames for fix in infeasibility.remedies if fix.frames and fix.settings is None]
    files = {}
    if repairs and spare:
        lines = frame_lines(study.blocks, repairs[0])
        cells = {name: [getattr(line, name) for line in lines] for name in COLUMNS}
        files[spare[0]] = csv_text(cells).encode()
    if files or folder.is_dir():
        write_files(folder, files, (*EXPORTED_FILES, *spare))
    return folder / spare[0] if files else None


def _spare_repairs(study: Study, folder: Path, mine: Path | None) -> list[str]:
    """Return the names of repair files that no mine reads, judged by name if `mine` is None."""
    read = [data for toml in (mine, *folder.glob("*.toml")) if toml for data in named_files(toml)]
    own = "" if mine else (study.settings.plan.frames or "").casefold()
    return [
        name
        for name in REPAIRS
        if not (folder / name).is_file()
        or not (own.endswith(name) or any(map((folder / name).samefile, read)))
    ]


def check_export_folder(
    folder: Path,
    mines: Iterable[Path] = (),
    names: Iterable[str] = EXPORTED_FILES,
    sources: Iterable[Path] = (),
) -> None:
    """Refuse to write over `sources`, the data of `mines`, or that of a mine.toml in the folder."""
    check_folder(folder)
    targets = [folder / name for name in names if (folder / name).is_file()]
    read = [(m.name, data) for m in (*mines, *folder.glob("*.toml")) for data in named_files(m)]
    for reader, data in (*read, *(("the mine", path) for path in sources if path.is_file())):
        if any(data.samefile(target) for target in targets):
            message = f"The export would overwrite this file, which {reader} reads."
            raise InputError.of(message, "Choose another folder.", str(data))


def block_columns(blocks: Blocks, write: Callable[[Floats], list[Any]]) -> dict[str, list[Any]]:
    """Return the columns of blocks.csv. `write` gives the cells that are not names or counts."""
    amounts = {"raw_t": blocks.raw_t, "clean_t": blocks.clean_t, **blocks.quality}
    if blocks.waste_m3 is not None:
        amounts["waste_m3"] = blocks.waste_m3
    return {
        "block": blocks.name.tolist(),
        "seam": [blocks.seam_names[index] for index in blocks.seam],
        "row": blocks.row.tolist(),
        "column": blocks.column.tolist(),
        "bench": blocks.bench.tolist(),
        **{name: write(values) for name, values in {**amounts, **blocks.geometry}.items()},
    }


def _as_shown_csv(columns: list[PeriodColumn]) -> str:
    """Return columns as CSV text, with no more decimals than the window shows."""
    return csv_text({column.name: fixed(column.values, column.decimals) for column in columns})


def _schedule_csv(study: Study) -> str:
    blocks, digs = study.blocks, study.digs
    sent = {"delivered": digs.direct, "stockpiled": digs.stockpiled, "rejected": digs.rejected}
    if study.settings.pile:
        sent["piled"] = digs.piled
    if blocks.washability is not None:
        sent["washed"] = digs.washed
    shares = {name: fixed(values, SHARE_DECIMALS) for name, values in sent.items()}
    return csv_text({"block": blocks.name[digs.block], "period": digs.period, **shares})


def _periods_csv(study: Study) -> str:
    period, *columns = period_table(study)
    cells = {of.name: fixed(of.values, of.file_decimals) for of in columns}
    if study.settings.plan.start:
        cells["month"] = [study.settings.plan.month(int(n), in_figures=True) for n in period.values]
    return csv_text({period.name: fixed(period.values, 0), **cells})


def _stripping_csv(waste: WastePlan | WasteState) -> str:
    names = ("required_m3", "dump_room_m3", "stripped_m3", "outside_dump_m3")
    volumes = {name: fixed(getattr(waste, name), 3) for name in names}
    if waste.discard_m3.any():
        volumes["discard_m3"] = fixed(waste.discard_m3, 3)
    return csv_text({"period": range(len(waste.required_m3)), **volumes})
