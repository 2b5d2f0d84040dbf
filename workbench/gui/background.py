"""Work beside the solver's thread, so that neither waits for the other or cancels it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event, Lock
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.errors import CancelledError
from workbench.gui.wording import problems_of
from workbench.progress import Progress
from workbench.service.log import log_failure

THREAD = "background"
MOST_DELAY_S = 0.2  # for which work waits until the window has painted, so as not to slow that
POLL_MS = 20  # between looks for the result: about one frame of the screen


class BackgroundWorker(QObject):
    """Does a view's slow work, one job at a time, and remembers the last result.

    Call `ask` while drawing, and draw again at the signal `ready`.
    """

    ready = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.failure = ""  # of the work last asked for
        self._key: object = None
        self._future: Future[Any] | None = None
        self._cancelled = Event()
        self._one_at_a_time, self._painted = Lock(), Event()
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._check_if_done)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def ask(self, key: object, work: Callable[[Progress], Any]) -> Any:
        """Return the result for `key`, or None until there is one. A new key starts `work`."""
        if self._future is None or key != self._key:
            self.stop()
            self._key, self._cancelled, self.failure = key, Event(), ""
            self._painted.clear()
            pool = ThreadPoolExecutor(1, THREAD)
            self._future = pool.submit(
                self._do, work, Progress(is_cancelled=self._cancelled.is_set)
            )
            pool.shutdown(wait=False)
            self._timer.start()
        return None if self.busy or self.failure else self._future.result()

    def stop(self) -> None:
        """Give up any work that is under way."""
        if self.busy:
            self._cancelled.set()
            self._timer.stop()
            self._future = None

    def _do(self, work: Callable[[Progress], Any], progress: Progress) -> Any:
        """Do the work once any earlier work has stopped, so that abandoned jobs never pile up."""
        self._painted.wait(MOST_DELAY_S)
        with self._one_at_a_time:
            try:
                progress.check()
                return work(progress)
            except BaseException as error:
                if not isinstance(error, CancelledError):
                    log_failure(error)
                raise

    def _check_if_done(self) -> None:
        self._painted.set()
        if self._future is not None and self._future.done():
            self._timer.stop()
            if error := self._future.exception():
                first = problems_of(error)[0]
                self.failure = f"{first.message} {first.remedy}"
            self.ready.emit()
