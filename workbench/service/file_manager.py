"""The open project's file: holding it against other windows, and saving to it."""

from collections import deque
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
    file: "ProjectFile | None" = None  # the one to hold once it has ended
    error: Exception | None = None


class ProjectFileManager:
    """Holds the lock on the open project's file, and writes it. Use it on the session's thread.

    Saves are written in the background, one after another in the order in which they were asked.
    """

    def __init__(self, session: Session, post: Post | None) -> None:
        """`post` is as for `SolverService`. Without it, each save is waited for."""
        self.session, self._post = session, post
        self._file: ProjectFile | None = None
        self._saves: deque[_Save] = deque()  # under way, and all to one file
        session.listen(self._release_if_replaced)

    @property
    def stamp(self) -> str | None:
        """The mark of the file's last save, by which someone else's change is noticed."""
        return self._file.stamp if self._file else None

    @property
    def saving_to(self) -> Path | None:
        """The file of the save that is under way, if one is."""
        return self._saves[0].path if self._saves else None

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

    def start_saving(
        self, path: Path, then: Callable[[], None], failed: Callable[[Exception], None]
    ) -> bool:
        """Save the project as it is now, and hold that file. A failure leaves the old one held.

        Return False if it has been waited for, and failed.
        """
        project = self.session.require_project()
        if self.saving_to != path:
            self.finish_saving()
        elif self._saves[-1].project is project:
            return True
        save = _Save(path, project, self.session.history, then, failed, file=self._file)
        earlier = self._saves[-1] if self._saves else None
        save.thread = Thread(target=self._write, args=(save, earlier), name="save")
        self._saves.append(save)
        save.thread.start()
        return self._post is not None or self.finish_saving()

    def _write(self, save: _Save, earlier: _Save | None) -> None:
        """Carry out a save, on its own thread."""
        if earlier is not None:
            earlier.thread.join()
            save.file = earlier.file
        try:
            save.file = _written(save.file, save.path, save.project)
        except Exception as error:
            log_failure(error)
            save.error = error
        if self._post is not None:
            self._post(partial(self._finish_through, save))

    def finish_saving(self) -> bool:
        """Wait for the saves that are under way, and return False if one failed."""
        return self._finish_through(self._saves[-1]) if self._saves else True

    def _finish_through(self, last: _Save) -> bool:
        """End the saves up to `last`, unless that has been done. Return False if one failed."""
        all_saved = True
        while last in self._saves:
            save = self._saves.popleft()
            save.thread.join()
            self._hold(save.file)
            if save.error is not None:
                all_saved = False
                save.failed(save.error)
                continue
            if self.session.history is save.history:
                self.session.mark_saved(save.path, save.project)
            save.then()
        return all_saved

    def _hold(self, file: "ProjectFile | None") -> None:
        if self._file is not None and file is not self._file:
            self._file.release()
        self._file = file

    def release(self) -> None:
        self.finish_saving()
        self._hold(None)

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
