"""One sample's rows as fractions, with a message for each way in which they cannot be true."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.float_sink import FloatSink
from workbench.exchange.float_sink.density_labels import DensityRange
from workbench.exchange.float_sink.spellings import MASS_ROUNDING
from workbench.exchange.tables.table import InputTable

ASH_SCATTER = 0.5  # points by which one assay may be under the next, as two of one coal differ
LAST_DIGIT = 0.05  # points by which a printed cumulative figure is rounded
TRACE = 0.005  # of a sample: a smaller fraction is a few particles, whose ash proves nothing


@dataclass(frozen=True, eq=False)
class FloatSinkRows:
    """A whole table's figures. Each array has one value a row, and NaN is unknown."""

    table: InputTable
    label: str  # the column that names the fractions
    ranges: list[DensityRange]
    values: Mapping[str, Floats]  # "mass" and "ash" in %, and the other qualities

    def in_order(self, rows: Ints, is_cumulative: bool) -> Ints:
        """Return a sample's rows from the lightest. A total counts only as the last floats."""
        own = [row for row in rows.tolist() if not self.ranges[row].is_total]
        if is_cumulative and all(np.isfinite(self.ranges[row].upper) for row in own):
            own += [row for row in rows.tolist() if self.ranges[row].is_total][:1]
        return np.array(sorted(own, key=lambda row: self.ranges[row].upper), dtype=np.int64)


def uncumulated(floats: Floats, values: Floats) -> Floats:
    """Return each fraction's own value, from the masses and the values of cumulative floats."""
    mass = np.diff(floats, prepend=0)
    content = np.diff(np.where(floats, floats * values, 0), prepend=0)
    return np.asarray(content / np.where(mass > 0, mass, np.nan))


@dataclass(frozen=True, eq=False)
class SampleReader:
    """The reader of one sample's rows, lightest first. It adds what is amiss to the table's."""

    source: FloatSinkRows
    rows: Ints
    name: str  # as a message calls it, such as "seam 2, hole D14"
    cumulative: frozenset[str]  # the columns that are of cumulative floats

    def mass(self) -> Floats:
        """Return each fraction's mass as written."""
        mass = self.source.values["mass"][self.rows]
        return np.diff(mass, prepend=0) if "mass" in self.cumulative else mass

    def test(self, seam: int, must_add_up: bool) -> FloatSink | None:
        """Return the sample's fractions, or None after recording why it has none."""
        densities, mass = self._densities(), self.mass()
        if densities is None or not self._masses_hold(mass, must_add_up):
            return None
        values = {name: self._own(name, mass) for name in self.source.values if name != "mass"}
        mass, ash = mass / mass.sum(), values.pop("ash")
        if not self._ash_holds(mass, ash):
            return None
        quality = {name: own for name, own in values.items() if self._is_whole(name, own, mass)}
        test = FloatSink(seam, densities, mass, ash, quality)
        return _completed(test)

    def _refuse(self, at: int, column: str, message: str, remedy: str) -> None:
        self.source.table.report(int(self.rows[at]), column, message, remedy)

    def _own(self, name: str, mass: Floats) -> Floats:
        values = self.source.values[name][self.rows]
        return uncumulated(mass.cumsum(), values) if name in self.cumulative else values

    def _densities(self) -> Floats | None:
        """Return the densities between the fractions, with any upper one of the last."""
        ranges, label = [self.source.ranges[row] for row in self.rows], self.source.label
        lower, upper = np.array([(of.lower, of.upper) for of in ranges]).reshape(-1, 2).T
        if len(upper) < 2:
            message = f"The test of {self.name} has only one fraction."
            self._refuse(0, label, message, "Give a row for each, or remove this one.")
            return None
        if upper[-1] == upper[-2] and np.isnan(lower[-1]) and np.isfinite(upper[-1]):
            upper[-1] = np.inf  # the sinks, under the density at which they sank
        for at in range(1, len(upper)):
            line = self.source.table.lines[self.rows[at - 1]]
            if np.isinf(upper[at - 1]):
                other = self.source.table.lines[self.rows[at]]
                message = f"This row has no upper density, and nor has row {other} of {self.name}."
                remedy = "Only the last sinks may lack one. If the samples differ, name them."
                self._refuse(at - 1, label, message, remedy)
                return None
            if upper[at] == upper[at - 1]:
                message = f"The test of {self.name} has this fraction on row {line} too."
                remedy = "Correct its density. If it is of another sample, add a column 'sample'."
                self._refuse(at, label, message, remedy)
                return None
            if "mass" not in self.cumulative and abs(lower[at] - upper[at - 1]) > 0:
                message = (
                    f"This fraction begins at {lower[at]:g}, but that on row {line} ends at "
                    f"{upper[at - 1]:g}."
                )
                self._refuse(at, label, message, "Add the missing fraction, or correct a density.")
                return None
        return np.asarray(upper[np.isfinite(upper)])

    def _masses_hold(self, mass: Floats, must_add_up: bool) -> bool:
        is_cumulative, total = "mass" in self.cumulative, mass.sum()
        if np.isnan(mass).any():
            remedy = "Fill it in, with 0 for an empty fraction."
            self._refuse(int(np.isnan(mass).argmax()), "mass", "The mass is missing.", remedy)
        elif (mass < 0).any():
            message = "The mass is negative."
            if is_cumulative:
                message = f"The cumulative floats of {self.name} fall as the density rises."
            self._refuse(int((mass < 0).argmax()), "mass", message, "Correct it.")
        elif is_cumulative and must_add_up and abs(total - 100) > MASS_ROUNDING:
            message = f"The cumulative floats of {self.name} end at {total:.4g} %, not at 100 %."
            remedy = "Add a row with no density, a mass of 100 and the ash of the whole sample."
            self._refuse(-1, "mass", message, remedy)
        elif total == 0 or (must_add_up and abs(total - 100) > MASS_ROUNDING):
            message = f"The masses of {self.name} add up to {total:.4g} %, not to 100 %."
            remedy = "Look for a missing or mistyped fraction. If they are grams, head them so."
            self._refuse(0, "mass", message, remedy)
        else:
            return True
        return False

    def _ash_holds(self, mass: Floats, ash: Floats) -> bool:
        held = np.flatnonzero(mass > 0)
        own, slack, whose = ash[held], np.zeros(len(held)), "The"
        if "ash" in self.cumulative:
            # The rounding of a cumulative figure grows as it is put on a small fraction.
            slack, whose = 2 * LAST_DIGIT * mass.cumsum()[held] / mass[held], "This fraction's"
        if np.isnan(own).any():
            self._refuse(held[np.isnan(own).argmax()], "ash", "The ash is missing.", "Fill it in.")
            return False
        if (is_beyond := (own < -slack) | (own > 100 + slack)).any():
            message = f"{whose} ash comes to {own[is_beyond][0]:.4g} %, which no coal or stone has."
            self._refuse(held[is_beyond.argmax()], "ash", message, "Correct it.")
            return False
        for at in np.flatnonzero(np.diff(own) < 0).tolist():
            message = (
                f"The ash of {self.name} falls as the density rises, from {own[at]:.4g} % on row "
                f"{self.source.table.lines[self.rows[held[at]]]} to {own[at + 1]:.4g} %."
            )
            remedy = "Heavier coal has more ash: see whether two rows are swapped or mistyped."
            is_slight = own[at] - own[at + 1] <= ASH_SCATTER + slack[at : at + 2].sum()
            if not is_slight and mass[held[at : at + 2]].min() >= TRACE:
                self._refuse(held[at + 1], "ash", message, remedy)
                return False
            row = int(self.rows[held[at + 1]])
            self.source.table.warn(row, "ash", f"{message} It is used.", remedy, "ash falls")
        return True

    def _is_whole(self, name: str, values: Floats, mass: Floats) -> bool:
        """Return whether every fraction has a quality, and warn if only some do."""
        lacks = np.isnan(values) & (mass > 0)
        if lacks.any() and not np.isnan(values).all():
            message = f"A fraction of {self.name} has no {name}, so the test's {name} is not used."
            row = int(self.rows[lacks.argmax()])
            self.source.table.warn(row, name, message, "Fill it in.", "fraction not assayed")
        return not lacks.any()


def _completed(test: FloatSink) -> FloatSink:
    """Return the test with sinks beyond its last density, and values for its empty fractions."""
    mass = np.append(test.mass, 0)[: len(test.densities) + 1]
    held = np.flatnonzero(mass > 0)

    def filled(values: Floats) -> Floats:
        return np.asarray(np.interp(np.arange(len(mass)), held, values[held]).clip(0))

    quality = {name: filled(values) for name, values in test.quality.items()}
    return replace(test, mass=mass, ash=filled(test.ash).clip(max=100), quality=quality)
