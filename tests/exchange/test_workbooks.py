"""Workbooks as spreadsheets and other programs write them. All data is made up."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from workbench.errors import without_notes
from workbench.exchange.mine_file import read_mine
from workbench.exchange.tables.table_file import read_sheet, read_table

HEADER = ["hole", "seam", "sulfur"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lab.xlsx"


def save(path, sheets, hidden=None, merged=(), formats=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        sheet.sheet_state = (hidden or {}).get(name, "visible")
    for cells in merged:
        sheet.merge_cells(cells)
    for cell, code in (formats or {}).items():
        sheet[cell].number_format = code
    book.active = next(s for s in book.worksheets if s.sheet_state == "visible")
    book.save(path)


def read(path, columns=HEADER):
    """Return the table, and the kinds of its warnings and errors."""
    table = read_table(path, columns, problems := [])
    return table, [problem.kind for problem in without_notes(problems)]


def rewrite(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], count = re.subn(old, new, parts[part])
    assert count
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def save_formulas(path, *results):
    """Write a formula for each result. This library stores 0 unless it is told the result."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for row, result in enumerate(results, 1):
            sheet.write_row(row, 0, [f"H{row}", "A"])
            sheet.write_formula(row, 2, "=0.5+0.1", None, result)


@pytest.mark.parametrize(
    ("results", "cells", "kinds"),
    [
        ((0, 0), ("", ""), ["uncalculated formula"]),
        ((0.6, 0.7), ("0.6", "0.7"), []),
        ((0.6, 0), ("0.6", "0"), ["formula of 0"]),
    ],
)
def test_a_formula_that_was_never_calculated_is_not_zero(path, results, cells, kinds):
    save_formulas(path, *results)
    table, found = read(path)
    assert (table.column("sulfur"), found) == (cells, kinds)


def test_a_zero_that_a_spreadsheet_calculated_is_zero(path):
    save_formulas(path, 0)
    rewrite(path, "xl/workbook.xml", rb' fullCalcOnLoad="1"', b"")
    table, kinds = read(path)
    assert (table.column("sulfur"), kinds) == (("0",), [])


@pytest.mark.parametrize(
    "cell",
    [b'<c r="C2"><f t="shared" si="0"/><v>0</v></c>', b"<c><f>1</f></c>", b"<c><f/><v>0.0</v></c>"],
)
def test_uncalculated_formulas_are_found_however_they_are_stored(path, cell):
    save_formulas(path, 0)
    rewrite(path, "xl/worksheets/sheet1.xml", rb'<c r="C2".*?</c>', cell)
    table, kinds = read(path)
    assert (table.column("sulfur"), kinds) == (("",), ["uncalculated formula"])


def test_formulas_of_a_sheet_that_is_not_read_give_no_warning(path):
    save(path, {"Lab": [HEADER, ["H1", "A", 0.6]], "Sums": [["=1+1"]]})
    assert read(path)[1] == []


@pytest.mark.parametrize(
    ("code", "stored", "shown"),
    [
        ("0.00%", 0.0061, 0.61),
        ("0.00%_)", 0.0061, 0.61),
        ("0.00%;[Red]-0.00%;-", 0.0061, 0.61),
        ('_(* 0.0%_);_(* \\(0.0%\\);_(* "-"??_);_(@_)', -0.0061, -0.61),
        ('0.0 %" ad"', 0.0061, 0.61),
        ("%0.00", 0.0061, 0.61),
        ("[<0.1]0.00%;0.00", 0.0061, 0.61),
        ("[<0.1]0.00%;0.00", 0.61, 0.61),
        ('0.00"%"', 0.61, 0.61),
        ("0.00\\%;\\-0.00\\%", 0.61, 0.61),
        ("0.00_%", 0.61, 0.61),
        ("0.00;0.00%", 0.61, 0.61),
        ("#,##0.00", 0.61, 0.61),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(path, code, stored, shown):
    save(path, {"Lab": [HEADER, ["H1", "A", stored]]}, formats={"C2": code})
    table, kinds = read(path)
    assert (table.numbers("sulfur")[0], kinds) == (shown, [])


def test_a_format_that_shows_thousands_is_warned_of(path):
    save(path, {"Lab": [HEADER, ["H1", "A", 45000]]}, formats={"C2": "#,##0.0,"})
    table, kinds = read(path)
    assert (table.column("sulfur"), kinds) == (("45000",), ["scaled cell format"])


def test_a_merged_cell_counts_for_each_of_its_rows(path):
    rows = [
        HEADER,
        ["H1", "A", 1],
        [None, None, 2],
        [None, "B", 3],
        ["H2", None, 4],
        ["H3", None, 5],
    ]
    save(path, {"Lab": rows}, merged=["A2:A4", "B2:B3", "B4:B5"])
    table, _ = read(path)
    assert table.column("hole") == ("H1", "H1", "H1", "H2", "H3")
    assert table.column("seam") == ("A", "A", "B", "B", "")


def test_a_record_that_is_two_rows_high_is_one_row(path):
    rows = [HEADER, ["H1", "A", 1], [], ["H2", "A", 2]]
    save(path, {"Lab": rows}, merged=["A2:A3", "B2:B3", "C2:C3"])
    assert read(path)[0].lines == [2, 4]


@pytest.mark.parametrize(
    ("top", "merged", "metres"),
    [
        ([["Hole", "Seam", "From", "To"], [None, None, "ft", "ft"]], [], 3.048),
        ([["Hole", "Seam", "Depth"], [None, None, "From", "To"]], ["C1:D1"], 10),
        ([["Hole", "Seam", "Depth (ft)"], [None, None, "From", "To"]], ["C1:D1"], 3.048),
        ([["Hole", "Seam", "To", "From"], [None, None, "ft"]], ["C2:D2"], 3.6576),
    ],
)
def test_headings_may_be_merged_over_two_rows(path, top, merged, metres):
    save(path, {"Log": [*top, ["H1", "A", 10, 12]]}, merged=["A1:A2", "B1:B2", *merged])
    table, kinds = read(path, ["hole", "seam", "from", "to"])
    assert (table.column("hole"), table.metres("from")[0], kinds) == (("H1",), metres, [])


@pytest.mark.parametrize("heading", ["ROM (kt)", "Tonnes", "Thickness"])
def test_a_merged_amount_is_not_counted_twice(path, heading):
    save(path, {"Coal": [["seam", heading], ["A", 9], ["B"]]}, merged=["B2:B3"])
    sheet = read_sheet(path, ["seam"], problems := [])
    assert sheet.columns()[1] == ("9", "")
    assert [(each.kind, each.row) for each in without_notes(problems)] == [("merged amount", 2)]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_gives_way_to_one_that_is_shown(path, state):
    sheets = {"Old": [[*HEADER, "ash"], ["H1", "A", 9, 9]], "New": [HEADER, ["H1", "A", 0.6]]}
    save(path, sheets, hidden={"Old": state})
    sheet = read_sheet(path, HEADER, problems := [], ["ash"])
    assert (sheet.name, sheet.names, without_notes(problems)) == ("New", ("New",), ())
    assert [each.file for each in problems if each.unused] == ["lab.xlsx [Old]"]
    assert read_sheet(path, HEADER, [], sheet="old").name == "Old"


def test_a_hidden_sheet_that_alone_has_the_table_is_read_with_a_warning(path):
    save(path, {"Cover": [["Made up"]], "Lab": [HEADER, ["H1", "A", 0.6]]}, {"Lab": "hidden"})
    table, kinds = read(path)
    assert (table.column("sulfur"), kinds) == (("0.6",), ["hidden sheet"])


def test_hidden_rows_are_read_and_noted(path):
    save(path, {"Lab": [HEADER, ["H1", "A", 1], ["H2", "A", 2]]})
    rewrite(path, "xl/worksheets/sheet1.xml", rb'<row r="3"', b'<row r="3" hidden="1"')
    assert len(read_table(path, HEADER, problems := [])) == 2
    assert [each.row for each in problems if each.kind == "hidden rows"] == [3]


def test_only_the_sheets_that_no_table_came_from_are_unused(write_mine, path):
    blocks = ["block", "seam", "row", "column", "bench", "raw_t", "clean_t", "ash"]
    sheets = {
        "Frames": [["seam", "column", "row", "first", "last"], [2, 1, None, 1, 2]],
        "Notes": [["Made up"]],
        "Empty": [],
        "Blocks": [blocks, ["B1", 2, 1, 1, 1, 100, 90, 20], ["B2", None, 1, 2, 1, 100, 80, 20]],
    }
    save(path, sheets, merged=["B2:B3"])
    edits = [
        ("blocks.csv", "lab.xlsx"),
        ("[contract]\n", '[plan]\nframes = "lab.xlsx"\n[contract]\n'),
    ]
    mine = read_mine(write_mine(edits, blocks=""))
    assert mine.source.clean_t.sum() == 170
    assert [each.file for each in mine.notes if each.unused] == ["lab.xlsx [Notes]"]
