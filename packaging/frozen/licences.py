"""The licences of what a bundle contains, found from the files that go into it."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import Distribution, distributions
from pathlib import Path

LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
CODE = (".py", ".pyc", ".pyi", ".so", ".pyd")
QT = ("pyside6_essentials", "shiboken6")
PREFACE = """\
This bundle contains the software listed below. The folder of each holds its licence.

Qt, PySide6 and Shiboken are copyright The Qt Company Ltd. and others, and are used under the GNU
Lesser General Public License, version 3. They are unchanged, and are separate shared libraries
that you may replace with builds of your own. Their source is at https://download.qt.io, and the
notices of the code that Qt itself contains at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
The source of a system library is the distribution's source package of the version listed.
"""


@dataclass(frozen=True)
class Part:
    name: str
    version: str
    texts: list[Path]


def write_licences(contents: Iterable[Path], gnu_texts: Path, folder: Path) -> None:
    """`contents` are the bundle's files, where they come from. Exits if a licence is not found."""
    files = {path.resolve() for path in contents if path.is_file()}
    parts = [_python()]
    for wheel in distributions():
        own = {Path(str(file.locate())).resolve() for file in wheel.files or ()}
        if own & files and wheel.name != "haulback":
            parts.append(_wheel(wheel, gnu_texts))
        files -= own
    homes = [Path(home).resolve() for home in (sys.prefix, sysconfig.get_path("stdlib"))]
    outside = [path for path in files if not any(map(path.is_relative_to, homes))]
    libraries = [path for path in outside if re.fullmatch(r"lib(?!python).*\.so.*", path.name)]
    parts += _system_parts(libraries)
    if lacking := [part.name for part in parts if not part.texts]:
        sys.exit(f"No licence was found for: {', '.join(lacking)}")
    _write(sorted(parts, key=lambda part: part.name.lower()), folder)
    if libraries:  # Debian's notices refer to these by name
        shutil.copytree(gnu_texts, folder / "common-licenses")


def _python() -> Part:
    homes = (sysconfig.get_path("stdlib"), sys.base_prefix)
    texts = [text for home in homes for text in Path(home).glob("LICENSE*")]
    return Part("Python", platform.python_version(), texts)


def _wheel(wheel: Distribution, gnu_texts: Path) -> Part:
    found = [file for file in wheel.files or () if LICENCE_FILE.search(str(file))]
    texts = [Path(str(file.locate())) for file in found if file.suffix not in CODE]
    if wheel.name.lower().replace("-", "_") in QT:
        texts = [gnu_texts / "LGPL-3", gnu_texts / "GPL-3"]  # the wheels lack them
    return Part(wheel.name, wheel.version, texts)


def _system_parts(libraries: list[Path]) -> list[Part]:
    """A library that no Debian package owns is a part with no text."""
    owners = {library: _debian_package(library) for library in libraries}
    parts = [Part(str(library), "", []) for library, owner in owners.items() if not owner]
    for package in set(owners.values()) - {""}:
        name = package.partition(":")[0]
        version = _dpkg("--show", "--showformat=${Version}", package)
        parts.append(Part(name, version, list(Path("/usr/share/doc", name).glob("copyright"))))
    return parts


def _debian_package(library: Path) -> str:
    """dpkg may know a file of /usr/lib by its older place in /lib."""
    answer = _dpkg("--search", str(library), str(library).removeprefix("/usr"))
    return answer.partition(": ")[0]


def _dpkg(*arguments: str) -> str:
    if shutil.which("dpkg-query") is None:
        return ""
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout


def _write(parts: list[Part], folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for part in parts:
        top = os.path.commonpath([text.parent for text in part.texts])
        for text in part.texts:
            copy = folder / part.name / text.relative_to(top)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(text, copy)
    listed = "".join(f"\n{part.name} {part.version}" for part in parts)
    (folder / "README.txt").write_text(f"{PREFACE}{listed}\n", encoding="utf-8")
