import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.exchange.tables.table_file import read_table


def read(folder, content):
    (folder / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(folder / "t.csv", ("hole", "raw_t"), [])


@given(
    values=st.lists(st.integers(-(10**9), 10**9).map(lambda n: n / 100), min_size=1, max_size=5),
    delimiter=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    titles=st.sampled_from([[], [["Holes; spring, 2024"], []]]),
)
def test_a_table_reads_the_same_however_it_was_saved(
    tmp_path_factory, values, delimiter, mark, encoding, newline, titles
):
    text = io.StringIO()
    rows = [["007é", f" {value:.2f}".replace(".", mark), ""] for value in values]
    writer = csv.writer(text, delimiter=delimiter, lineterminator=newline)
    writer.writerows([*titles, [" HOLE", "Raw T ", ""], *rows, ["", "", ""]])
    table = read(tmp_path_factory.mktemp("table"), text.getvalue().encode(encoding))
    assert table.numbers("raw_t").tolist() == values
    assert table.texts("hole").tolist() == ["007é"] * len(values)
    assert table.lines[0] == len(titles) + 2
    assert not [problem for problem in table.problems if problem.severity == "error"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ('hole,raw_t\nA,"5,847"', [5847]),
        ("hole;raw_t\nA;5,847", [5.847]),
        ("hole;raw_t\nA;5.847", [5.847]),
        ("hole;raw_t\nA;5.847\nB;1.200,5", [5847, 1200.5]),
        ("hole;raw_t\nA;1\u00a0200,5\nB;−2E3", [1200.5, -2000]),
        ("hole   raw_t\n  A   1.5", [1.5]),
        ("hole,raw_t\n,(t)\nA,1\n# checked\nhole,raw_t\nB,2\nTotal,3", [1, 2]),
    ],
)
def test_numbers_as_people_write_them(tmp_path, rows, expected):
    assert read(tmp_path, rows).numbers("raw_t").tolist() == expected


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("hole\traw_t\nA\t5,847", "could be 5847 or 5.847"),
        ("hole,raw_t\nA,5,8", "3 cells"),
        ("hole,raw_t\nA,inf", "not a number"),
        ("hole,raw_t\nA,1_0", "not a number"),
        ("hole,raw_t\nA,1e200", "too large"),
        ("hole,raw_t\nA,n/a", "missing"),
    ],
)
def test_a_doubtful_number_is_an_error_in_its_row(tmp_path, rows, words):
    table = read(tmp_path, rows)
    table.numbers("raw_t")
    [problem] = table.problems
    assert (problem.row, problem.hole, problem.severity) == (2, "A", "error")
    assert words in problem.message


def test_codes_for_unknown_are_read_with_a_warning(tmp_path):
    table = read(tmp_path, "hole,raw_t\nA,-999\nB,1E31\nC,")
    assert np.isnan(table.numbers("raw_t", required=False)).all()
    assert [problem.severity for problem in table.problems] == ["warning"]


@pytest.mark.parametrize("content", [b"", b"hole,raw_t\n", b"1,2\n3,4", b"PK\x03\x04\x14\x00"])
def test_a_file_with_no_table_is_refused(tmp_path, content):
    with pytest.raises(InputError, match=r"t\.csv"):
        read(tmp_path, content)
