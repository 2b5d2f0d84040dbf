"""The lengths, tonnes and waste of a block table's rows, in metric units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import TONNE_DECIMALS
from workbench.exchange.blocks.block_columns import SETTLE, columns_of
from workbench.exchange.blocks.block_words import (
    CENTROID,
    SIZE,
    SQUARE_METRES_IN,
    WASTE,
    WASTE_ROCK,
)
from workbench.exchange.qualities.masses import read_tonnes
from workbench.exchange.tables.headings import CUBIC_METRES_IN, METRES_IN, compact, parse_heading
from workbench.exchange.tables.numerals import is_code, is_unknown, readings
from workbench.exchange.tables.table import InputTable, name_key
from workbench.settings.blocks import BlocksSource
from workbench.settings.deposit import MOST_DENSITY, Seam

SIGNED = (*CENTROID, "top_m")  # where -99 may be meant
LEAST_DENSITY = 0.8  # t/m³, under that of any coal in the ground
STONE_DENSITY = 2.2  # t/m³, from which a block is more likely stone than coal
OVERFULL = 1.25  # tonnes over volume × density by more than dilution and moisture explain


@dataclass(frozen=True)
class Amounts:
    """The reader of a table's measures. Each method returns one value for each row."""

    table: InputTable
    source: BlocksSource
    block_size_m: Sequence[float] = ()  # of every block, where the table has no sizes

    def quiet(self) -> "Amounts":
        """Return a reader of the same table whose problems are dropped."""
        return replace(self, table=self.table.quiet())

    def has(self, *columns: str) -> bool:
        """Return whether the table has all of these columns."""
        return all(column in self.table for column in columns)

    def length_m(self, column: str, required: bool = True) -> Floats:
        """Return a column of lengths. A unit in its heading comes before the one in `source`."""
        unit = parse_heading(self.table.heading(column)).unit
        unit = unit if unit in METRES_IN else self.source.length_unit
        values = self.table.numbers(column, required, signed=column in SIGNED)
        if unit == "m" or column not in self.table:
            return values
        self.table.note(column, f"Read in {unit}, and converted to metres.", kind="unit")
        return (values * METRES_IN[unit]).round(4)

    def holds_nothing(self) -> Bools:
        """Return the rows whose tonnes, or else some factor of them, are zero or not given."""
        if self.has("raw_t"):
            return self._is_blank("raw_t")
        factors = ("volume", "area", "coal_share", *SIZE)
        empty = [self._is_blank(name) for name in factors if self.has(name)]
        if self.has("thickness_m") and not self.has("volume") and not self.has(*SIZE):
            empty.append(self._is_blank("thickness_m"))
        is_air = self.table.quiet().densities() == 0
        return np.asarray(np.any([is_air, *empty], axis=0))

    def raw_t(self, seam: Ints, seams: Sequence[Seam]) -> Floats:
        """Return the table's raw tonnes, or else those that volume and density give."""
        table = self.table
        if self.has("raw_t"):
            raw_t = read_tonnes(table, "raw_t", self._mass_unit)
            self._check_against_volume(raw_t)
            self._ask_for_mass_unit()
            return raw_t
        volume_m3, factors = self._volume_m3()
        if not factors:
            message = "The table gives neither raw tonnes, nor the blocks' volumes or sizes."
            table.report(None, "raw_t", message, f"Add such a column. If it has one: {SETTLE}.")
            return volume_m3
        names = [table.heading(name) for name in factors]
        if self.has("coal_share"):
            volume_m3 = volume_m3 * self._share("coal_share")
            names.append(table.heading("coal_share"))
        names.append(table.heading("density") if self.has("density") else "the seam's density")
        message = f"Raw tonnes are {' × '.join(names)}, with no mining losses."
        table.note("", message, "Add a column of raw tonnes to allow for losses.", kind="tonnes")
        return (volume_m3 * self._density(seam, seams)).round(TONNE_DECIMALS)

    def clean_t(self, raw_t: Floats, has_plant: bool = False) -> Floats:
        """Return the table's clean tonnes, or else those of its yield, or else the raw tonnes."""
        if self.has("clean_t"):
            return read_tonnes(self.table, "clean_t", self._mass_unit)
        if self.has("yield"):
            self.table.note("yield", "Clean tonnes are raw tonnes times this yield.", kind="tonnes")
            return (raw_t * self._share("yield")).round(TONNE_DECIMALS)
        if has_plant:  # which then says what is lost
            return raw_t
        message = "There are no clean tonnes, so the plant is taken to lose nothing."
        self.table.warn(
            None, "clean_t", message, "Add them, or a yield, if it does.", "no clean tonnes"
        )
        return raw_t

    def volume_factors(self) -> Sequence[str]:
        """Return the columns, or the sizes in words, whose product is a row's volume."""
        return self.quiet()._volume_m3()[1]

    def waste_m3(self) -> Floats | None:
        """Return the bank volume in all the columns of waste, or None if there is no such."""
        columns = columns_of(self.table, WASTE)
        total_m3 = np.zeros(len(self.table))
        for column in columns:
            heading = self.table.heading(column)
            unit = parse_heading(heading).unit
            if unit and unit not in CUBIC_METRES_IN:
                message = f"The column is in {unit}, and a volume of waste is needed."
                self.table.report(None, column, message, "Give it in bank m³.")
                continue
            if not unit:
                unit = self._unmarked_waste_unit(column)
            values = self.table.filled(column, "0").numbers(column)
            self.table.refuse(values < 0, column, "The volume is negative.", "Correct it.")
            message = f"Read as the waste over the coal, in bank {unit.replace('3', '³')}."
            self.table.note(column, message)
            total_m3 += np.nan_to_num(values) * CUBIC_METRES_IN[unit]
        return total_m3.round(3) if columns else None

    def volume_of_waste_rows_m3(self, no_coal: Bools) -> Floats | None:
        """Return the volume of each row whose seam or material is waste, or None if none has one.

        This is for a table with one column of volumes, and rows for its coal and for its waste.
        """
        labels = zip(self.table.column("seam"), self.table.column("rock"), strict=True)
        is_waste = no_coal & [
            any(WASTE_ROCK.fullmatch(compact(cell)) for cell in cells) for cells in labels
        ]
        if not self.has("volume") or not is_waste.any():
            return None
        volume_m3 = replace(self, table=self.table.filled("volume", "0"))._volume_m3()[0]
        self.table.refuse(volume_m3 < 0, "volume", "The volume is negative.", "Correct it.")
        self.table.note("volume", "In rows of waste, read as its bank volume.")
        return np.asarray(np.nan_to_num(volume_m3) * is_waste).round(3)

    def _unmarked_waste_unit(self, column: str) -> str:
        if found := re.search("(bcm|m3|bcy)$", compact(self.table.heading(column))):
            return "yd3" if found[1] == "bcy" else "m3"
        unit = "yd3" if self.source.length_unit == "ft" else "m3"
        message = (
            f"The column names no unit, and was read as waste in bank {unit.replace('3', '³')}."
        )
        remedy = f"Write (bcm) or (bcy) in its heading. If it is no volume: {SETTLE}."
        self.table.warn(None, column, message, remedy, "waste without a unit")
        return unit

    def _ask_for_mass_unit(self) -> None:
        """Warn where a table in feet leaves its unit of mass unsaid, as that is seldom tonnes."""
        heading = self.table.heading("raw_t")
        is_said = "mass_unit" in self.source.model_fields_set or parse_heading(heading).unit
        if self.source.length_unit == "ft" and not is_said and "tonne" not in heading.casefold():
            message = "Lengths are in feet, but the masses name no unit, and were read as tonnes."
            remedy = 'If they are short tons, set mass_unit = "short ton" under [blocks].'
            self.table.warn(None, "raw_t", message, remedy, "mass without a unit")

    @property
    def _mass_unit(self) -> str:
        return "st" if self.source.mass_unit == "short ton" else "t"

    def _is_blank(self, column: str) -> Bools:
        def is_blank(cell: str) -> bool:
            numbers = readings(cell).values()
            return is_unknown(cell) or any(number == 0 or is_code(number) for number in numbers)

        cells = self.table.column(column)
        blanks = set(filter(is_blank, set(cells)))
        return np.array([cell in blanks for cell in cells])

    def _volume_m3(self) -> tuple[Floats, Sequence[str]]:
        """Return each row's volume, and what it was made from: nothing, if it is unknown."""
        side_m = METRES_IN[self.source.length_unit]
        if self.has("volume"):
            unit = parse_heading(self.table.heading("volume")).unit
            return self.table.numbers("volume") * CUBIC_METRES_IN.get(unit, side_m**3), ["volume"]
        for factors in (SIZE, ("size_x", "size_y", "thickness_m")):
            if self.has(*factors):
                return np.prod([self.length_m(name) for name in factors], axis=0), factors
        if self.has("area", "thickness_m"):
            unit = compact(parse_heading(self.table.heading("area")).remark)
            area_m2 = self.table.numbers("area") * SQUARE_METRES_IN.get(unit, side_m**2)
            return area_m2 * self.length_m("thickness_m"), ["area", "thickness_m"]
        if not self.block_size_m:
            return np.full(len(self.table), np.nan), []
        sides = [f"{size_m:g} m" for size_m in self.block_size_m]
        if self.has("thickness_m"):
            along_m, across_m, _ = self.block_size_m
            return along_m * across_m * self.length_m("thickness_m"), [*sides[:2], "thickness_m"]
        return np.full(len(self.table), np.prod(self.block_size_m)), sides

    def _density(self, seam: Ints, seams: Sequence[Seam]) -> Floats:
        """Return each row's own density in t/m³, or else that of its seam."""
        table = self.table
        own = table.densities()
        impossible = (own < LEAST_DENSITY) | (own > MOST_DENSITY)
        remedy = "Give it in t/m³, or write (kg/m3) or (lb/ft3) in the heading."
        table.refuse(impossible, "density", "No coal has a density of {:g} t/m³.", remedy, own)
        if (stone := (own >= STONE_DENSITY) & ~impossible).any():
            message = f"Rows as dense as stone were read as coal: {stone.sum():,}."
            remedy = "If they are waste, write waste as their seam."
            table.warn(int(stone.argmax()), "density", message, remedy, "stone read as coal")
        density = own.copy()
        for index, of_seam in enumerate(seams):
            lacking = (seam == index) & np.isnan(own)
            if lacking.any() and of_seam.density is None:
                message = f"Seam {of_seam.name} has no density, and its tonnes need one."
                table.report(int(lacking.argmax()), "density", message, "Give it under [[seam]].")
            elif lacking.any():
                density[lacking] = of_seam.density
                message = (
                    f"Rows of seam {of_seam.name} with no density of their own took "
                    f"{of_seam.density:g} t/m³: {lacking.sum():,}."
                )
                table.note("", message, kind="tonnes")
        return density

    def _share(self, column: str) -> Floats:
        """Return a column of shares from 0 to 1, which may be written in per cent."""
        values, key = self.table.numbers(column), name_key(column)
        is_marked = self.table.units.get(key) == "%" or "%" in "".join(self.table.column(column))
        whole = 100 if is_marked or (values > 1).any() else 1
        self.table.note(column, f"Read as a share of {whole}.", kind="unit")
        message, remedy = "{:g} is not a possible share.", f"Give a value from 0 to {whole}."
        self.table.refuse((values < 0) | (values > whole), column, message, remedy, values)
        if whole == 100 and not (values > 1).any():
            message, remedy = "No value is over 1 %.", "If these are fractions, write 0.7 as 70."
            self.table.warn(None, column, message, remedy, "fractions as per cent")
        return values / whole

    def _check_against_volume(self, raw_t: Floats) -> None:
        quiet = Amounts(self.table.quiet(), self.source)
        held_t = quiet._volume_m3()[0] * quiet.table.densities()
        if (over := raw_t > OVERFULL * held_t).any():
            row = int(over.argmax())
            message = (
                f"The row has {raw_t[row]:,.0f} t, but its volume and density give "
                f"{held_t[row]:,.0f} t. The tonnes were used. Such rows: {over.sum():,}."
            )
            self.table.warn(row, "raw_t", message, "Check the units.", "tonnes over volume")
