"""Opening whatever the planner names as a source."""

from pathlib import Path

from workbench.exchange.mine_file import read_mine
from workbench.store.project_file import is_project, load_study
from workbench.study.state import Mine, Study


def open_source(path: Path) -> Mine | Study:
    """A project gives its study; a mine.toml, or the folder that holds one, gives its mine."""
    path = Path(path)
    if path.is_dir():
        return read_mine(path / "mine.toml")
    return load_study(path) if is_project(path) else read_mine(path)
