"""The open project: its scenarios, its history, the planner's focus and the work in hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from enum import Flag, auto
from pathlib import Path
from typing import Any

from workbench.errors import HaulbackError, Problem
from workbench.schedule.infeasibility import Infeasibility, InfeasibleError
from workbench.service.focus import Focus
from workbench.service.history import History
from workbench.study.project import Project
from workbench.study.runs.run import Run
from workbench.study.runs.steering import has_more, window_on
from workbench.study.study import Study


class Change(Flag):
    """What has changed, as a listener is told. Each field of `Focus` has the member of its name."""

    NOTHING = 0
    STUDY = auto()
    FILE = auto()  # the path, or whether there is anything to save
    JOB = auto()  # work began, ended or failed
    PROGRESS = auto()
    PERIOD = auto()
    SELECTION = auto()
    BENCH = auto()
    SEAM = auto()
    COLOURING = auto()
    HOVER = auto()
    HOLE = auto()
    SKETCH = auto()
    RUN_PERIODS = auto()
    LAYING_OUT = auto()
    OFFER = auto()  # Improve has answered, or its answer is gone
    THEME = auto()
    OPENED = auto()  # another project took this one's place
    SCENARIOS = auto()  # their names, their contents, or which is current
    SWEEP = auto()
    SWEEP_PROGRESS = auto()


@dataclass(frozen=True)
class JobStatus:
    """What a background job is doing, and the share of it that is done, from 0 to 1."""

    message: str
    share: float = 0.0


class Session:
    """The open project with its history, the focus and the job in hand, without Qt.

    It belongs to one thread. Read its attributes freely, and change them by its methods.
    """

    def __init__(self) -> None:
        self.history: History[Project | None] = History(None)
        self.path: Path | None = None  # the project file; none until a mine.toml is saved as one
        self.focus = Focus()
        self.job: JobStatus | None = None
        self.failure: Exception | None = None  # why the last job gave no result
        self.notices: Sequence[Problem] = ()  # what the planner must know of how it was opened
        # What Improve found, until it is taken or declined: the study itself if it found nothing.
        self.offer: Study | None = None
        self._saved: Project | None = None
        self._listeners: list[Callable[[Change], None]] = []

    @property
    def project(self) -> Project | None:
        return self.history.current

    @property
    def study(self) -> Study | None:
        """The current scenario."""
        return self.project.study if self.project else None

    @property
    def study_before_revision(self) -> Study | None:
        """The current scenario before the last step, if that changed its settings or its data."""
        project, past = self.project, self.history.past
        earlier = past[-2][1] if len(past) > 1 else None
        if project is None or earlier is None or earlier.current != project.current:
            return None
        return None if earlier.study.mine is project.study.mine else earlier.study

    @property
    def run(self) -> Run | None:
        """The run in hand, with the frames of any drag that is under way."""
        run = self.study.run if self.study else None
        return replace(run, frames=self.focus.sketch) if run and self.focus.sketch else run

    @property
    def run_in_view(self) -> Run | None:
        """The same or, with no run in hand, the window on the forecast that an edit would start."""
        study, sketch = self.study, self.focus.sketch
        if study is None or study.run is not None or not has_more(study):
            return self.run
        run = window_on(study, self.focus.run_periods)
        return replace(run, frames=sketch) if sketch else run

    @property
    def infeasibility(self) -> Infeasibility | None:
        """Why there is no plan: for the rest of the mine if that was tried last, or for the run."""
        if isinstance(self.failure, InfeasibleError):
            return self.failure.infeasibility
        return self.run.infeasibility if self.run else None

    @property
    def modified(self) -> bool:
        """Whether the project has changes that are not saved."""
        return self.project is not self._saved

    def require_project(self) -> Project:
        """Return the open project, or raise HaulbackError if there is none."""
        if self.project is None:
            raise HaulbackError("No mine is open.")
        return self.project

    def listen(self, listener: Callable[[Change], None]) -> None:
        self._listeners.append(listener)

    def announce(self, change: Change) -> None:
        """Tell every listener of `change`, at once and on this thread."""
        for listener in self._listeners:
            listener(change)

    def start(
        self,
        source: Study | Project,
        path: Path | None = None,
        new: bool = False,
        notices: Sequence[Problem] = (),
    ) -> None:
        """Put another project in place of this one, with no history. A `new` one is unsaved."""
        project = source if isinstance(source, Project) else Project.of(source)
        self.history, self.path, self._saved = (
            History(project, _lighter),
            path,
            None if new else project,
        )
        self.focus, self.notices = Focus(colouring=self.focus.colouring), notices
        self.offer = None
        self.announce(~Change.NOTHING)

    def apply(self, label: str, study: Study) -> None:
        """Make `study` the present one, as one step that Undo will call `label`."""
        self._step(lambda: self.history.push(label, self.project_with(study)))

    def apply_project(self, label: str, project: Project) -> None:
        """Make `project` the present one, as one step that Undo will call `label`."""
        if project is not self.project:
            self._step(lambda: self.history.push(label, project))

    def project_with(self, study: Study) -> Project:
        """Return the project as it would be with `study` as its current scenario."""
        return self.project.with_study(study) if self.project else Project.of(study)

    def amend(self, study: Study) -> None:
        """Complete the present step with what follows from it, such as its plan."""
        project = self.project_with(study)
        if self.path is None and not self.modified:
            self._saved = project  # opening the same input gives it again, so nothing can be lost
        self._step(lambda: self.history.amend(project))

    def undo(self, steps: int = 1) -> None:
        def move() -> None:
            for _ in range(steps):
                self.history.undo()

        self._step(move)

    def take_back(self) -> None:
        """Undo the present step, as if it had never been made."""
        self._step(self.history.take_back)

    def redo(self) -> None:
        self._step(self.history.redo)

    def mark_saved(self, path: Path, project: Project | None = None) -> None:
        """Record that the file at `path` holds `project` or, without one, the present project."""
        self.path, self._saved = path, project or self.project
        self.announce(Change.FILE)

    def set_focus(self, **parts: Any) -> None:
        """Change fields of the focus, as in `set_focus(period=3, bench=None)`."""
        before, focus = self.focus, replace(self.focus, **parts)
        self.focus = focus.within(self.study) if self.study else focus
        for part in fields(Focus):
            if getattr(before, part.name) != getattr(self.focus, part.name):
                self.announce(Change[part.name.upper()])

    def set_offer(self, offer: Study | None) -> None:
        self.offer = offer
        self.announce(Change.OFFER)

    def set_job(self, job: JobStatus | None, failure: Exception | None = None) -> None:
        """Record how far the job in hand has come or, with None, that it ended and any failure."""
        only_progress = job is not None and self.job is not None and failure is self.failure
        self.job, self.failure = job, failure
        self.announce(Change.PROGRESS if only_progress else Change.PROGRESS | Change.JOB)

    def _step(self, move: Callable[[], None]) -> None:
        """Call `move`, which changes the history, and announce what that changed."""
        before, project = self.study, self.project
        move()
        after = self.study
        if after is before:
            if self.project is not project:
                self.announce(Change.SCENARIOS | Change.FILE)
            return
        same_blocks = before is not None and after is not None and before.blocks is after.blocks
        self.failure = self.offer = None
        if same_blocks:
            self.set_focus()
        else:
            self.set_focus(selection=frozenset(), hover=None, sketch=None)
        self.announce(Change.STUDY | Change.SCENARIOS | Change.FILE | Change.OFFER)


def _lighter(project: Project | None) -> Project | None:
    """Return a step of a run without its waste plan, which takes megabytes for every edit."""
    if project is None or project.study.run is None or project.study.waste is None:
        return project
    return project.with_study(project.study.without_waste_plan())
