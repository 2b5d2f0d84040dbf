"""The numbers of a variogram model, to be adjusted."""

import math
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QWidget

from workbench.gui.widgets.controls import Choice, DecimalBox, label, tooltip
from workbench.settings.gridding import SHAPES, Variogram

# The title, the least and the most of each.
NUMBERS = {
    "nugget": ("Nugget", 0, 1e12),
    "partial_sill": ("Partial sill", 0, 1e12),
    "range_m": ("Range (m)", 0.01, 1e8),
    "azimuth": ("Its direction (°)", -360, 360),
    "ratio": ("Share of it across", 0.01, 1),
}
BOX_WIDTH = 110  # pixels, fixed, as a box would otherwise be as wide as its largest number


def number_box(title: str, least: float, most: float) -> QDoubleSpinBox:
    """Return a box for a number, which signals only when typing is finished."""
    box = DecimalBox(least, most)
    box.setKeyboardTracking(False)
    box.setAccessibleName(title)
    box.setFixedWidth(BOX_WIDTH)
    return box


def show_number(box: QDoubleSpinBox, value: float, size: float) -> None:
    """Set a box without a signal, with the decimals and step that suit numbers near `size`."""
    power = math.floor(math.log10(size or 1))
    with QSignalBlocker(box):
        box.setDecimals(min(max(3 - power, 0), 10))
        box.setSingleStep(10.0 ** (power - 1))
        box.setValue(value)


class VariogramForm(QWidget):
    """The boxes for the shape and the numbers of a variogram model."""

    edited = Signal(str, object)  # a field of the model, and its new value

    def __init__(self) -> None:
        super().__init__()
        self.shape = Choice("Shape", partial(self.edited.emit, "shape"))
        self.boxes = {name: number_box(*terms) for name, terms in NUMBERS.items()}
        for name, control in {"shape": self.shape, **self.boxes}.items():
            field = Variogram.model_fields[name]
            control.setToolTip(tooltip(field.description or field.title or ""))
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(4, 4, 8, 0)
        self.rows.setVerticalSpacing(3)
        self.rows.addRow(label("Shape", "faint"), self.shape)
        for name, box in self.boxes.items():
            box.valueChanged.connect(partial(self.edited.emit, name))
            self.rows.addRow(label(NUMBERS[name][0], "faint"), box)

    def show_model(self, model: Variogram) -> None:
        self.shape.offer({shape: shape.capitalize() for shape in SHAPES}, model.shape)
        sill = model.nugget + model.partial_sill
        sizes = (sill, sill, max(model.range_m, 1), 100, 1)
        for (name, box), size in zip(self.boxes.items(), sizes, strict=True):
            show_number(box, getattr(model, name), size)
