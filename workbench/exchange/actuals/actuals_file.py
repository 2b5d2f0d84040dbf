"""Reading ACTUALS.toml, and the files that it names, for one study."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeVar

import numpy as np

from workbench.arrays import Floats
from workbench.errors import InputError, Problem, notes_among, warning, without_notes
from workbench.exchange.actuals.keys import ActualsKeys, CoalKeys
from workbench.exchange.actuals.measured import checked_coal, model_quality
from workbench.exchange.actuals.mined_table import read_mined_table, read_rejected_table
from workbench.exchange.actuals.periods import periods_named
from workbench.exchange.actuals.survey_files import read_outlines, read_surveyed_surface
from workbench.exchange.actuals.tickets import read_tickets
from workbench.exchange.coal_columns import seam_index
from workbench.exchange.mine_toml.imperial_keys import Key
from workbench.exchange.mine_toml.settings_file import SettingsFile
from workbench.exchange.paths import find_file
from workbench.exchange.tables.table import nearest
from workbench.settings.geometry import LineSource, survey_source
from workbench.settings.section import key_name
from workbench.study.month_end.actuals import Actuals, MeasuredCoal, MeasuredPlant, Tickets
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.closing import left_for, wrong_period
from workbench.study.month_end.dug_coal import DugCoal, coal_as_planned
from workbench.study.month_end.heaps import measured
from workbench.study.month_end.recording import MonthReport
from workbench.study.study import Study

Data = TypeVar("Data")

ROUNDED_M3 = 1.0  # an outside dump that passes the spoil by less was only rounded
TICKETS_ROUNDING = 0.001  # of the total: tickets that differ from it by less were only rounded


def read_actuals(path: Path, study: Study, correction: str | None = None) -> MonthReport:
    """Return what a file reports of a month, or raise InputError with every problem found.

    With a reason for a `correction`, here or in the file, the month is one that is closed.
    """
    problems: list[Problem] = []
    file = SettingsFile.read(Path(path), problems, ActualsKeys)
    reader = _ActualsReader(file, file.valid_part(ActualsKeys, problems), study, problems)
    report = reader.report(reader.keys.correction if correction is None else correction)
    if any(problem.severity == "error" for problem in problems):
        # A warning of what the model would fill in only hides the errors, and may follow from them.
        raise InputError(dict.fromkeys(of for of in problems if of.severity != "warning"))
    warnings = tuple(dict.fromkeys(without_notes(problems)))
    return replace(report, warnings=warnings, notes=notes_among(problems))


def files_of_actuals(path: Path) -> list[Path]:
    """Return the existing tables that a file of actuals names."""
    keys = SettingsFile.read(path, [], ActualsKeys).valid_part(ActualsKeys, [])
    names = filter(None, (keys.mined, keys.rejected, keys.shipped.tickets))
    return [found for name in names if (found := find_file(path.parent, name))]


@dataclass(frozen=True, eq=False)
class _ActualsReader:
    """Turns the file's valid keys into values. It adds what is amiss to `problems`, and goes on."""

    file: SettingsFile
    keys: ActualsKeys
    study: Study
    problems: list[Problem]

    def report(self, correction: str | None) -> MonthReport:
        keys, period = self.keys, self._period(correction is not None)
        if correction is not None and not correction.strip():
            self._refuse(("correction",), "A correction needs a reason.", "Say what was wrong.")
        coal, surface_m = self._coal(period)
        shipped, tickets = self._shipped(period)
        self._check_waste()
        actuals = Actuals(
            period,
            coal.dug,
            coal.rejected,
            shipped,
            self._stock(period),
            tickets,
            keys.waste.stripped_m3,
            keys.waste.outside_dump_m3,
            surface_m,
            self.file.path.name,
            plant=self._plant(),
            piles=self._piles(),
        )
        if keys.carry_shortfall and correction is not None:
            message = "A correction carries no shortfall, since the month may have carried it."
            self._warn(("carry_shortfall",), message, "Change the least delivery instead.", "carry")
            return MonthReport(actuals, correction)
        return MonthReport(actuals, correction, keys.carry_shortfall)

    def _period(self, is_correction: bool) -> int:
        """Return the file's period or, after an error, the one to check the rest against."""
        given, planning = self.keys.period, self.study.settings.plan
        due = len(self.study.closed) + 1
        text = f"{given:%Y-%m}" if isinstance(given, date) else str(given).strip()
        periods = periods_named([text], planning)[0]
        if self.file.get("period") is None:
            self._refuse(("period",), "This is missing.", f"Add it, as in period = {due}.")
        elif given is not None and len(periods) != 1:
            forms = f'period = {due} or period = "{planning.month(due, in_figures=True)}"'
            remedy = f"Write {forms}."
            if not planning.start:
                remedy = f"The plan has no calendar, so give its number, as in period = {due}."
            self._refuse(("period",), f"'{text}' names no month of the plan.", remedy)
        if given is None or len(periods) != 1:
            return due
        period = periods.pop()
        is_closed = 1 <= period < due
        if is_correction and not is_closed:
            message = f"Month {planning.period_name(period)} is not closed."
            self._refuse(("period",), message, "Close it instead of correcting it.")
        elif not is_correction and period != due:
            problem = wrong_period(self.study, period)
            how = ' To correct it, add correction = "the reason".' if is_closed else ""
            self._refuse(("period",), problem.message, problem.remedy + how)
        elif not is_correction and self._is_mined_out():
            message = f"The mine ended in month {planning.period_name(due - 1)}."
            self._refuse(("period",), message, "Correct that month if coal or stock was left.")
        return period if is_closed else due

    def _is_mined_out(self) -> bool:
        closed = self.study.closed
        has_coal = left_for(self.study, len(closed) + 1).any()
        plan = self.study.longest_plan
        has_coal |= plan is not None and bool(plan.reclaimed[:, len(closed) :].any())
        return bool(closed and not has_coal and not closed[-1].stock.clean_t)

    def _coal(self, period: int) -> tuple[DugCoal, Floats | None]:
        """Return what was dug, and any surveyed surface on the cells."""
        keys, study, problems = self.keys, self.study, self.problems
        self._check_choice_of_coal()
        coal, surface_m = DugCoal(*np.zeros((2, len(study.blocks)))), None
        errors = self._error_count()
        if keys.surface is not None:
            source = survey_source(keys.surface)
            coal, surface_m = self._read(
                ("surface",),
                source.file,
                lambda path: read_surveyed_surface(path, source, study, period, problems),
            ) or (coal, None)
        if keys.mined is not None:
            table = self._read(
                ("mined",), keys.mined, lambda path: read_mined_table(path, study, period, problems)
            )
            coal = table or coal
        elif keys.outline:
            coal = self._outlined(period) or coal
        elif keys.as_planned:
            coal = coal_as_planned(study, period)
        if keys.rejected is None:
            return coal, surface_m
        if self._error_count() > errors:  # what was dug is not known, so let anything be rejected
            coal = DugCoal(np.ones(len(study.blocks)), coal.rejected)
        otherwise = self._read(
            ("rejected",),
            keys.rejected,
            lambda path: read_rejected_table(path, study, period, coal, problems),
        )
        return otherwise or coal, surface_m

    def _check_choice_of_coal(self) -> None:
        given = [key for key in ActualsKeys.OF_THE_COAL if self.file.get(key)]
        for key in given[1:]:
            message = f"Both {given[0]} and {key} say what was mined."
            self._refuse((key,), message, "Keep one of them.")
        if not given and self.file.get("surface") is None:
            remedy = 'Add mined = "mined.csv", as_planned = true, [outline] or surface = "…".'
            self._refuse(("mined",), "Nothing says what was mined.", remedy)

    def _outlined(self, period: int) -> DugCoal | None:
        names, files = self.study.settings.seam_names, {}
        for written, lines in self.keys.outline.items():
            key, index = ("outline", written), seam_index(written, names)
            source = LineSource(file=lines) if isinstance(lines, str) else lines
            if index < 0:
                remedy = f"The nearest is '{nearest(written, names)}'."
                self._refuse(key, f"There is no seam '{written}'.", remedy)
            elif names[index] in files:
                self._refuse(key, f"Seam {names[index]} has two outlines.", "Keep one of them.")
            elif path := self._read(key, source.file, lambda path: path):
                files[names[index]] = path, source
        try:
            return read_outlines(files, self.study, period, self.problems, self.keys.cumulative)
        except InputError as error:
            self.problems.extend((*error.problems, *error.notes))
            return None

    def _shipped(self, period: int) -> tuple[MeasuredCoal, Tickets | None]:
        keys, tickets = self.keys.shipped, None
        coal = _measured(keys)
        if keys.tickets is not None:
            total, tickets = self._read(
                ("shipped", "tickets"),
                keys.tickets,
                lambda path: read_tickets(path, self.study, period, self.problems),
            ) or (coal, None)
            coal = self._with_tickets(coal, total)
        if not coal.has_tonnes:
            message = "No shipped tonnes are given, so the coal dug less the gain in stock is used."
            self._warn(("shipped",), message, "Add clean_t under [shipped].", "not weighed")
        return self._checked("shipped", coal), tickets

    def _with_tickets(self, given: MeasuredCoal, total: MeasuredCoal) -> MeasuredCoal:
        """Return the tickets' total, with whatever the file's own keys add to it."""
        stated_t, total_t = given.clean_t, total.clean_t or 0.0
        if stated_t is not None and abs(stated_t - total_t) > max(TICKETS_ROUNDING * total_t, 1):
            message = f"This is {stated_t:,.0f} t, but the tickets add up to {total_t:,.0f} t."
            self._refuse(("shipped", "clean_t"), message, "Correct one of them, or remove this.")
        stated = {model_quality(self.study, name) for name in given.quality}
        means = {name: mean for name, mean in total.quality.items() if name not in stated}
        return MeasuredCoal(total.clean_t, given.raw_t, {**means, **given.quality})

    def _stock(self, period: int) -> MeasuredCoal:
        coal, closed = self._checked("stock", _measured(self.keys.stock)), self.study.closed
        if coal.has_tonnes:
            return coal
        if period <= len(closed):
            planned = measured(closed[period - 1].planned_stock)
        else:
            planned = actuals_as_planned(self.study).stock
        if not planned.raw_t:
            return coal
        taken = "that is used" if self.keys.as_planned else "it is taken to be empty"
        message = f"No stock is given. The plan has {planned.raw_t:,.0f} raw t, and {taken}."
        remedy = "Add [stock] with what was measured, or with raw_t = 0 for none."
        self._warn(("stock",), message, remedy, "stock not measured")
        return planned if self.keys.as_planned else coal

    def _piles(self) -> dict[str, MeasuredCoal]:
        """Return the measured piles by name. The only pile of a mine needs none in the file."""
        names, piles = [pile.name for pile in self.study.settings.pile], {}
        spelt = {name.casefold(): name for name in names}
        for index, keys in enumerate(self.keys.pile):
            key, written = ("pile", index, "name"), " ".join((keys.name or "").split())
            name = names[0] if len(names) == 1 and not written else spelt.get(written.casefold())
            if name is None:
                message = f"There is no pile '{written}'." if written else "This is missing."
                listed = f"The piles are: {', '.join(names)}."
                self._refuse(key, message, listed if names else "The mine has none: remove it.")
            elif name in piles:
                self._refuse(key, f"Pile {name} is given twice.", "Keep one of them.")
            else:
                piles[name] = self._checked(key_name(key[:2]), _measured(keys), name)
        return piles

    def _checked(self, section: str, coal: MeasuredCoal, pile: str = "") -> MeasuredCoal:
        found: list[Problem] = []
        coal = checked_coal(self.study, section, coal, found, pile)
        self.problems.extend(map(self.file.placed, found))
        return coal

    def _plant(self) -> MeasuredPlant:
        keys, names, cuts = self.keys.plant, self.study.settings.seam_names, {}
        if keys.model_fields_set and self.study.blocks.washability is None:
            message = "The mine has no float-sink tables, so these are not used."
            self._warn(("plant",), message, "Remove the section.", "plant not used")
        for written, cut in keys.cut.items():
            if (index := seam_index(written, names)) >= 0:
                cuts[names[index]] = cut
            else:
                remedy = f"The nearest is '{nearest(written, names)}'."
                self._refuse(("plant", "cut", written), f"There is no seam '{written}'.", remedy)
        return MeasuredPlant(keys.feed_t, cuts)

    def _check_waste(self) -> None:
        waste, swell = self.keys.waste, self.study.settings.waste.swell
        if waste.model_fields_set and not self.study.model.has_waste:
            message = "The block model has no waste volumes, so these are not used."
            self._warn(("waste",), message, "Remove the section.", "waste not used")
        spoil_m3 = np.inf if waste.stripped_m3 is None else swell * waste.stripped_m3
        has_discard = self.study.settings.plant is not None  # which is judged once it is known
        if (waste.outside_dump_m3 or 0) > spoil_m3 + ROUNDED_M3 and not has_discard:
            message = f"This is more than all the month's spoil, {spoil_m3:,.0f} loose m³."
            remedy = "Give what this month alone dumped, in loose m³."
            self._refuse(("waste", "outside_dump_m3"), message, remedy)

    def _read(self, key: Key, name: str, read: Callable[[Path], Data]) -> Data | None:
        """Return what `read` makes of the file that a key names, or None after an error."""
        if (path := find_file(self.file.path.parent, name)) is None:
            remedy = f"Check the name. Paths start from the folder of {self.file.path.name}."
            self._refuse(key, f"There is no file '{name}'.", remedy)
            return None
        start = len(self.problems)
        try:
            return read(path)
        except InputError as error:
            self.problems.extend((*error.problems, *error.notes))
            return None
        finally:
            self.problems[start:] = sorted(self.problems[start:], key=lambda of: of.row or 0)

    def _error_count(self) -> int:
        return sum(problem.severity == "error" for problem in self.problems)

    def _refuse(self, key: Key, message: str, remedy: str) -> None:
        self.problems.append(self.file.problem(key, message, remedy))

    def _warn(self, key: Key, message: str, remedy: str, kind: str) -> None:
        problem = warning(message, remedy, column=".".join(map(str, key)), kind=kind)
        self.problems.append(self.file.placed(problem))


def _measured(keys: CoalKeys) -> MeasuredCoal:
    return MeasuredCoal(keys.clean_t, keys.raw_t, keys.quality)
