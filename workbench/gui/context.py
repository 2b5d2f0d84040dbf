"""The bridge between the session and Qt, which every view and menu is given."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, QSettings, Qt, QTimer, Signal, Slot
from PySide6.QtGui import QGuiApplication
from shiboken6 import isValid

from workbench.gui.theme import DARK, LIGHT, THEMES, Theme, apply_theme, restyling
from workbench.service.run_controller import RunController
from workbench.service.session import Change, Session
from workbench.service.solver import SolverService
from workbench.service.workflow import Workflow

MOST_HELD_S = 0.2  # for which the solver waits for a draft to be drawn
USUAL_REPAIR_S = 0.25  # after which an edit is drawn without its plan
TURN_S = 0.008  # of drawing, after which the mouse and keys are heard before more is drawn
REST_MS = 2  # before the next turn, or the painting that several turns ask for would come at once
Steps = Iterator[None]  # long work that yields wherever the mouse and keys may be heard


def advance(steps: Steps) -> bool:
    """Take one of the steps, and return whether there was one to take."""
    return next(steps, True) is None


class AppContext(QObject):
    """What every view and menu is given: the session, its controllers and the theme.

    `changed` carries all that changed in one turn of the event loop, as one `Change`.
    """

    changed = Signal(object)
    status_message = Signal(str)  # a passing line for the status bar
    view_requested = Signal(type)  # a kind of view, to be brought to the front
    map_requested = Signal()  # for a view that the map imports, and that so cannot name it
    _posted = Signal(object)

    def __init__(self, preferences: QSettings, synchronous: bool = False) -> None:
        super().__init__()
        self.preferences = preferences
        self.session = Session()
        self.solver = SolverService(None if synchronous else self._posted.emit)
        if not synchronous:
            self.solver.after_draft = self._wait_until_drawn
        self.workflow = Workflow(self.session, self.solver)
        self.runs = RunController(self.workflow)
        self._pending = Change.NOTHING
        self._waiting: dict[QObject, Callable[[], None]] = {}
        self._turn_ends: float | None = None  # while views are drawing
        self._repair_due: float | None = None  # while an edit is being repaired
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._take_turn)
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self.session.listen(self._collect)
        dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.theme = THEMES.get(str(preferences.value("theme")), DARK if dark else LIGHT)
        apply_theme(self.theme)

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.preferences.setValue("theme", theme.name)
        apply_theme(theme)
        self.run_steps(self, restyling())
        self.session.announce(Change.THEME)

    @property
    def folder(self) -> Path:
        """The folder that the planner used last, in which file dialogs start."""
        return Path(str(self.preferences.value("folder", str(Path.cwd()))))

    def remember_folder(self, folder: Path | str) -> None:
        self.preferences.setValue("folder", str(folder))

    def flush(self) -> None:
        """Signal what has changed now, without waiting for the event loop."""
        self._emit_changes(math.inf)

    def draw_when_free(self, view: QObject, draw: Callable[[], None]) -> None:
        """Draw now or, if others have used up this turn of the event loop, in a later one."""
        if not isValid(view):  # destroyed while it waited
            self._waiting.pop(view, None)
        elif self._turn_ends is None:
            with self._turn(TURN_S):
                self._waiting.pop(view, None)
                draw()
        elif time.perf_counter() < self._turn_ends:
            self._waiting.pop(view, None)
            draw()
        else:
            self._waiting[view] = draw
            self._timer.start(REST_MS)

    def run_steps(self, owner: QObject, steps: Steps) -> None:
        """Take the steps whenever there is time to draw, in place of any that `owner` has left."""

        def take_some() -> None:
            while advance(steps):
                if time.perf_counter() >= (self._turn_ends or 0):
                    self.draw_when_free(owner, take_some)
                    return

        self.draw_when_free(owner, take_some)

    def _wait_until_drawn(self) -> None:
        """Hold the worker while the views draw its draft, which takes far longer if it runs."""
        drawn = Event()
        self._posted.emit(partial(self._call_when_drawn, drawn.set))
        drawn.wait(MOST_HELD_S)

    def _call_when_drawn(self, call: Callable[[], None]) -> None:
        is_drawing = self._pending or self._waiting
        # Never a bound method: Qt would watch its object, which may die on the worker's thread.
        then = partial(self._call_when_drawn, call) if is_drawing else partial(call)
        QTimer.singleShot(1, self, then)

    def _take_turn(self) -> None:
        self._emit_changes(TURN_S)

    def _emit_changes(self, turn_s: float) -> None:
        change, self._pending = self._pending, Change.NOTHING
        with self._turn(turn_s):
            if change:
                self.changed.emit(change)
            for view in list(self._waiting):
                if view in self._waiting:  # an earlier one may have drawn it
                    self.draw_when_free(view, self._waiting[view])

    @contextmanager
    def _turn(self, turn_s: float) -> Iterator[None]:
        outer, self._turn_ends = self._turn_ends, time.perf_counter() + turn_s
        try:
            yield
        finally:
            self._turn_ends = outer

    def _collect(self, change: Change) -> None:
        self._pending |= change
        self._timer.start(round(1000 * self._wait_for_repair_s()))

    def _wait_for_repair_s(self) -> float:
        """Return how long to put off drawing an edit, since its plan is likely to follow at once.

        Drawing twice would also take the interpreter from the repair.
        """
        run, now = self.session.study.run if self.session.study else None, time.perf_counter()
        if run is None or run.solved or self.session.job is None:
            self._repair_due = None
            return 0.0
        self._repair_due = self._repair_due or now + USUAL_REPAIR_S
        return max(self._repair_due - now, 0.0)

    @Slot(object)
    def _call(self, call: Callable[[], None]) -> None:
        call()
