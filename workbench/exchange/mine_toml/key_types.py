"""The type that the classes of settings give to a key of their file."""

from typing import Any, get_args, get_origin

from pydantic import BaseModel

from workbench.exchange.mine_toml.imperial_keys import Key


def fields_of(kind: Any) -> dict[str, Any]:
    """Return the types of a section's keys, looking through `X | None` and lists of sections."""
    for option in (kind, *get_args(kind)):
        if isinstance(option, type) and issubclass(option, BaseModel):
            return {name: field.annotation for name, field in option.model_fields.items()}
    return {}


def type_at(root: type[BaseModel], key: Key) -> Any:
    """Return the type of a key in a file of the class `root`, or None for an unknown key."""
    kind: Any = root
    for part in key:
        if get_origin(kind) is dict:
            kind = get_args(kind)[1]
        elif isinstance(part, str):
            kind = fields_of(kind).get(part)
    return kind
