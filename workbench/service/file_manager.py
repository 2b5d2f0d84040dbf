"""The open project's file: holding it against other windows, and saving to it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from workbench.errors import InputError, Problem
from workbench.file_system import real_path
from workbench.service.log import LOG, log_failure
from workbench.service.session import Change, Session
from workbench.service.solver import Post
from workbench.study.project import Project

if TYPE_CHECKING:
    from workbench.store.project_file import ProjectFile


@dataclass(frozen=True)
class OpenedProject:
    """A project as it was read. One made from a mine.toml has no file."""

    project: Project
    path: Path | None = None
    stamp: str | None = None  # of the file, when the project was read from it
    unsaved: bool = False


@dataclass(eq=False)
class _Save:
    """A save on a thread of its own, and what to call on the session's thread once it ends."""

    path: Path
    project: Project
    history: object  # of the session, by which to know that the same project is still open
    then: Callable[[], None]
    failed: Callable[[Exception], None]
    thread: Thread = field(init=False)
    outcome: "ProjectFile | Exception" = field(init=False)


class ProjectFileManager:
    """Holds the lock on the open project's file, and writes it. Use it on the session's thread.

    Whatever touches the file first waits for a save that is under way, so writes keep their order.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self._file: ProjectFile | None = None
        self._save: _Save | None = None
        session.listen(self._release_if_replaced)

    @property
    def stamp(self) -> str | None:
        """The mark of the file's last save, by which someone else's change is noticed."""
        return self._file.stamp if self._file else None

    @property
    def saving_to(self) -> Path | None:
        """The file of the save that is under way, if one is."""
        return self._save.path if self._save else None

    def start(self, opened: OpenedProject) -> None:
        """Put `opened` in the session: as a copy, with a notice, if its file cannot be held."""
        from workbench.store.project_file import ProjectFile
        from workbench.store.verification import omissions

        self.release()
        notices = omissions(opened.project)
        if opened.path is not None:
            file = ProjectFile(opened.path, opened.stamp)
            try:
                file.claim()
                self._file = file
            except InputError as error:
                remedy = "You are working on a copy. File ▸ Save as keeps it under another name."
                first = error.problems[0]
                notices.insert(0, Problem(first.message, remedy, first.file, severity="warning"))
        path = self._file.path if self._file else None
        self.session.start(opened.project, path, opened.unsaved, notices)

    def write(self, path: Path, project: Project) -> None:
        """Save `project` to `path` and hold that file. A failure leaves the old one held."""
        self.finish_saving()
        self._hold(_written(self._file, path, project))

    def start_saving(
        self,
        path: Path,
        post: Post,
        then: Callable[[], None],
        failed: Callable[[Exception], None],
        project: Project | None = None,
    ) -> None:
        """Save `project`, or the present one, in the background. Later changes stay unsaved.

        `post` must have its argument called on the session's thread, as for `SolverService`.
        """
        project = project or self.session.require_project()
        if self._save and self._save.path == path and self._save.project is project:
            return
        self.finish_saving()
        save = self._save = _Save(path, project, self.session.history, then, failed)

        def work(held: "ProjectFile | None") -> None:
            try:
                save.outcome = _written(held, path, project)
            except Exception as error:
                log_failure(error)
                save.outcome = error
            post(partial(self._finish_if_current, save))

        save.thread = Thread(target=work, args=(self._file,), name="save")
        save.thread.start()

    def finish_saving(self) -> bool:
        """Wait for any save that is under way, and return False if it failed."""
        save, self._save = self._save, None
        if save is None:
            return True
        save.thread.join()
        if isinstance(save.outcome, Exception):
            save.failed(save.outcome)
            return False
        self._hold(save.outcome)
        if self.session.history is save.history:
            self.session.mark_saved(save.path, save.project)
        save.then()
        return True

    def _finish_if_current(self, save: _Save) -> None:
        if save is self._save:
            self.finish_saving()

    def _hold(self, file: "ProjectFile") -> None:
        if file is not self._file:
            self.release()
            self._file = file

    def release(self) -> None:
        self.finish_saving()
        if self._file is not None:
            self._file.release()
            self._file = None

    def _release_if_replaced(self, change: Change) -> None:
        if Change.OPENED in change and self.session.path is None:
            self.release()


def _written(held: "ProjectFile | None", path: Path, project: Project) -> "ProjectFile":
    """Save `project` to `path`, and return that file: `held`, or another that is now claimed."""
    from workbench.store.project_file import ProjectFile

    file = held if held and real_path(held.path) == real_path(path) else ProjectFile(path)
    try:
        file.save(project)
    except BaseException:
        if file is not held:
            file.release()
        raise
    LOG.info("Saved %s", path)
    return file
