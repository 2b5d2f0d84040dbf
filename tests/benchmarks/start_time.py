"""Time from the command to the window's first paint, beside that of an empty Qt window.

xvfb-run -a -s "-screen 0 1400x900x24" python tests/benchmarks/start_time.py
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

RUNS, TARGET_S = 7, 2.0
HEAVY = {"cvxpy", "clarabel", "highspy", "scipy", "shapely", "matplotlib"}
# Reports once the round of events that paints the window is over.
WATCH = """
import os, sys
from PySide6.QtWidgets import QApplication, QMainWindow

def painted(self, event):
    loaded = list(sys.modules)
    def report(*_):
        print(*loaded, flush=True)
        os._exit(0)
    from PySide6.QtCore import QTimer
    QTimer.singleShot(0, report)

QMainWindow.paintEvent = painted
"""
EMPTY = "application = QApplication([]); window = QMainWindow(); window.show(); application.exec()"
HAULBACK = "from workbench.cli import main; main([])"


def first_paint(code):
    """The seconds that it took, and the modules loaded by then."""
    with tempfile.TemporaryDirectory() as home:
        folders = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"), home)
        command, start = [sys.executable, "-c", WATCH + code], time.perf_counter()
        said = subprocess.check_output(command, env=os.environ | folders, text=True, timeout=60)
        return time.perf_counter() - start, set(said.split())


if __name__ == "__main__":
    runs = [(first_paint(EMPTY)[0], *first_paint(HAULBACK)) for _ in range(RUNS)]
    empty_s, own_s, modules = zip(*runs, strict=True)
    empty, own = statistics.median(empty_s), statistics.median(own_s)
    early = sorted(HEAVY & set.union(*modules))
    print(f"First paint: {own:.2f} s (median of {RUNS}; the slowest {max(own_s):.2f} s)")
    print(f"An empty window: {empty:.2f} s, so {own / empty:.1f} times as long")
    print(f"Loaded too early: {', '.join(early) or 'nothing'}")
    sys.exit(own > TARGET_S or bool(early))
