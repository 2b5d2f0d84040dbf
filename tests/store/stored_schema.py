"""Lists the type of every field that a project can hold.

`python -m tests.store.stored_schema` adds new fields to stored-schema.json, each with its default,
which is what older projects get. It changes a line only once the format has a higher version.
"""

import json
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import Annotated, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from workbench.store.codec import RENAMED_FIELDS, encode
from workbench.store.migrations import present_format
from workbench.study.state import Study

LISTING = Path(__file__).with_name("stored-schema.json")
REQUIRED = "required"


def schema(root=Study):
    """For each "Class.field", the kinds of value that it may hold, and its default."""
    found, met = {}, [root]

    for kind in met:
        twin = next(other for other in met if other.__name__ == kind.__name__)
        owner = (
            kind.__name__ if twin is kind else f"{kind.__name__}#{kind.__module__.split('.')[1]}"
        )
        for name, hint, default in _fields(kind):
            shown = REQUIRED if default is MISSING else json.dumps(encode(default, {}))
            found[f"{owner}.{name}"] = _kinds(hint, met), shown
    return dict(sorted(found.items()))


def _kinds(hint, met):
    """Adds any class that it comes upon to `met`."""
    kind, inner = get_origin(hint) or hint, get_args(hint)
    if kind is Annotated:
        return _kinds(inner[0], met)
    if kind in (Union, UnionType):
        return sorted(each for option in inner for each in _kinds(option, met))
    if kind is Literal:
        return sorted(map(repr, inner))
    if kind is np.ndarray or kind is NDArray:
        return [f"array of {(get_args(inner[-1]) or inner)[-1].__name__.rstrip('_')}"]
    if inner:
        parts = ("..." if part is ... else " | ".join(_kinds(part, met)) for part in inner)
        return [f"{kind.__name__}[{', '.join(parts)}]"]
    if issubclass(kind, Enum):
        return sorted(repr(member.value) for member in kind)
    if (is_dataclass(kind) or issubclass(kind, BaseModel)) and kind not in met:
        met.append(kind)
    return [kind.__name__]


def _fields(kind):
    if issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            default = field.get_default(call_default_factory=True)
            yield name, field.annotation, MISSING if field.is_required() else default
        return
    hints = get_type_hints(kind)
    for field in (field for field in fields(kind) if field.init):
        made = field.default_factory
        yield field.name, hints[field.name], field.default if made is MISSING else made()


def breaches(listing, now):
    """Each way in which projects of the listed schema would no longer open as they were saved."""
    for key, kinds in listing["fields"].items():
        owner, name = key.split(".")
        name = RENAMED_FIELDS.get((owner.partition("#")[0], name), name)
        if name is None:
            continue
        if (present := now.get(f"{owner}.{name}")) is None:
            yield f"{key} was renamed or removed"
        elif not set(kinds) <= set(present[0]):
            yield f"{key} was retyped"
        elif listing["added_with_default"].get(key, present[1]) != present[1]:
            yield f"{key} has another default, which older projects would take"
    renamed = {f"{owner}.{name}" for (owner, _), name in RENAMED_FIELDS.items()}
    owners = {key.split(".")[0] for key in listing["fields"]}
    for key in now.keys() - listing["fields"].keys() - renamed:
        if now[key][1] == REQUIRED and key.split(".")[0] in owners:
            yield f"{key} is new and has no default"


def listed(now, before=None):
    """Given the listing `before`, the fields that it lacks are noted with their defaults."""
    added = {key: now[key][1] for key in now.keys() - before["fields"].keys()} if before else {}
    return {
        "format": present_format(),
        "fields": {key: kinds for key, (kinds, _) in now.items()},
        "added_with_default": {**(before["added_with_default"] if before else {}), **added},
    }


def write(listing):
    parts = [f'"format": {listing["format"]}']
    for part in ("added_with_default", "fields"):
        lines = (f"\n  {json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(listing[part].items()))
        parts.append(f'"{part}": {{{",".join(lines)}\n}}')
    LISTING.write_text("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    old = json.loads(LISTING.read_text())
    if old["format"] == present_format() and (faults := list(breaches(old, schema()))):
        raise SystemExit("\n".join([*faults, "See docs/project-file.md, Changing the format."]))
    new = listed(schema(), old)
    if old["format"] == present_format():
        new["fields"] = old["fields"] | new["fields"]  # files still hold any that were renamed
    else:
        now = schema()
        new["added_with_default"] = {k: now[k][1] for k in now.keys() & new["added_with_default"]}
    write(new)
