"""The one background thread on which every solve runs."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from threading import Event
from typing import Any, Generic, TypeVar

from workbench.errors import CancelledError, SolverError
from workbench.progress import Progress
from workbench.service.log import log_failure

Result = TypeVar("Result")
Post = Callable[[Callable[[], object]], object]


@dataclass(frozen=True)
class Job(Generic[Result]):
    """Background work, and the functions that take its result, failure, progress and drafts.

    `work` runs on the worker and must change nothing. The rest run on the owner's thread.
    """

    work: Callable[[Progress], Result]
    on_result: Callable[[Result], None]
    on_failure: Callable[[Exception], None]
    on_report: Callable[[float, str], None] = lambda share, message: None
    on_draft: Callable[[Any], None] | None = None  # takes results that a better one may follow


class SolverService:
    """Runs one job at a time. A new job cancels the one before, which is never heard of again.

    `post` is called on the worker, and must have its argument called on the owner's thread, the
    only one that may use the service. Without `post` there is no worker: `submit` does the job.
    """

    def __init__(self, post: Post | None = None) -> None:
        self._post: Post = post or (lambda call: call())
        self._worker = ThreadPoolExecutor(1, "solver") if post else None
        self._current: Event | None = None  # stands for the job in hand; set to cancel it
        self._siblings: list[SolverService] = []
        self.after_draft: Callable[[], None] = lambda: None  # on the worker, which it may hold up

    def sibling(self) -> "SolverService":
        """Return a service with a thread of its own, which is shut down with this one."""
        self._siblings.append(SolverService(self.post))
        return self._siblings[-1]

    @property
    def post(self) -> Post | None:
        """How another thread has a call made on the owner's, or None if there is no worker."""
        return self._post if self._worker else None

    @property
    def busy(self) -> bool:
        return self._current is not None

    def submit(self, job: Job[Result]) -> None:
        """Cancel the job in hand, and start `job` as soon as the worker is free."""
        self.cancel()
        ticket = self._current = Event()
        if self._worker is None:
            self._run(job, ticket)
        else:
            self._worker.submit(self._run, job, ticket)

    def cancel(self) -> None:
        """Forget the job in hand at once. The worker stops when the job next reports."""
        if self._current is not None:
            self._current.set()
            self._current = None

    def shut_down(self) -> None:
        """Cancel, and wait for the worker: a solver's native code cannot outlive Python safely."""
        self.cancel()
        for sibling in self._siblings:
            sibling.shut_down()
        if self._worker is not None:
            self._worker.shutdown(cancel_futures=True)

    def _run(self, job: Job[Result], ticket: Event) -> None:
        def report(share: float, message: str) -> None:
            self._post(partial(self._deliver, ticket, partial(job.on_report, share, message)))

        def draft(result: Any) -> None:
            if job.on_draft is not None:
                self._post(partial(self._deliver, ticket, partial(job.on_draft, result)))
                self.after_draft()

        progress = Progress(report, ticket.is_set, draft if job.on_draft else None)
        ending: Callable[[], None]
        try:
            progress.check()
            ending = partial(job.on_result, job.work(progress))
        except Exception as error:
            if isinstance(error, CancelledError) and ticket.is_set():
                return
            log_failure(error)
            ending = partial(job.on_failure, error)
        except BaseException as error:  # a panic in a solver written in Rust is no Exception
            if self._worker is None:
                raise
            log_failure(error)
            ending = partial(job.on_failure, SolverError(f"A solver broke down: {error!r}."))
        self._post(partial(self._deliver, ticket, ending, last=True))

    def _deliver(self, ticket: Event, call: Callable[[], None], last: bool = False) -> None:
        # Judged here, on the owner's thread, since a job can go stale while its result is queued.
        if ticket is not self._current:
            return
        if last:
            self._current = None
        call()
