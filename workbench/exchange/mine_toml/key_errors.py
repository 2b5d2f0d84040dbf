"""What pydantic finds wrong with a key, in the planner's words."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from workbench.exchange.mine_toml.imperial_keys import Key, metric_twin
from workbench.exchange.mine_toml.key_types import fields_of, type_at
from workbench.exchange.tables.table import nearest

_EXPECTED = {
    "model_type": "a section",
    "dict_type": "a table such as ash = { max = 36.0 }",
    "tuple_type": "a list",
    "string_type": "text in quotes",
}


def message_and_remedy(
    root: type[BaseModel], key: Key, details: list[Mapping[str, Any]]
) -> tuple[str, str]:
    """Return the words for one key, from the error of each form that it may take."""
    detail = details[0]
    if detail["type"] == "extra_forbidden":
        return f"The key '{key[-1]}' is not known.", _suggestion(root, key)
    if detail["type"] == "value_error":
        is_section = isinstance(detail["input"], dict)
        return f"{detail['ctx']['error']}.", "Correct one of them." if is_section else "Correct it."
    example = _example(key)
    if detail["type"] == "missing" and key != ("seam",):
        return "This is missing.", f"Add it, as in {example}." if example else "Add it."
    if key == ("seam",):
        return "No seam is listed.", "Begin each seam with the line [[seam]]."
    if key == ("pile",):
        return "This is not a list of piles.", "Begin each pile with the line [[pile]]."
    if key == ("outline",):
        return "This does not name the seams.", 'Write it as outline = { "2" = "seam2.dxf" }.'
    if key in (("opening", "quality"), ("shipped", "quality"), ("stock", "quality")):
        return "This is not a table of qualities.", "Write it as quality = { ash = 34.5 }."
    if key[:2] == ("sequence", "max_areas") and any(each["input"] == 0 for each in details):
        return (
            "No coal can be dug with 0 working areas.",
            "Allow 1 or more, or leave it out for no cap.",
        )
    wants = dict.fromkeys(
        _EXPECTED.get(each["type"])
        or re.sub(r"^\w+ should (be )?|, unable to .*| after validation.*", "", each["msg"])
        for each in details
        if each["type"] != "tuple_type" or len(details) == 1
    )
    remedy = f"It should be {' or '.join(wants)}".replace("be have", "have")
    remedy = remedy.replace("greater than or equal to", "at least")
    remedy = remedy.replace("less than or equal to", "at most")
    remedy += f", as in {example}." if example else "."
    given = detail["input"]
    shown = f"{given:.15g}" if isinstance(given, float) else repr(str(given)[:60])
    return f"{shown} cannot be used here.", remedy


def _example(key: Key) -> str | None:
    """Return an example for a key whose form is not plain from its name."""
    if key[:2] == ("model", "block_m"):
        return "block_m = [32, 32, 10]"
    if key[:2] == ("contract", "quality") and len(key) == 3:
        return f"{key[2]} = {{ max = 36.0 }}"
    if key[:1] == ("pile",) and key[2:3] == ("accepts",):
        return "accepts = { ash = { min = 36.0, max = 50.0 } }"
    return "[contract] with min_t and max_t" if key == ("contract",) else None


def _suggestion(root: type[BaseModel], key: Key) -> str:
    name, known = str(key[-1]), fields_of(type_at(root, key[:-1]))
    if (twin := metric_twin(name)[0]) in known:
        return f"It says the same as '{twin}'. Keep one of them."
    homes = [
        section for section in root.model_fields if name in fields_of(type_at(root, (section,)))
    ]
    moved = f" Or move it under [{'] or ['.join(homes)}]." if homes else ""
    if len(key) > 1 and name in root.model_fields and not fields_of(type_at(root, (name,))):
        moved += " Or move it above the first section."
    return f"The nearest known key is '{nearest(name, known)}'.{moved}"
