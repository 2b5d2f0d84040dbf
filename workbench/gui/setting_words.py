"""Sentences in the window's words: months for periods, and a setting's title and page for its key.

A key that no form has stays as it is, since the planner must then write it in mine.toml.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from pydantic.fields import FieldInfo

from workbench.errors import Problem
from workbench.exchange.reports.month_words import in_months
from workbench.gui.forms.settings_dialog import page_titles
from workbench.settings.mine import Settings
from workbench.settings.section import FromData
from workbench.settings.titles import fields_by_key, title_of
from workbench.study.sense import Finding
from workbench.study.study import Study

_FILES = "on the Files page of New project or Import again"
_ON_FILES_PAGE = {  # the words of that page for each key, or None where a table needs none
    "holes.columns": None,
    "holes.units": None,
    "holes.length_unit": "“Unmarked lengths”",
    "blocks.columns": None,
    "blocks.mass_unit": "“Masses”",
    "blocks.benches": "“Benches count”",
    "blocks.pits": "“Pit”",
}
# "(contract.quality.ash.max)", "swell = 1.2 under [waste]", "under [assay.quality]",
# "[waste] swell", "[losses]", or a bare key
_REFERENCE = re.compile(
    r"\((?P<path>[a-z]+\.(?:[^()]|\([^()]*\))*?\w)(?: = \"\w+\")?\)"
    r"|(?:`?(?P<key>\w+)`?(?P<value> = (?:\"[^\"]*\"|\S+))? )?under \[\[?(?P<under>[a-z.]+)\]\]?"
    r"|(?<!\[)\[(?P<section>[a-z.]+)\](?: (?P<its_key>\w+))?"
    r"|(?<![\w./\\'-])(?P<bare>[a-z0-9]+(?:_[a-z0-9]+)+)(?!\.?\w)"
)


def for_the_window(problems: Iterable[Problem], settings: Settings | None = None) -> list[Problem]:
    """Return the problems in the window's words. The settings give the calendar."""
    return [_shown(problem, settings) for problem in problems]


def in_window_words(text: str, settings: Settings | None = None) -> str:
    """Return a reason, a way out or a note with months, and the titles of the forms' settings."""
    return in_months(_with_titles(text), settings)


def flag_reasons(study: Study) -> list[str]:
    """Return every reason why an accepted month no longer holds, in the window's words."""
    return [in_window_words(why, study.settings) for flag in study.flags for why in flag.reasons]


def findings_in_months(findings: Iterable[Finding]) -> list[Finding]:
    """Return the findings of the check of sense, with months for periods."""
    return [replace(of, text=in_months(of.text), doubt=in_months(of.doubt)) for of in findings]


def _shown(problem: Problem, settings: Settings | None) -> Problem:
    remedy = _with_titles(problem.remedy)
    if problem.file and not problem.file.lower().endswith(".toml"):  # a table may count periods
        return replace(problem, remedy=remedy)
    # Without a remedy of its own, as where there is no plan, the message holds the ways out.
    message = problem.message if remedy else _with_titles(problem.message)
    return replace(
        problem, message=in_months(message, settings), remedy=in_months(remedy, settings)
    )


def _with_titles(text: str) -> str:
    return _REFERENCE.sub(_reworded, text)


def _reworded(found: re.Match[str]) -> str:
    if found["path"]:
        # The name of a quality may stand between the first two parts and the last.
        section, *inner, key = found["path"].split(".")
        title, page = title_of(".".join([section, *inner[:1], key])), _page(section)
        return f"(“{title}” under {page})" if title and page else found[0]
    if found["bare"]:
        titles = {title for (_, key), title in _titles().items() if key == found["bare"]}
        return titles.pop() if len(titles) == 1 else found[0]
    if found["under"]:
        return _with_place(found["key"] or "", found["value"] or "", found["under"]) or found[0]
    section, key = found["section"], found["its_key"] or ""
    if (page := _page(section)) is None:
        return found[0]
    if title := _titles().get((section, key)):
        return f"{title} under {page}"
    return f"{page} {key}".strip()


def _with_place(word: str, value: str, section: str) -> str | None:
    """Return "`word` under [`section`]" in the window's words, or None if no form has it.

    The word may be a key, or merely the last of the sentence before.
    """
    value = "" if value == " = true" else value.replace("=", "to", 1)  # a tick needs no value
    if section in _ON_FILES_PAGE:
        return f"{word} {_FILES}".strip()
    if title := _ON_FILES_PAGE.get(f"{section}.{word}"):
        return f"{title}{value} {_FILES}"
    page, title = _page(section), _titles().get((section, word))
    if page is None or (title is None and (value or (section, word) in _fields_on_pages())):
        return None
    return f"{title or word}{value} under {page}".strip()


def _page(section: str) -> str | None:
    title = page_titles().get(section.partition(".")[0])
    return None if title is None else f"Settings ▸ {title}"


@cache
def _titles() -> dict[tuple[str, str], str]:
    """Return the title, in quotation marks, of each section and key that a form can change."""
    return {
        key: f"“{title_of('.'.join(key))}”"
        for key, field in _fields_on_pages().items()
        if field.title and FromData not in field.metadata
    }


def _fields_on_pages() -> dict[tuple[str, str], FieldInfo]:
    """Return the fields of each page of the settings, but for the sources of surfaces."""
    fields = {}
    for key, field in fields_by_key().items():
        section, *names = key.split(".")
        if len(names) == 1 and section in page_titles() and section != "surface":
            fields[section, names[0]] = field
    return fields
