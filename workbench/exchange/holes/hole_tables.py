"""The tables that [holes] names, each with a row for a collar, interval, sample or station."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from workbench.errors import InputError, Problem
from workbench.exchange.holes.fractions import recombined
from workbench.exchange.holes.hole_columns import MEANINGS, PLACE, hole_table
from workbench.exchange.holes.long_form import CellLines, widened
from workbench.exchange.tables.headings import compact
from workbench.exchange.tables.table import InputTable, name_key
from workbench.exchange.tables.table_file import Sheet, read_sheet
from workbench.settings.holes import HolesSource

Tables = dict[str, InputTable]  # by the key of [holes] that names each, collars first
Locate = Callable[..., Path | None]  # from a key of [holes], and any place in its list

MORE = "more"  # the key of the further tables, each of which has its number after this


@dataclass
class HoleTables:
    """Reads the tables, and remembers where the cells of those that it reshaped came from."""

    source: HolesSource
    locate: Locate
    qualities: Sequence[str]
    problems: list[Problem]
    _lines: dict[str, CellLines] = field(default_factory=dict)  # by file

    def read(self) -> Tables | None:
        """Return the tables, or None if one fails. A sheet with no file is in the main one."""
        source = self.source
        sought = {
            "collars": (source.collars, source.collars_sheet, ("hole", *PLACE)),
            "file": (source.file, source.sheet, ("hole", "seam", "from", "to")),
            "qualities": (source.qualities, source.qualities_sheet, ("hole", *self.qualities)),
            "survey": (source.survey, source.survey_sheet, ("hole", "depth", "dip", "azimuth")),
        }
        places: dict[str, tuple[str | int, ...]] = {}
        for at, further in enumerate(source.further_files):
            sought[f"{MORE} {at}"] = further, None, ("hole", "seam")
            places[f"{MORE} {at}"] = (MORE,) if isinstance(source.more, str) else (MORE, at)
        tables, headings = {}, set()
        asked = [key for key, (file, sheet, _) in sought.items() if (file, sheet) != (None, None)]
        for key in asked:
            file, name, columns = sought[key]
            if (path := self.locate(*places.get(key, ["file" if file is None else key]))) is None:
                continue
            try:
                others = (*MEANINGS, *self.qualities, *source.columns)
                sheet = read_sheet(path, columns, self.problems, others, name, source.encoding)
                shaped = sheet
                if key in ("file", "qualities", *places):
                    shaped, self._lines[sheet.file] = by_sample(sheet, source, self.problems)
                tables[key] = hole_table(shaped, source, self.qualities, self.problems)
                headings |= set(map(compact, [*sheet.headings, *shaped.headings]))
            except InputError as error:
                self.problems += error.problems
        if len(tables) < len(asked):
            return None
        for heading in (*source.columns, *source.units):
            if compact(heading) not in headings:
                message = f"[holes] names the column '{heading}', which no table has."
                remedy = "Correct or remove it."
                tables["file"].warn(None, "", message, remedy, "no such column")
        return tables

    def at_its_line(self, problem: Problem) -> Problem:
        """Return a problem with the line of its own value, where a sample has several lines."""
        lines = self._lines.get(problem.file, {})
        line = lines.get((problem.row or 0, name_key(problem.column))) if lines else None
        return replace(problem, row=line) if line else problem


def by_sample(
    sheet: Sheet, source: HolesSource, problems: list[Problem]
) -> tuple[Sheet, CellLines]:
    """Return a table with one row a sample, if it has one for each result or density fraction."""
    wide, lines = widened(sheet, source, problems)
    return recombined(wide, source, problems), lines
