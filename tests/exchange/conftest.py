import pytest

from workbench.errors import InputError
from workbench.exchange.mine_file import read_mine

SETTINGS = """name = "Made-up pit"
[[seam]]
name = "2"
density = 1.5
[[seam]]
name = "3"
density = 1.6
[{source}]
file = "{source}.csv"
[contract]
min_t = 100
max_t = 200
[contract.quality]
ash = {{ max = 36.0 }}
"""


@pytest.fixture
def write_mine(tmp_path):
    """Writes a mine.toml, changed by `edits`, and a CSV file for each keyword."""

    def write(edits=(), **tables):
        text = SETTINGS.format(source="blocks" if "blocks" in tables else "holes")
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        for name, table in tables.items():
            (tmp_path / f"{name}.csv").write_text(table, encoding="utf-8")
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return tmp_path / "mine.toml"

    return write


@pytest.fixture
def errors_of(write_mine):
    """The errors of such a mine, by file, row and column."""

    def read(edits=(), **tables):
        with pytest.raises(InputError) as caught:
            read_mine(write_mine(edits, **tables))
        errors = [problem for problem in caught.value.problems if problem.severity == "error"]
        assert all(error.remedy for error in errors)
        return {(error.file, error.row, error.column): str(error) for error in errors}

    return read
