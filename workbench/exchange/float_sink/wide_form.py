"""A table with a row for each sample and columns for each fraction, turned into the usual form."""

import re
from dataclasses import replace

from workbench.exchange.float_sink.density_labels import range_named
from workbench.exchange.tables.headings import compact, parse_heading
from workbench.exchange.tables.table_file import Sheet

_ONE = r"[FS<>]\s?(?:[12][.,]\d{1,3}|[12]\d\d)"
_LABEL = re.compile(
    rf"(?<![A-Za-z]{{2}})(?P<cumulative>C)?(?P<label>{_ONE}(?:[\s_/-]*{_ONE})?)(?!\d)"
)


def with_a_row_for_each_fraction(sheet: Sheet) -> Sheet:
    """Return a sheet with headings such as "F1.40 Ash" in the long form, and any other as it is.

    The raw ash of a sample with no sinks becomes a row for the whole, as cumulative floats need.
    """
    places: dict[str, dict[str, int]] = {}  # by the fraction's label, each figure's column
    for at, heading in enumerate(sheet.headings):
        if (found := _LABEL.search(heading)) and range_named(found["label"]):
            figure = f"{heading[: found.start()]} {heading[found.end() :]}".strip(" _@-")
            words = figure.replace("_", " ").split()
            if found["cumulative"]:
                words.insert(0, "Cum")
            places.setdefault(found["label"], {})[" ".join(words)] = at
    if len(places) < 2:
        return sheet
    taken = {at for own in places.values() for at in own.values()}
    figures = list(dict.fromkeys(figure for own in places.values() for figure in own))
    stems = [compact(parse_heading(heading).stem) for heading in sheet.headings]
    raw_ash = next((at for at, stem in enumerate(stems) if stem in ("rawash", "ash")), None)
    kept = [at for at in range(len(stems)) if at not in taken and at != raw_ash]
    has_sinks = any(label.startswith(("S", ">")) and "F" not in label for label in places)
    body = []
    for line, cells in sheet.body:
        cells = [*cells, *[""] * len(stems)]
        sample = [cells[at] for at in kept]
        rows = [
            [label, *(cells[own[figure]] if figure in own else "" for figure in figures)]
            for label, own in places.items()
        ]
        rows = [row for row in rows if any(row[1:])]
        if rows and raw_ash is not None and not has_sinks:
            rows.append(["Total", *(_of_whole(figure, cells[raw_ash]) for figure in figures)])
        body += [(line, row + sample) for row in rows]
    headings = ["Fraction", *figures, *(sheet.headings[at] for at in kept)]
    return replace(sheet, headings=headings, body=body)


def _of_whole(figure: str, raw_ash: str) -> str:
    if "ash" in figure.casefold():
        return raw_ash
    return "100" if re.search("(?i)mass|yield|yld|weight|wt|rec", figure) else ""
