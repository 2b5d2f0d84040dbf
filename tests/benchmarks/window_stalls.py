"""Where the window stalls while it opens, plans, saves, and shows its tabs and dialogs.

It needs Linux:

xvfb-run -a -s "-screen 0 1366x768x24" python tests/benchmarks/window_stalls.py [SOURCE] [--trace]

A stall is a gap between two beats of a timer. Its own time is the CPU time of the window's thread,
and the time that this slept while the program's other threads ran, which is its wait for Python's
lock. Time that other programs take from it is left out, so a busy machine matters little.
"""

import argparse
import sys
import threading
import time
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer

from workbench.bundle import example_mine
from workbench.gui import app
from workbench.gui.context import AppContext
from workbench.gui.theme import DARK, LIGHT
from workbench.gui.views.base import DockArea
from workbench.gui.views.run import commands
from workbench.gui.window.main_window import MainWindow

BEAT_MS = 5
TRACED_S = 0.07  # a stall of more own time is printed with what each thread was doing
QUIET_S = 0.5  # without a job or a drawing, after which a step is over


def clocks():
    """Return the time, and this thread's time on a core and in the queue, and all threads' CPU."""
    queued_ns = int(Path("/proc/thread-self/schedstat").read_text().split()[1])
    return time.perf_counter(), time.thread_time(), queued_ns / 1e9, time.process_time()


def place(frame):
    """Return the innermost call of a stack, and the innermost ones that are the product's."""
    calls = []
    while frame is not None:
        code = frame.f_code
        if not calls or "workbench" in code.co_filename or code.co_name == "<module>":
            calls.append(f"{'/'.join(Path(code.co_filename).parts[-2:])}:{frame.f_lineno}")
        frame = frame.f_back
    return " < ".join(calls[:5])


class Stalls(QTimer):
    """Notes each gap between its beats as own, CPU and elapsed seconds, with samples of stacks."""

    def __init__(self, trace):
        super().__init__(interval=BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        self.found, self._samples, self._last = [], Counter(), clocks()
        self._frames = []  # kept for this thread to drop, since they can hold Qt's objects
        self.timeout.connect(self._beat)
        self.start()
        if trace:
            threading.Thread(target=self._sample, daemon=True).start()

    def _beat(self):
        before, self._last = self._last, clocks()
        wall, cpu, queued, every = (now - was for now, was in zip(self._last, before, strict=True))
        waited = max(0, min(wall - cpu - queued, every - cpu))
        samples, self._samples = self._samples, Counter()
        del self._frames[:-3]
        self.found.append((cpu + waited, cpu, wall, samples))

    def _sample(self):
        """Give each thread's stack the time since the last sample, which a held lock delays."""
        while True:
            start, samples = time.perf_counter(), self._samples
            time.sleep(BEAT_MS / 1000)
            frames, taken_s = sys._current_frames(), time.perf_counter() - start
            self._frames.append(frames)
            for thread in threading.enumerate():
                frame = frames.get(thread.ident)
                if frame and not thread.daemon and frame.f_code.co_name != "_worker":
                    samples[f"{thread.name}: {place(frame)}"] += taken_s

    def report(self, what):
        found, self.found = sorted(self.found, key=lambda stall: -stall[0]), []
        own, cpu, _, _ = found[0]
        over, elapsed = sum(stall[0] > 0.1 for stall in found), max(stall[2] for stall in found)
        print(f"{what:<22}{own * 1e3:5.0f}{cpu * 1e3:6.0f}{elapsed * 1e3:9.0f}{over:10}")
        for own, cpu, _, samples in found[:8]:
            if own > TRACED_S and samples:
                print(f"    {own * 1e3:.0f} ms, {cpu * 1e3:.0f} of them CPU")
                for stack, seconds in samples.most_common(5):
                    print(f"      {seconds * 1e3:4.0f} {stack}")


def settle(context):
    """Run the event loop until nothing has been under way for `QUIET_S`."""
    loop, poll, busy_at = QEventLoop(), QTimer(interval=20), [time.perf_counter()]

    files, workers = context.workflow.files, [context.solver, *context.solver._siblings]

    def look():
        is_working = context.session.job or files.saving_to or any(of.busy for of in workers)
        if is_working or context._pending or context._waiting:
            busy_at[0] = time.perf_counter()
        elif time.perf_counter() - busy_at[0] > QUIET_S:
            loop.quit()

    poll.timeout.connect(look)
    poll.start()
    loop.exec()


def wide_table(folder):
    """Write made-up assays of the kind that a laboratory sends, and return the file."""
    rows = [["hole", "seam", *(f"trace_{n}" for n in range(58))]]
    rows += [[f"H{hole}", "2", *(str(hole + n) for n in range(58))] for hole in range(100)]
    (path := folder / "traces.csv").write_text("\n".join(map(",".join, rows)))
    return path


def steps(window, folder):
    """Yield what else a planner does, each with its name. Each has settled before the next."""
    context, month_end, imports = window.context, window.month_end_menu, window.file_menu.imports
    save = partial(context.workflow.files.start_saving, folder / "pit.haulback", list, print)
    yield "Saving", save
    yield "Accepting", partial(commands.accept, window, context)
    for theme in (DARK, LIGHT):
        yield f"The {theme.name} theme", partial(context.set_theme, theme)
    yield "Month end", month_end.close_month
    for page in (1, 2):
        yield f"  its page {page + 1}", partial(month_end.dialog.tabs.setCurrentIndex, page)
    yield "  closing the month", month_end.dialog.finish.click
    yield "New project", imports.new_project
    data = [example_mine().with_name(f"{name}.csv") for name in ("holes", "seam2", "seam3")]
    yield "  adding files", partial(imports.dialog.files.add, data)
    yield "  a table of 60 columns", partial(imports.dialog.files.add, [wide_table(folder)])
    yield "  its preview", partial(imports.dialog.files.table.selectRow, len(data))
    for page in range(1, imports.dialog.tabs.count()):
        yield f"  its page {page + 1}", partial(imports.dialog.tabs.setCurrentIndex, page)
    yield "  cancelling", imports.dialog.reject
    yield "Import again", imports.import_again
    yield "  cancelling", imports.dialog.reject


def main(source, trace, folder):
    context = AppContext(QSettings(str(folder / "window.ini"), QSettings.Format.IniFormat))
    with app._collecting_on_this_thread():
        window = MainWindow(context)
        with app._shown(window, source):
            stalls = Stalls(trace)
            print("Longest stall (ms)      own   CPU  elapsed  over 100")
            settle(context)
            stalls.report("Opening and planning")
            for kind, view in window.views.items():
                if view.place is DockArea.CENTRE:
                    window.centralWidget().setCurrentWidget(view)  # as a click on its tab does
                else:
                    window.reveal(kind)
                settle(context)
                stalls.report(kind.title)
            window.centralWidget().setCurrentIndex(0)
            settle(context)
            for what, step in steps(window, folder):
                QTimer.singleShot(0, step)
                settle(context)
                stalls.report(what)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("source", nargs="?", type=Path, default=example_mine())
    parser.add_argument("--trace", action="store_true", help="say what each thread was doing")
    arguments, application = parser.parse_args(), app._new_application()
    with TemporaryDirectory() as scratch:
        main(arguments.source, arguments.trace, Path(scratch))
