"""The product's icon in each system's format, drawn from the one SVG file."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

LARGEST_PX = 1024


def write_icons(drawing: Path, folder: Path) -> None:
    """Write haulback.png (Linux), haulback.ico (Windows) and haulback.icns (macOS)."""
    image = QImage(LARGEST_PX, LARGEST_PX, QImage.Format.Format_RGBA8888)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(drawing)).render(painter)
    picture = Image.frombytes("RGBA", (LARGEST_PX, LARGEST_PX), bytes(image.constBits()))
    folder.mkdir(parents=True, exist_ok=True)
    picture.resize((256, 256)).save(folder / "haulback.png")
    picture.save(folder / "haulback.ico")
    picture.save(folder / "haulback.icns")
