"""The field and the title of each setting, by its key in mine.toml."""

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from workbench.settings.mine import Settings


@cache
def fields_by_key() -> dict[str, FieldInfo]:
    """Return every field of the settings, by a key such as "waste.swell"."""
    return dict(_fields_in(Settings, ""))


def title_of(key: str) -> str | None:
    """Return the title of a setting without its unit, or None if it has none or is unknown."""
    field = fields_by_key().get(key)
    return field.title.split(" (")[0] if field and field.title else None


def _fields_in(section: type[BaseModel], path: str) -> Iterator[tuple[str, FieldInfo]]:
    for name, field in section.model_fields.items():
        yield path + name, field
        for inner in _sections_in(field.annotation):
            yield from _fields_in(inner, f"{path}{name}.")


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)
