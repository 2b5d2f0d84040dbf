"""The manual's contents, and the search of its pages. Both are read from the Markdown itself."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CONTENTS = "contents.md"  # lists the pages that are meant for the planner
HEADING_WEIGHT = 20  # a word in a heading says more than this many in the text below it
_LINK = re.compile(r"!?\[([^\]]*)\]\([^)]*\)")


@dataclass(frozen=True)
class ManualEntry:
    """One line of the contents."""

    group: str
    title: str
    page: str  # the name of its file


@dataclass(frozen=True)
class Passage:
    """The text under one heading of a page."""

    entry: ManualEntry
    heading: str
    text: str

    @property
    def link(self) -> str:
        return f"{self.entry.page}#{anchor_of(self.heading)}"


def anchor_of(heading: str) -> str:
    """Return the name by which a link reaches a heading, as code hosts form it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def contents(folder: Path) -> list[ManualEntry]:
    """Return the pages that the manual in `folder` lists, in order."""
    entries, group = [], ""
    for line in (folder / CONTENTS).read_text("utf-8").splitlines():
        if line.startswith("## "):
            group = line.removeprefix("## ")
        elif listed := re.match(r"- \[(.+?)\]\((.+?)\)", line):
            entries.append(ManualEntry(group, listed[1], listed[2]))
    return entries


def passages(folder: Path) -> list[Passage]:
    """Return every passage of the listed pages."""
    return [
        Passage(entry, heading, text)
        for entry in contents(folder)
        for heading, text in _under_headings((folder / entry.page).read_text("utf-8"))
    ]


def search(among: list[Passage], query: str) -> list[Passage]:
    """Return the passages that hold every word of `query` in any letter case, the best first."""
    words, scored = query.casefold().split(), []
    for passage in among:
        heading, text = passage.heading.casefold(), passage.text.casefold()
        counts = [HEADING_WEIGHT * heading.count(word) + text.count(word) for word in words]
        if counts and all(counts):
            scored.append((min(counts), passage))
    return [passage for _, passage in sorted(scored, key=lambda pair: -pair[0])]


def _under_headings(markdown: str) -> Iterator[tuple[str, str]]:
    """Yield each heading with its text, without the addresses of links."""
    heading, lines, in_code = "", list[str](), False
    for line in _LINK.sub(r"\1", markdown).splitlines():
        in_code ^= line.startswith("```")
        if in_code or not re.match(r"#+ ", line):
            lines.append(line)
            continue
        if heading:
            yield heading, " ".join(lines)
        heading, lines = line.lstrip("# ").replace("`", ""), []
    yield heading, " ".join(lines)
