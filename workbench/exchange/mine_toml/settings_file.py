"""Reading mine.toml into settings, with each problem put in the planner's words."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from workbench.errors import InputError, Problem
from workbench.exchange.mine_toml.imperial_keys import Key, in_metric
from workbench.exchange.mine_toml.key_errors import message_and_remedy
from workbench.exchange.mine_toml.key_types import fields_of, type_at
from workbench.exchange.tables.text_file import read_text
from workbench.settings.mine import Settings, conflicts
from workbench.settings.section import KeysError, key_name

Root = TypeVar("Root", bound=BaseModel)


@dataclass(frozen=True)
class SettingsFile:
    """The file as parsed. `get` is lenient, so that data files are checked despite bad settings."""

    path: Path
    text: str
    content: dict[str, Any]
    root: type[BaseModel] = Settings  # the class of the whole file

    @classmethod
    def read(
        cls, path: Path, problems: list[Problem], root: type[BaseModel] = Settings
    ) -> "SettingsFile":
        text = read_text(path, problems).replace("\xa0", " ")  # as pasted from a document
        try:
            content = in_metric(tomllib.loads(text), lambda at: fields_of(type_at(root, at)))
            return cls(path, text, content, root)
        except (ValueError, RecursionError) as error:
            line = re.search(r"line (\d+)", str(error))
            remedy = (
                'Write key = value, with text in straight quotes ("), numbers with a decimal '
                "point and no separators, and / in paths."
            )
            row = int(line[1]) if line else None
            problem = Problem(f"This is not valid TOML: {error}.", remedy, path.name, row)
            raise InputError([problem]) from error

    def get(self, *key: str | int) -> Any:
        value: Any = self.content
        for part in key:
            if not _holds(value, part):
                return None
            value = value[part]
        return value

    def validate(self, problems: list[Problem]) -> Settings | None:
        """Return the settings, or None if invalid, and add what is amiss to `problems`."""
        found = [self.problem(*conflict) for conflict in conflicts(self.content)]
        found += self._switches_for_numbers((), self.content)
        try:
            settings = Settings.model_validate(self.content)
        except ValidationError as error:
            settings = None
            found += self._explain(error)
        problems += sorted(found, key=lambda problem: problem.row or 0)
        return settings

    def valid_part(self, root: type[Root], problems: list[Problem]) -> Root:
        """Return the content less each key in error, for a `root` whose own keys are optional."""
        found, rest = list(self._switches_for_numbers((), self.content)), deepcopy(self.content)
        is_first = True
        while True:
            try:
                valid = root.model_validate(rest)
            except ValidationError as error:
                found += self._explain(error) if is_first else ()
                is_first = False
                *section, last = replace(self, content=rest)._given_part(error.errors()[0]["loc"])
                del reduce(getitem, section, rest)[last]  # type: ignore[arg-type]
            else:
                problems += sorted(found, key=lambda problem: problem.row or 0)
                return valid

    def _given_part(self, place: Key) -> Key:
        """Return the key that pydantic's place of an error means, as far as the file has it."""
        key: Key = ()
        for part in place:
            if _holds(self.get(*key), part):
                key = (*key, part)
        return key

    def problem(self, key: Key, message: str, remedy: str) -> Problem:
        """Return an error that is placed at the line of a key."""
        return Problem(message, remedy, self.path.name, self._line(key), key_name(key))

    def placed(self, problem: Problem) -> Problem:
        """Return a problem whose column is a key, with this file's name and the key's line."""
        parts = re.findall(r"\w+", problem.column)
        key = tuple(int(part) - 1 if part.isdigit() else part for part in parts)
        return replace(problem, file=self.path.name, row=self._line(key))

    def _line(self, key: Key) -> int | None:
        """Return the line of a key or of its section, seeking each part from the one before."""
        lines = [line.partition("#")[0] for line in self.text.split("\n")]
        found = None
        while key and self.get(*key) is None:  # or a missing key is found in a later section
            key = key[:-1]
        for part, following in zip(key, (*key[1:], None), strict=False):
            word = re.compile(rf"""(^|[\[.{{,])\s*["']?{re.escape(str(part))}["']?\s*[\]=.]""")
            hits = [n for n in range(found or 0, len(lines)) if word.search(lines[n])]
            if isinstance(part, str) and hits:
                is_entry = isinstance(following, int) and "[[" in lines[hits[0]]
                found = hits[min(int(following or 0), len(hits) - 1) if is_entry else 0]
        return None if found is None else found + 1

    def _switches_for_numbers(self, key: Key, value: Any) -> Iterator[Problem]:
        """Yield an error for each misplaced true or false, which pydantic would take for 1 or 0."""
        if isinstance(value, dict | list):
            for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
                yield from self._switches_for_numbers((*key, part), inner)
        elif isinstance(value, bool) and type_at(self.root, key) not in (bool, bool | None, None):
            yield self.problem(key, "This cannot be true or false.", "Give its value.")

    def _explain(self, error: ValidationError) -> Iterator[Problem]:
        """Yield one problem a key, though pydantic has one for each form that the key may take."""
        by_key: dict[Key, list[Mapping[str, Any]]] = {}
        for detail in error.errors():
            key = self._given_part(detail["loc"])
            if detail["type"] == "missing":
                key = (*key, detail["loc"][-1])
            by_key.setdefault(key, []).append(detail)
        for key, details in by_key.items():
            has_inner = any(other[:-1] == key for other in by_key)
            in_entry = details[0]["type"] == "too_short" and self.get(*key)
            if not has_inner and not (in_entry and key == ("seam",)):
                cause = details[0].get("ctx", {}).get("error")
                keys = cause.keys if isinstance(cause, KeysError) else ()
                yield replace(
                    self.problem(key, *message_and_remedy(self.root, key, details)), keys=keys
                )


def _holds(value: Any, part: str | int) -> bool:
    if isinstance(value, list):
        return isinstance(part, int) and part < len(value)
    return isinstance(value, dict) and part in value
