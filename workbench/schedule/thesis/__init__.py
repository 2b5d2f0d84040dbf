"""The method of the thesis."""

from workbench.arrays import Bools
from workbench.errors import NoPlanError
from workbench.progress import Progress
from workbench.schedule.brief import Brief
from workbench.schedule.frames import Frames
from workbench.schedule.task import Found, Task


def follow_thesis(task: Task, progress: Progress) -> Found:
    raise NoPlanError("The thesis's method is not available. Choose recovery.")


def thesis_frames(brief: Brief, stretch: Bools) -> Frames:
    """The brief's frames, with those of the `stretch` allocated as the thesis does for a run."""
    raise NoPlanError("The thesis's method is not available. Choose recovery.")
