"""The page that says how the input was understood, for `haulback check` and for the window."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.deposit.model import SeamGrids
from workbench.errors import Problem
from workbench.problem_groups import listing, rows_in_words
from workbench.settings.deposit import Seam
from workbench.settings.quality import COAL_DENSITY
from workbench.study.results.trust import risk_remarks, trust_in_risk
from workbench.study.sense import Finding
from workbench.study.study import Study

TITLE = "How the input was understood"
MOST_NAMED = 60  # holes in one line, of those that were used; every unused one is named


@dataclass(frozen=True)
class Entry:
    """One line of the page."""

    subject: str  # the columns, holes or figure that it is about, or nothing
    text: str
    doubt: str = ""  # why the planner should look again


@dataclass(frozen=True)
class PageSection:
    """What was used of one file, or found of the whole mine, and what was passed over."""

    title: str
    used: tuple[Entry, ...]
    unused: tuple[Entry, ...] = ()


def file_sections(notes: Iterable[Problem]) -> list[PageSection]:
    """Return a section for each file, in the order of reading, and then one for the whole mine."""
    by_file: dict[str, list[Problem]] = {}
    for note in notes:
        by_file.setdefault(note.file, []).append(note)
    return [
        PageSection(
            file or "The whole mine",
            _entries(note for note in by_file[file] if not note.unused),
            _entries(note for note in by_file[file] if note.unused),
        )
        for file in sorted(by_file, key=lambda file: not file)
    ]


def model_section(study: Study) -> PageSection:
    """Return each seam's coal, and the settings that turned its thickness into tonnes."""
    return PageSection("The model", tuple(_model_entries(study)))


def risk_sections(study: Study) -> list[PageSection]:
    """Return a section on how far the risk can be trusted, if the contract limits a quality."""
    entries = [Entry(each.subject, each.in_words, each.doubt) for each in trust_in_risk(study)]
    entries += [Entry("", remark) for remark in risk_remarks(study)]
    return [PageSection("How far to trust the risk", tuple(entries))] if entries else []


def sense_section(findings: Iterable[Finding]) -> PageSection:
    """Return the section that gives each finding of the check of sense, with any doubt."""
    entries = (Entry(each.title, each.text, each.doubt) for each in findings)
    return PageSection("Check of sense", tuple(entries))


def page_text(sections: Iterable[PageSection]) -> str:
    """Return the page as plain text."""
    lines = [TITLE]
    for section in sections:
        lines += ["", section.title]
        for label, entries in (("", section.used), ("Not used: ", section.unused)):
            for entry in entries:
                lines.append(f"  {label}{': '.join(filter(None, (entry.subject, entry.text)))}")
                if entry.doubt:
                    lines.append(f"    Look again. {entry.doubt}")
    return "\n".join(lines)


def _entries(notes: Iterable[Problem]) -> tuple[Entry, ...]:
    """Return one entry for all the notes that say the same, with those of a subject together."""
    alike: dict[str, list[Problem]] = {}
    for note in notes:
        alike.setdefault(f"{note.message} {note.remedy}".strip(), []).append(note)
    by_subject: dict[str, list[Entry]] = {}
    for text, own in alike.items():
        entry = Entry(_subject(own), text)
        by_subject.setdefault(entry.subject, []).append(entry)
    return tuple(entry for entries in by_subject.values() for entry in entries)


def _subject(notes: Sequence[Problem]) -> str:
    columns = list(dict.fromkeys(note.column for note in notes if note.column))
    holes = list(dict.fromkeys(note.hole for note in notes if note.hole))
    rows = sorted({note.row for note in notes if note.row is not None})
    parts = [", ".join(columns)]
    if holes:
        named = listing(holes, len(holes) if notes[0].unused else MOST_NAMED)
        parts.append(f"{len(holes):,} holes ({named})" if len(holes) > 1 else f"hole {named}")
    if rows:
        parts.append(rows_in_words(rows))
    return "; ".join(filter(None, parts))


def _model_entries(study: Study) -> Iterator[Entry]:
    blocks, settings, terrain = study.blocks, study.settings, study.model.terrain
    for index, seam in enumerate(settings.seam):
        own = blocks.seam == index
        text = f"{own.sum():,} blocks hold {blocks.clean_t[own].sum():,.0f} {blocks.stage} t."
        if not own.any():
            text = "It has no coal to dig."
        elif terrain is not None:
            text += " " + _seam_in_words(seam, terrain.seams[index], terrain.grid.cell_area_m2)
        yield Entry(f"Seam {seam.name}", text)
    if blocks.quality and blocks.clean_t.any():
        yield Entry(
            f"{blocks.stage.capitalize()} coal", "; ".join(_qualities_in_words(study)) + "."
        )
    if (curves := blocks.washability) is not None:
        vessel = f"an Ep of {curves.ep:g}" if curves.ep else "an ideal vessel"
        least, most = curves.cut_range
        text = (
            f"The plan chooses what is washed, with {vessel}, at cuts from {least:g} to {most:g}."
        )
        yield Entry("Wash plant", text)
    if terrain is None:
        return
    losses, (along_m, across_m, bench_m) = settings.losses, settings.model.block_m
    lost = f"{losses.roof_m:g} m at the roof and {losses.floor_m:g} m at the floor."
    if settings.plant is None:
        lost += (
            f" The plant removes {100 * losses.parting_removed:g} % of any parting, and loses "
            f"{100 * losses.plant_loss:g} % of the rest."
        )
    yield Entry("Losses", lost)
    yield Entry(
        "Blocks",
        f"{along_m:g} m along, {across_m:g} m across and {bench_m:g} m high. "
        f"The pit advances towards {settings.model.azimuth:g}° from north.",
    )


def _seam_in_words(seam: Seam, grids: SeamGrids, cell_area_m2: float) -> str:
    area_ha = grids.share.sum() * cell_area_m2 / 10_000
    thickness_m = np.average(grids.thickness_m, weights=grids.share)
    parting = seam.parting_in(grids.thickness_m) if grids.parting_m is None else grids.parting_m
    parting_m = np.average(parting, weights=grids.share)
    held = f"of which {parting_m:.2f} m is parting" if parting_m > 0 else "with no parting"
    measured = grids.quality.get(COAL_DENSITY)
    density = seam.density if measured is None else np.average(measured, weights=grids.share)
    return (
        f"It covers {area_ha:,.1f} ha and is {thickness_m:.2f} m thick on average, {held}. "
        f"Its coal weighs {density:.4g} t/m³."
    )


def _qualities_in_words(study: Study) -> Iterator[str]:
    for name, values in study.blocks.quality.items():
        least, most = (f"{float(f'{end:.4g}'):,g}" for end in (values.min(), values.max()))
        unit = study.settings.unit_of(name)
        span = least if least == most else f"{least} to {most}"
        yield f"{name} {span}" + (f" ({unit})" if unit else "")
