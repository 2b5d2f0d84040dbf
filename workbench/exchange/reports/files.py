"""The files that are made for people. Each writer is imported only when it is wanted."""

from workbench.exchange.reports.month_range import open_months
from workbench.progress import Progress
from workbench.study.study import Study

WORKBOOK, PAGE = "plan-workbook.xlsx", "plan-report.html"
LINES, PLANNING_BLOCKS = "plan-lines.dxf", "planning-blocks.csv"
SHEETS = "month-sheets.pdf"
REPORT_FILES = (WORKBOOK, PAGE, SHEETS, LINES, PLANNING_BLOCKS)


def report_files(
    study: Study, in_full: bool, months: range, progress: Progress
) -> dict[str, bytes]:
    """Return by name the workbook and, `in_full`, the other reports that the model allows.

    `months` are the periods that the printed papers detail.
    """
    from workbench.exchange.reports.contents import gather
    from workbench.exchange.reports.workbook import workbook_bytes

    progress.report(0, "Writing the workbook")
    contents = gather(study, in_full)
    files = {WORKBOOK: workbook_bytes(contents, progress)}
    if in_full:
        from workbench.exchange.reports.page import page_bytes
        from workbench.exchange.reports.sheets.document import sheets_bytes

        files[PAGE] = page_bytes(study, contents, months, progress.part(0.15, 0.45))
        if to_dig := open_months(study, months):
            files[SHEETS] = sheets_bytes(study, to_dig, progress.part(0.45, 0.7))
        files |= _geometry_files(study, progress.part(0.7, 1))
    return files


def _geometry_files(study: Study, progress: Progress) -> dict[str, bytes]:
    from workbench.exchange.reports.dxf import dxf_bytes
    from workbench.exchange.reports.face_lines import plan_lines
    from workbench.exchange.reports.planning_blocks import planning_blocks_csv

    assert study.plan is not None
    progress.report(0, "Tracing the faces and the dump")
    files, lines = {}, []
    for line in plan_lines(study, study.plan):
        progress.check()
        lines.append(line)
    if lines:
        files[LINES] = dxf_bytes(lines, study.settings.units.is_imperial)
    if study.model.terrain is not None:
        progress.report(0.7, "Listing the planning blocks")
        files[PLANNING_BLOCKS] = planning_blocks_csv(study, study.model.terrain).encode()
    return files
