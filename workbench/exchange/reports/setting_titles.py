"""The titles of settings, as the forms show them, in place of the keys of mine.toml."""

import re

from workbench.settings.titles import fields_by_key, title_of

# "[waste] wall_deg", "waste.wall_deg", or a bare key that its underscore tells from a word
_KEY = re.compile(r"`?(?<![\w./\\-])(?:\[([a-z.]+)\] |([a-z.]+)\.)?([a-z][a-z0-9_]*)(?!\.?\w)`?")


def without_keys(text: str) -> str:
    """Return a message with each key of mine.toml replaced by its title, in quotation marks."""

    def titled(found: re.Match[str]) -> str:
        section, name = found[1] or found[2], found[3]
        if section:
            title = title_of(f"{section}.{name}")
        else:
            titles = {title_of(key) for key in fields_by_key() if key.endswith(f".{name}")} - {None}
            title = titles.pop() if "_" in name and len(titles) == 1 else None
        return found[0] if title is None else f"“{title}”"

    return _KEY.sub(titled, text)
