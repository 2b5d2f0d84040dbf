"""The run's commands that ask or tell the planner something, shared by its view and the menu."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from workbench.errors import HaulbackError
from workbench.gui.desk import Desk
from workbench.gui.dialogs import show_failure
from workbench.gui.run.phrases import span
from workbench.study.steering import acceptable


def offered_periods(desk: Desk) -> range:
    """Those that can be accepted now."""
    study = desk.session.study
    return range(0) if study is None else acceptable(study)


def accept(parent: QWidget, desk: Desk, through: int | None = None) -> None:
    offered, path = offered_periods(desk), desk.session.path
    if not offered:
        return
    last = through or offered[-1]
    try:
        desk.helm.accept_through(last)
    except (HaulbackError, OSError) as error:
        show_failure(parent, error, "Nothing was accepted.")
        return
    kept = f", and saved {path.name}." if path else ". Save the project to keep this."
    desk.said.emit(f"Accepted {span(range(offered.start, last + 1))}{kept}")


def accept_some(parent: QWidget, desk: Desk) -> None:
    if period := _ask_period(parent, desk, "Accept through period", offered_periods(desk)):
        accept(parent, desk, period)


def reopen(parent: QWidget, desk: Desk) -> None:
    accepted = range(1, desk.session.study.accepted + 1 if desk.session.study else 0)
    if period := _ask_period(parent, desk, "Reopen from period", accepted):
        desk.helm.reopen(period)
        desk.said.emit(f"Period {period} and later ones are open again. Undo brings them back.")


def export_programme(parent: QWidget, desk: Desk) -> None:
    from workbench.exchange.mps import write_run_mps

    start = Path(str(desk.preferences.value("folder", str(Path.cwd()))), "run.mps")
    name, _ = QFileDialog.getSaveFileName(parent, "Export the run's LP", str(start), "MPS (*.mps)")
    if not name or desk.session.study is None:
        return
    try:
        write_run_mps(desk.session.study, Path(name))
    except (HaulbackError, OSError) as error:
        show_failure(parent, error, "Nothing was written.")
    else:
        desk.said.emit(f"Exported {name}")


def _ask_period(parent: QWidget, desk: Desk, question: str, periods: range) -> int | None:
    if not periods:
        return None
    first, last = periods[0], periods[-1]
    usual = min(max(desk.session.focus.period, first), last)
    prompt = f"{question} ({first} to {last}):"
    period, agreed = QInputDialog.getInt(parent, "Haulback", prompt, usual, first, last)
    return period if agreed else None
