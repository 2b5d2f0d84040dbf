"""The method of the thesis: its linear program, rolled over the life and then put in order."""

from workbench.schedule.thesis.allocation import thesis_frames
from workbench.schedule.thesis.method import follow_thesis

__all__ = ["follow_thesis", "thesis_frames"]
