"""Starting the window, and taking its picture."""

import gc
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QCoreApplication, QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from workbench.errors import InputError
from workbench.file_system import is_windows
from workbench.gui.context import AppContext
from workbench.gui.dialogs.autosave_prompt import AutosavePrompt
from workbench.gui.dialogs.problems import InvalidMineDialog, ProblemsDialog, show_failure
from workbench.gui.dialogs.save_picture import save_picture
from workbench.gui.uncaught import reporting_uncaught_errors
from workbench.gui.window.main_window import SIZE, MainWindow
from workbench.gui.wording import problems_of
from workbench.schedule.infeasibility import InfeasibleError
from workbench.service.jobs import InvalidMineError
from workbench.service.log import data_folder, exit_code, log_versions, logging_to_file
from workbench.service.session import Change

SWITCH_S = 0.0002  # each call from Qt into Python may wait this long for the solver thread
WINDOWS_SWITCH_S = 0.001  # Windows waits in whole milliseconds: with less, a waiting thread spins
COLLECT_MS = 250  # between looks at the garbage, so that each collection is too short to feel


def run_window(source: Path, screenshot: Path | None) -> int:
    """Open the window on `source`, and return the exit code."""
    application = QApplication.instance() or _new_application()
    with _collecting_on_this_thread():
        if screenshot is not None:
            return _take_screenshot(source, screenshot)
        with logging_to_file():
            window = MainWindow(AppContext(QSettings("Haulback", "Haulback")))
            return _run_until_closed(window, source, application)


def _run_until_closed(window: MainWindow, source: Path, application: QCoreApplication) -> int:
    report_failures(window)
    autosaves = AutosavePrompt(window, data_folder() / "recovery")
    signal.signal(signal.SIGINT, lambda number, frame: QTimer.singleShot(0, window.close))
    with reporting_uncaught_errors(window), _shown(window, source):
        try:
            log_versions()
            autosaves.offer_any()
            return application.exec()
        finally:
            autosaves.autosaver.close(keep=window.isVisible())  # the planner did not close it


def report_failures(window: MainWindow) -> None:
    """Open a dialog whenever a job fails. The Report view explains infeasibility."""

    def report(change: Change) -> None:
        failure, notices = window.context.session.failure, window.context.session.notices
        if Change.OPENED in change and notices:
            ProblemsDialog(window, "The project opened with a warning.", notices).open()
        if Change.JOB not in change or failure is None or isinstance(failure, InfeasibleError):
            return
        if isinstance(failure, InvalidMineError) and failure.survey and len(failure.survey.holes.x):
            InvalidMineDialog(window, window.context, failure).open()
        else:
            show_failure(window, failure, logged=True)

    window.context.changed.connect(report)


def _new_application() -> QApplication:
    application = QApplication(["haulback"])
    application.setApplicationName("Haulback")
    application.setDesktopFileName("haulback")
    application.setStyle("Fusion")
    sys.setswitchinterval(switch_interval_s())
    return application


def switch_interval_s() -> float:
    """Return how long one thread may keep the interpreter from another, in seconds."""
    return WINDOWS_SWITCH_S if is_windows() else SWITCH_S


@contextmanager
def _collecting_on_this_thread() -> Iterator[None]:
    """Collect garbage from a timer, since Qt's objects must not die on a worker's thread.

    All that exists after an import is frozen, or each full collection would take a quarter of a
    second to find the libraries still in use. The price is that its few cycles are never freed.
    """
    modules = 0

    def collect() -> None:
        nonlocal modules
        if modules != len(sys.modules):
            modules = len(sys.modules)
            gc.freeze()
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        due = [age for age, (count, most) in enumerate(counts) if count > most]
        windows = (w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow))
        solving = any(window.context.solver.busy for window in windows)
        if due:
            gc.collect(min(max(due), 1) if solving else max(due))  # a full one would be felt

    enabled = gc.isenabled()
    timer = QTimer(interval=COLLECT_MS)
    timer.timeout.connect(collect)
    gc.disable()
    timer.start()
    try:
        yield
    finally:
        timer.stop()
        gc.unfreeze()
        if enabled:
            gc.enable()


@contextmanager
def _shown(window: MainWindow, source: Path) -> Iterator[None]:
    try:
        window.show()
        QApplication.processEvents()  # paint before the worker's imports compete for Python
        window.context.workflow.open(source)
        yield
    finally:
        window.hide()
        window.context.workflow.files.release()
        window.context.solver.shut_down()


def _take_screenshot(source: Path, picture: Path) -> int:
    """Save a picture of the planned source, and return the exit code.

    Preferences are neither read nor kept, so the picture is the same for everyone.
    """
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        preferences = QSettings(str(Path(folder, "preferences.ini")), QSettings.Format.IniFormat)
        context = AppContext(preferences)
        window = MainWindow(context)
        window.resize(*SIZE)
        with _shown(window, source):
            while context.session.job is not None:
                QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            context.flush()
            for _ in range(4):  # plots settle their axes over a few rounds of layout and painting
                QApplication.processEvents()
                window.grab()
            failure = context.session.failure or _save_picture(window, picture)
    if failure is None:
        return 0
    print(*problems_of(failure), sep="\n", file=sys.stderr)
    return exit_code(failure)


def _save_picture(window: MainWindow, picture: Path) -> InputError | None:
    try:
        picture.parent.mkdir(parents=True, exist_ok=True)
        save_picture(window, picture, sharpness=1)
    except (InputError, OSError) as error:
        return InputError(problems_of(error))
    return None
