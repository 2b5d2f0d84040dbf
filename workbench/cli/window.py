"""Starting the window, or saying why it cannot start. Qt itself would abort the process."""

import os
import subprocess
import sys
from pathlib import Path

from workbench.errors import HaulbackError, InputError, Problem

_WITHOUT_WINDOW = "To plan without the window: haulback plan [SOURCE] --out DIR"
_TRY_DISPLAY = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"


def open_window(source: Path | None, screenshot: Path | None) -> int:
    if source is not None and not source.exists():
        remedy = "Check its name and its folder."
        raise InputError([Problem(f"There is no file {source}.", remedy, source.name)])
    if reason := _display_fault():
        if screenshot is None:
            raise InputError([Problem(f"The window cannot open: {reason}.", _WITHOUT_WINDOW)])
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        from workbench.gui.app import run_window
    except ImportError as error:
        raise HaulbackError(
            f"The window cannot open: {error}. `python packaging/start.py` sets up the system "
            f"libraries that it needs. {_WITHOUT_WINDOW}"
        ) from error
    return run_window(source, screenshot)


def _display_fault() -> str | None:
    if sys.platform in ("win32", "darwin"):
        return None
    if os.environ.get("QT_QPA_PLATFORM", "xcb").partition(";")[0] not in ("", "xcb", "wayland"):
        return None
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "there is no display"
    trial = subprocess.run([sys.executable, "-c", _TRY_DISPLAY], capture_output=True, check=False)
    if trial.returncode:
        return (
            "the display does not answer, or Qt lacks system libraries, "
            "which `python packaging/start.py` sets up"
        )
    return None
