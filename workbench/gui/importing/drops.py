"""Files that are dragged onto a window."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget


def dropped_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def take_drop(event: QDropEvent) -> list[Path]:
    """As a copy, so that the program they came from leaves them where they are."""
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
    return dropped_paths(event)


def pass_drops_up(window: QWidget) -> None:
    """Plots and text fields would otherwise keep a drop from their window."""
    for part in window.findChildren(QWidget):
        part.setAcceptDrops(False)
    window.setAcceptDrops(True)
