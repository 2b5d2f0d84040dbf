"""Copying the made-up example, as a template for the planner's own mine."""

from pathlib import Path

from workbench.bundle import example_actuals, example_mine, example_scenarios
from workbench.errors import InputError, Problem
from workbench.exchange.actuals.actuals_file import files_of_actuals
from workbench.exchange.exports.folder import write_files
from workbench.exchange.mine_file import named_files


def write_example(folder: Path) -> Path:
    """Copy the example and return its mine.toml. A file that differs is never replaced."""
    mine, actuals = example_mine(), example_actuals()
    paths = (
        mine,
        *named_files(mine),
        *named_files(example_scenarios()),
        actuals,
        *files_of_actuals(actuals),
    )
    files = {path.name: path.read_bytes() for path in paths}
    problems = [
        Problem("This file exists already.", "Choose an empty folder.", str(folder / name))
        for name, content in files.items()
        if (folder / name).is_file() and (folder / name).read_bytes() != content
    ]
    if problems:
        raise InputError(problems)
    write_files(folder, files)
    return folder / mine.name
