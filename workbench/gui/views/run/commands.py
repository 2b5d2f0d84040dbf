"""The run's commands that ask or tell the planner something, shared by its view and the menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from workbench.errors import HaulbackError
from workbench.gui.context import AppContext
from workbench.gui.dialogs.files import try_writing
from workbench.gui.dialogs.problems import show_failure
from workbench.gui.views.run.phrases import month_name, span
from workbench.study.runs.steering import acceptable

LAY_OUT_TIP = (
    "Choose the current month's blocks yourself, with its tonnes, blend and broken rules shown as "
    "you go. Haulback then completes it."
)


def current_month(context: AppContext) -> int:
    """Return the month that commands act on: the current one, or the first not accepted."""
    study = context.session.study
    return max(context.session.focus.period, study.accepted + 1 if study else 1)


def is_forecast(context: AppContext, month: int) -> bool:
    study = context.session.study
    return bool(study and study.plan and study.accepted < month <= study.plan.periods)


def select_month(context: AppContext, month: int) -> None:
    """Select every block that a month digs."""
    if (study := context.session.study) is not None:
        blocks = study.digs.block[study.digs.period == month]
        context.session.set_focus(selection=frozenset(blocks.tolist()))


def switch_lock(context: AppContext, month: int) -> None:
    """Lock a month or, if it is locked, unlock it."""
    if (study := context.session.study) is not None:
        context.runs.lock([month], locked=month not in study.locks.periods)


def unlock_all(context: AppContext) -> None:
    if (study := context.session.study) is not None:
        context.runs.lock(study.locks.periods, study.locks.blocks, locked=False)


def start_layout(context: AppContext, month: int) -> None:
    """Begin to lay out a month, with no blocks. The plan is untouched until it is completed."""
    context.session.set_focus(laying_out=month, period=month, selection=frozenset())


def cancel_layout(context: AppContext) -> None:
    context.session.set_focus(laying_out=None, selection=frozenset())


def complete_layout(context: AppContext) -> None:
    """Pin the blocks that are laid out to their month, and have the plan repaired round them."""
    study, focus = context.session.study, context.session.focus
    if study is not None and (month := focus.laying_out) is not None:
        context.session.set_focus(laying_out=None)
        context.runs.pin(f"laying out {month_name(study, month)}", focus.selection, month)


def offered_periods(context: AppContext) -> range:
    """Return the periods that can be accepted now."""
    study = context.session.study
    return range(0) if study is None or context.session.focus.laying_out else acceptable(study)


def due_periods(context: AppContext) -> range:
    """Return the periods that Accept takes: up to the current month, if the timeline shows it.

    By the thesis's method, they are all those of the run but its provisional last.
    """
    offered, run = offered_periods(context), context.session.run_in_view
    if run is None or run.method == "thesis":
        return offered
    month = current_month(context)
    return offered[: month - run.first_period + 1 if month <= run.last_period else 1]


def accept(parent: QWidget, context: AppContext, through: int | None = None) -> None:
    """Accept the periods that are due, or those up to `through`, and say how it went."""
    session, offered = context.session, due_periods(context)
    if not offered:
        return
    last = through or offered[-1]
    done = f"Accepted {span(range(offered.start, last + 1))}"

    def show_saved() -> None:
        path = session.path
        kept = f", and saved {path.name}." if path else ". Save the project to keep this."
        if session.study and session.study.accepted >= last:  # or it has been undone meanwhile
            context.status_message.emit(f"{done}{kept}")

    def show_unsaved(error: Exception, is_undone: bool) -> None:
        if is_undone:
            session.set_focus(period=last)
        heading = "Nothing was accepted." if is_undone else f"{done}, but could not save that."
        show_failure(parent, error, heading, logged=True)

    session.set_focus(period=last + 1, selection=frozenset())
    try:
        context.runs.accept_through(last, show_saved, show_unsaved)
    except HaulbackError as error:
        show_unsaved(error, True)
        return
    if context.workflow.files.saving_to is not None:
        context.status_message.emit(f"{done}. Saving…")


def accept_some(parent: QWidget, context: AppContext) -> None:
    """Ask through which period to accept, and accept that far."""
    if period := _ask_period(parent, context, "Accept through month", offered_periods(context)):
        accept(parent, context, period)


def reopen(parent: QWidget, context: AppContext) -> None:
    """Ask from which period to reopen, and take those periods back."""
    study = context.session.study
    accepted = range(len(study.closed) + 1, study.accepted + 1) if study else range(0)
    if period := _ask_period(parent, context, "Reopen from month", accepted):
        context.runs.reopen(period)
        context.session.set_focus(period=period)
        context.status_message.emit(
            f"Month {period} and later ones are open again. Undo brings them back."
        )


def export_programme(parent: QWidget, context: AppContext) -> None:
    """Ask for a file, and write the run's linear programme to it as MPS."""
    from workbench.exchange.exports.mps import write_run_mps

    start = context.folder / "run.mps"
    name, _ = QFileDialog.getSaveFileName(parent, "Export the run's LP", str(start), "MPS (*.mps)")
    study = context.session.study
    study = study and study.with_run(context.session.run_in_view)
    if name and study and try_writing(parent, partial(write_run_mps, study, Path(name))):
        context.status_message.emit(f"Exported {name}")


def _ask_period(parent: QWidget, context: AppContext, question: str, periods: range) -> int | None:
    if not periods:
        return None
    first, last = periods[0], periods[-1]
    usual = min(max(context.session.focus.period, first), last)
    prompt = f"{question} ({first} to {last}):"
    period, agreed = QInputDialog.getInt(parent, "Haulback", prompt, usual, first, last)
    return period if agreed else None
