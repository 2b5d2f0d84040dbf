"""A mine that is being put together: its files, what each is for, and the other settings."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from workbench.exchange.mine_toml.settings_writer import Content, content_of
from workbench.exchange.paths import name_from, path_of
from workbench.settings.holes import IGNORE
from workbench.settings.mine import Settings
from workbench.settings.plant import OF_A_PLAIN_YIELD, OF_FLOAT_SINK

UNUSED = ""
HOLE_TABLES = {  # each role's keys under [holes]
    "holes": ("file", "sheet"),
    "collars": ("collars", "collars_sheet"),
    "qualities": ("qualities", "qualities_sheet"),
    "survey": ("survey", "survey_sheet"),
}
MORE = "more"  # the role of a further table of holes or assays, of which there can be any number
OUTLINES = ("boundary", "mined")  # each is a key of [[seam]]
OPENING = "opening"  # the role of the survey of a pit that is under way
FLOAT_SINK = "washability"  # the role of the file that this key of [plant] names
TABLES = (*HOLE_TABLES, MORE, "blocks", FLOAT_SINK)
NOT_SURFACES = (UNUSED, *TABLES, *OUTLINES, "faults", OPENING)
PROPOSALS = frozenset({"seams", "azimuth", "block_m", "min_t", "max_t", "units"})
QUESTIONS = frozenset({"parting", "plant", "areas", "limits"})


@dataclass(frozen=True)
class ImportItem:
    """One use of a file, of one of its sheets, or of some of its layers."""

    path: Path
    role: str  # one of NOT_SURFACES, or the part of a surface
    sheet: str | None = None
    seam: str | None = None  # an outline with none is that of every seam that lacks its own
    options: Content = field(default_factory=dict)  # where, unit, z_unit and value
    question: str = ""  # why the planner should look at the guess

    @property
    def layers(self) -> list[str]:
        """The values that `where` chooses."""
        chosen = [[v] if isinstance(v, str) else v for v in self.options.get("where", {}).values()]
        return [value for values in chosen for value in values]

    @property
    def title(self) -> str:
        part = self.sheet or ", ".join(self.layers)
        return f"{self.path.name} ▸ {part}" if part else self.path.name

    @property
    def has_seam(self) -> bool:
        return self.role in OUTLINES or self.role not in (*NOT_SURFACES, "ground")

    @property
    def slot(self) -> tuple[str, str | None]:
        """The role and seam that it supplies. Only a surface can have several items for one."""
        if self.role == MORE:
            return self.role, str(self.path)
        role = "holes" if self.role == "blocks" else self.role  # either gives the coal
        return role, self.seam if self.has_seam else None


@dataclass(frozen=True)
class DraftSeam:
    """A seam that the files name, and what is to become of it."""

    name: str
    goes_to: str | None  # its own name if it is modelled, another seam's, IGNORE, or undecided
    terms: Content = field(default_factory=dict)  # the rest of its [[seam]]
    density_proposed: bool = False

    @property
    def modelled(self) -> bool:
        return self.goes_to == self.name


@dataclass(frozen=True)
class ImportDraft:
    """The files and settings of a mine that is being imported.

    It is never changed in place, so that a worker may read it while the planner goes on.
    """

    folder: Path | None = None  # where file names start from
    arrivals: tuple[Path, ...] = ()  # files and folders that have not been looked at
    items: tuple[ImportItem, ...] = ()
    seams: tuple[DraftSeam, ...] = ()
    terms: Content = field(default_factory=dict)  # mine.toml, less what items and seams say
    proposed: frozenset[str] = PROPOSALS  # what follows the data until the planner sets it
    map_unit: str = "m"  # of geometry that has no unit of its own: that of the collars
    unanswered: frozenset[str] = QUESTIONS  # the topics that the planner has yet to speak on

    @classmethod
    def of(cls, settings: Settings, folder: Path) -> "ImportDraft":
        """Return the draft of an existing mine, whose file names start from `folder`."""
        terms = content_of(settings)
        items = tuple(_pop_items(terms, folder))
        seams = [DraftSeam(name := seam.pop("name"), name, seam) for seam in terms.pop("seam")]
        data = "blocks" if settings.blocks else "holes"
        others = terms.get(data, {}).pop("seams", {})
        terms[data] = terms.get(data, {}) | {
            "seams": {name: to for name, to in others.items() if name in settings.seam_names}
        }
        seams += [DraftSeam(*pair) for pair in others.items() if pair[0] not in settings.seam_names]
        return cls(folder, (), items, tuple(seams), terms, frozenset(), unanswered=frozenset())

    @property
    def seam_names(self) -> list[str]:
        return [seam.name for seam in self.seams if seam.modelled]

    def uses(self, role: str) -> bool:
        return any(item.role == role for item in self.items)

    def get(self, *key: str) -> Any:
        """Return the term at a path of keys, such as `get("model", "azimuth")`, or None."""
        value: Any = self.terms
        for part in key:
            value = value.get(part) if isinstance(value, dict) else None
        return value

    def with_term(self, key: tuple[str, ...], value: object, settles: str = "") -> "ImportDraft":
        """Return the draft with a term set (None removes it) and the topic `settles` settled."""
        return replace(self.settled(settles), terms=_put(self.terms, key, value))

    def settled(self, topic: str) -> "ImportDraft":
        """Return the draft with any proposal or question on `topic` ended."""
        return replace(self, proposed=self.proposed - {topic}, unanswered=self.unanswered - {topic})

    def with_item(self, index: int, **changes: Any) -> "ImportDraft":
        """Return the draft with an item changed by the planner, which answers its question."""
        item = replace(self.items[index], question="", **changes)
        if item.has_seam and item.role not in OUTLINES and item.seam is None:
            item = replace(item, seam=next(iter(self.seam_names), "Coal"))
        items = (*self.items[:index], item, *self.items[index + 1 :])
        return replace(self, items=items)

    def with_file_replaced(self, old: Path, new: Path) -> "ImportDraft":
        """Return the draft with `new` in every use of the file `old`."""
        items = tuple(replace(item, path=new) if item.path == old else item for item in self.items)
        return replace(self, items=items)

    def with_seam(self, name: str, **changes: Any) -> "ImportDraft":
        seams = tuple(replace(s, **changes) if s.name == name else s for s in self.seams)
        proposed = self.proposed - {"seams"} if "goes_to" in changes else self.proposed
        return replace(self, seams=seams, proposed=proposed)

    def with_seam_term(self, name: str, key: str, value: object) -> "ImportDraft":
        seam = next(seam for seam in self.seams if seam.name == name)
        proposed = seam.density_proposed and key != "density"
        terms = _put(seam.terms, (key,), value)
        return self.with_seam(name, terms=terms, density_proposed=proposed)

    def with_layers(
        self, index: int, attribute: str, chosen: list[str], rest: list[str]
    ) -> "ImportDraft":
        """Return the draft with an item reading the `chosen` layers.

        Those of the `rest` that no item reads become an unused item, so that they can be given a
        use.
        """
        item = self.items[index]
        draft = self.with_item(index, options=item.options | {"where": {attribute: chosen}})
        taken = {v for other in draft.items if other.path == item.path for v in other.layers}
        if not (free := [value for value in rest if value not in taken]):
            return draft
        spare = ImportItem(item.path, UNUSED, options=item.options | {"where": {attribute: free}})
        return replace(draft, items=(*draft.items, spare))

    def with_seam_moved(self, name: str, by: int) -> "ImportDraft":
        seams = list(self.seams)
        at = [seam.name for seam in seams].index(name)
        seams.insert(max(at + by, 0), seams.pop(at))
        return replace(self, seams=tuple(seams), proposed=self.proposed - {"seams"})

    def content(self) -> Content:
        """Return the settings as a mine.toml in `folder` would have them."""
        content = deepcopy(self.terms)
        reading, of_blocks = content.pop("holes", {}), content.pop("blocks", {})
        seams = {s.name: {"name": s.name, **s.terms} for s in self.seams if s.modelled}
        # An outline of every seam comes last, so that it goes only to those that lack their own.
        items = sorted(self.items, key=lambda item: item.role in OUTLINES and item.seam is None)
        for item in items:
            if item.role in HOLE_TABLES:
                reading |= self._table_keys(item, *HOLE_TABLES[item.role])
            elif item.role == MORE:
                reading[MORE] = [*reading.get(MORE, ()), self._name(item)]
            elif item.role == "blocks":
                content["blocks"] = of_blocks | self._table_keys(item, "file", "sheet")
            elif item.role == FLOAT_SINK:
                plant = content.get("plant", {}).items()
                own = {key: value for key, value in plant if key not in OF_A_PLAIN_YIELD}
                content["plant"] = own | {FLOAT_SINK: self._name(item)}
            elif item.role != UNUSED:
                self._add_geometry(item, content, seams)
        if not _plant_gives_yield(content):
            content.pop("plant", None)
        others = {s.name: s.goes_to for s in self.seams if s.goes_to and not s.modelled}
        others = {name: to if to in seams else IGNORE for name, to in others.items()}
        if "blocks" in content and others:
            content["blocks"]["seams"] = of_blocks.get("seams", {}) | others
        if "file" in reading:
            content["holes"] = reading | {"seams": reading.get("seams", {}) | others}
        return content | {"seam": list(seams.values())}

    def _name(self, item: ImportItem) -> str:
        return name_from(self.folder or item.path.parent, item.path)

    def _table_keys(self, item: ImportItem, file_key: str, sheet_key: str) -> Content:
        """Return the keys that name an item's file and, if it has one, its sheet."""
        keys = {file_key: self._name(item), sheet_key: item.sheet}
        return {key: value for key, value in keys.items() if value}

    def _add_geometry(self, item: ImportItem, content: Content, seams: dict[str, Content]) -> None:
        source = {"file": self._name(item), "unit": self.map_unit, **item.options}
        if item.role not in NOT_SURFACES:
            if not item.has_seam or item.seam in seams:
                own = {"part": item.role} | ({"seam": item.seam} if item.has_seam else {})
                content.setdefault("surface", []).append(source | own)
            return
        if item.role == OPENING:
            content.setdefault("opening", {})["surface"] = source
            return
        source = {key: source[key] for key in ("file", "unit", "where") if source.get(key)}
        needs_only_a_name = source.keys() == {"file", "unit"} and source["unit"] == "m"
        lines = source["file"] if needs_only_a_name else source
        if item.role == "faults":
            content.setdefault("model", {})["faults"] = lines
        for name, seam in seams.items():
            if item.role in OUTLINES and item.seam in (name, None):
                seam.setdefault(item.role, lines)


def _plant_gives_yield(content: Content) -> bool:
    """Return whether [plant] says where the yield comes from, once the files have their uses."""
    keys = content.get("plant", {}).keys()
    is_of_a_table = "blocks" in content and not keys & OF_FLOAT_SINK  # which has clean tonnes
    return bool(keys & {FLOAT_SINK, *OF_A_PLAIN_YIELD}) or is_of_a_table


def _put(section: Content, key: tuple[str, ...], value: object) -> Content:
    """Return a copy of `section` with `value` at the path `key`, less any emptied entries."""
    inner = _put(section.get(key[0], {}), key[1:], value) if key[1:] else value
    return {name: v for name, v in (section | {key[0]: inner}).items() if v not in (None, {})}


def _pop_hole_tables(holes: Content, folder: Path) -> Iterator[ImportItem]:
    """Yield an item for each table that [holes] names, and remove its keys from that section."""
    for role, (file, sheet) in HOLE_TABLES.items():
        if file in holes or sheet in holes:
            name = holes.get(file) or holes["file"]
            yield ImportItem(path_of(name, folder), role, holes.get(sheet))
    for key in (key for keys in HOLE_TABLES.values() for key in keys):
        holes.pop(key, None)
    more = holes.pop(MORE, ())
    for name in [more] if isinstance(more, str) else more:
        yield ImportItem(path_of(name, folder), MORE)


def _pop_items(content: Content, folder: Path) -> Iterator[ImportItem]:
    """Yield an item for each file that the content names, and remove its keys from the content."""

    def geometry(given: str | Content, role: str, seam: str | None) -> ImportItem:
        options = {"unit": "m"} | (given if isinstance(given, dict) else {"file": given})
        return ImportItem(path_of(options.pop("file"), folder), role, None, seam, options)

    yield from _pop_hole_tables(content.get("holes", {}), folder)
    if "blocks" in content:
        path = path_of(content["blocks"].pop("file"), folder)
        yield ImportItem(path, "blocks", content["blocks"].pop("sheet", None))
    if FLOAT_SINK in content.get("plant", {}):
        yield ImportItem(path_of(content["plant"].pop(FLOAT_SINK), folder), FLOAT_SINK)
    for seam in content["seam"]:
        for role in (role for role in OUTLINES if role in seam):
            yield geometry(seam.pop(role), role, seam["name"])
    if "surface" in content.get("opening", {}):
        yield geometry(content["opening"].pop("surface"), OPENING, None)
    if "faults" in content.get("model", {}):
        yield geometry(content["model"].pop("faults"), "faults", None)
    for surface in content.pop("surface", []):
        part, seam = surface.pop("part", "ground"), surface.pop("seam", None)
        yield geometry(surface, part, seam)
