"""The account of new data: what it changed in the coal that is still in the ground.

This imports shapely, so import it late.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from workbench.arrays import Floats
from workbench.deposit.survey import Holes, Survey
from workbench.schedule.flows import saleable_coal
from workbench.study.ground import ground_of, overlaps
from workbench.study.month_end.closed_month import Heap
from workbench.study.month_end.compliance import months_named
from workbench.study.month_end.heaps import heap_of
from workbench.study.study import Study

COMING_MONTHS = 6  # as far ahead as a short-term plan is held to
LISTED_BLOCKS = 10
NAMED_HOLES = 6  # in a sentence
LEAST_CHANGE = 1e-4  # of a figure: less is the rounding of the blocks


@dataclass(frozen=True)
class CoalChange:
    """The same ground in the old model and in the new."""

    before: Heap
    after: Heap


@dataclass(frozen=True)
class NewDataAccount:
    """What differs between a study and the same with newer data."""

    new_holes: tuple[str, ...]
    changed_holes: tuple[str, ...]
    removed_holes: tuple[str, ...]
    in_ground: CoalChange  # all that the closed periods left
    months: Mapping[int, CoalChange]  # what each of the coming periods was to dig for sale
    blocks: Mapping[str, CoalChange]  # the blocks that changed most, by their new names
    flagged: tuple[int, ...]  # the accepted periods that no longer hold
    qualities: tuple[str, ...]  # those of the contract, by which the blocks were ranked
    stage: str = "clean"  # of the coal that the figures describe
    retested: tuple[str, ...] = ()  # the seams whose float-sink tests differ

    @property
    def has_changes(self) -> bool:
        holes = self.new_holes or self.changed_holes or self.removed_holes
        return bool(holes or self.retested) or self._changes_coal

    @property
    def _changes_coal(self) -> bool:
        return bool(self.blocks) or self.in_ground.before != self.in_ground.after

    def overview(self) -> list[str]:
        """Return the sentences on the holes, the coal in the ground and the coming periods."""
        lines = [
            f"{title} holes ({len(names)}): {_some(names)}."
            for title, names in (
                ("New", self.new_holes),
                ("Changed", self.changed_holes),
                ("Removed", self.removed_holes),
            )
            if names
        ]
        if self.retested:
            lines.append(f"The float-sink tests have changed for seam {_some(self.retested)}.")
        if not self._changes_coal:
            coal = "raw coal" if self.retested else "coal"
            return [*lines, f"The {coal} that is still in the ground has not changed."]
        lines.append(f"Still in the ground: {self._in_words(self.in_ground)}.")
        return lines + [f"Month {at}: {self._in_words(of)}." for at, of in self.months.items()]

    def sentences(self) -> list[str]:
        """Return the account in words, with one sentence for each line of a message."""
        lines = self.overview()
        lines += [f"Block {name}: {self._in_words(of)}." for name, of in self.blocks.items()]
        if self.flagged:
            lines.append(f"Accepted, and no longer holding: {months_named(self.flagged)}.")
        return lines

    def _in_words(self, change: CoalChange) -> str:
        before, after = change.before, change.after
        parts = [f"from {before.clean_t:,.0f} to {after.clean_t:,.0f} {self.stage} t"]
        if round(before.clean_t) == round(after.clean_t):
            parts = [f"{after.clean_t:,.0f} {self.stage} t as before"]
        parts += [
            f"{name} from {before.quality[name]:,.2f} to {after.quality[name]:,.2f}"
            for name in self.qualities
            if name in before.quality and name in after.quality
        ]
        return ", ".join(parts)


def new_data_account(before: Study, after: Study) -> NewDataAccount:
    """Return what changed from a study to the one that `with_new_data` made of it."""
    old, new = _holes(before), _holes(after)
    named = after.settings.contract.quality or after.blocks.quality
    qualities = tuple(name for name in named if name in before.blocks.quality)
    first = len(before.closed) + 1
    last = min(of.longest_plan.periods if of.longest_plan else 0 for of in (before, after))
    return NewDataAccount(
        tuple(name for name in new if name not in old),
        tuple(name for name in new if name in old and new[name] != old[name]),
        tuple(name for name in old if name not in new),
        CoalChange(*(_heap(study, study.standing) for study in (before, after))),
        {
            period: CoalChange(*(_heap(study, _sold(study, period)) for study in (before, after)))
            for period in range(first, min(first + COMING_MONTHS, last + 1))
        },
        dict(_most_changed(before, after, qualities)),
        tuple(flag.period for flag in after.flags),
        qualities,
        after.blocks.stage,
        tuple(
            name for name in after.blocks.seam_names if _tests(before, name) != _tests(after, name)
        ),
    )


def _tests(study: Study, seam: str) -> dict[str, object]:
    """Return the figures of a seam's float-sink tests by hole; none if the plan uses none."""
    file, names = study.mine.float_sink, study.settings.seam_names
    if file is None or study.blocks.washability is None:
        return {}
    return {
        test.hole: [
            of.tolist() for of in (test.densities, test.mass, test.ash, *test.quality.values())
        ]
        for test in file.tests
        if names[test.seam] == seam
    }


def _holes(study: Study) -> dict[str, set[tuple[str, str, float]]]:
    """Return for each hole's name all that is known of it, as its seam, a figure and its value."""
    if not isinstance(study.mine.source, Survey):
        return {}
    holes: Holes = study.mine.source.holes
    figures = {name: getattr(holes, name) for name in ("x", "y", "collar_m", "top_m")}
    figures |= {"thickness_m": holes.thickness_m, **holes.quality}
    seams = [*study.settings.seam_names, ""]  # index -1: a hole that gives its collar alone
    known: dict[str, set[tuple[str, str, float]]] = {}
    for at, name in enumerate(holes.name.tolist()):
        known.setdefault(name, set()).update(
            (seams[holes.seam[at]], figure, float(values[at]))
            for figure, values in figures.items()
            if np.isfinite(values[at])
        )
    return known


def _sold(study: Study, period: int) -> Floats:
    """Return the share of each block that a period of the longest plan digs for sale."""
    assert study.longest_plan is not None
    digs = study.longest_plan.digs
    digs = digs.where(digs.period == period)
    return np.bincount(digs.block, digs.sold, len(study.blocks)).astype(float)


def _heap(study: Study, share: Floats) -> Heap:
    return heap_of(saleable_coal(study.blocks, share).where(share > 0), study.settings)


def _most_changed(
    before: Study, after: Study, qualities: Sequence[str]
) -> Iterator[tuple[str, CoalChange]]:
    """Yield the standing blocks whose figures moved most, in spreads of each figure in the pit."""
    old, new, left = ground_of(before), ground_of(after), after.standing
    one, other, share = overlaps(old, new)
    if old.outlines is not None and new.outlines is not None:  # to a share of the old block
        areas = shapely.area(new.outlines[other]), shapely.area(old.outlines[one])
        share = share * areas[0] / areas[1]

    def laid(of_old: Floats) -> Floats:
        return np.bincount(other, share * of_old[one], len(left)).astype(float)

    raw_t, clean_t = laid(old.blocks.raw_t), laid(old.blocks.clean_t)
    weight_t = np.where(clean_t > 0, clean_t, np.nan)
    quality = {q: laid(old.blocks.clean_t * old.blocks.quality[q]) / weight_t for q in qualities}
    pairs = [(clean_t, new.blocks.clean_t), *((quality[q], new.blocks.quality[q]) for q in quality)]
    moved = np.zeros(len(left))
    for old_values, values in pairs:
        least, change = LEAST_CHANGE * np.abs(values), np.nan_to_num(np.abs(values - old_values))
        spread = max(values.std(), least.mean()) or 1.0
        moved = np.fmax(moved, np.where(change > least, change / spread, 0.0))
    moved *= left
    for at in np.argsort(-moved, kind="stable")[: min(LISTED_BLOCKS, np.count_nonzero(moved))]:
        was_of = {name: float(values[at]) for name, values in quality.items() if clean_t[at] > 0}
        was = Heap(float(raw_t[at] * left[at]), float(clean_t[at] * left[at]), was_of)
        now = _heap(after, np.where(np.arange(len(left)) == at, left, 0.0))
        yield str(new.blocks.name[at]), CoalChange(was, now)


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - NAMED_HOLES} more" if len(names) > NAMED_HOLES else ""
    return ", ".join(names[:NAMED_HOLES]) + more
