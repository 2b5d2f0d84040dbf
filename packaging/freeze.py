"""Build a bundle that needs no Python, in dist/: python packaging/freeze.py"""

import argparse
import os
import shutil
import sys
from pathlib import Path

import environment
import system_packages

WORK, DIST = environment.ROOT / "build" / "frozen", environment.ROOT / "dist"
ENVIRONMENT = WORK / "environment"
PACKAGING = environment.ROOT / "packaging"
PROGRAM = DIST / {
    "win32": "haulback/haulback.exe",
    "darwin": "Haulback.app/Contents/MacOS/haulback",
}.get(sys.platform, "haulback/haulback")
DESKTOP_FILES = {
    "linux": ["install.sh", "haulback.desktop", "haulback.xml"],
    "win32": ["install.cmd"],
}
# Unused by a desktop window, and each would bring more libraries with it.
UNUSED_QT_PLUGINS = [
    "platformthemes/libqgtk3.so",
    "platforms/libqeglfs.so",
    "platforms/libqlinuxfb.so",
    "platforms/libqminimalegl.so",
    "platforms/libqvnc.so",
    "egldeviceintegrations/*",
    "generic/*",
    "imageformats/*qpdf.*",
    "platforminputcontexts/*virtualkeyboard*",
]


def build(gnu_licences: Path) -> None:
    if not all((gnu_licences / name).is_file() for name in ("LGPL-3", "GPL-3")):
        sys.exit(
            "Qt's wheel lacks the text of its licence. Save the GNU LGPL 3 and GPL 3 from gnu.org "
            "as LGPL-3 and GPL-3 in a folder, and name that folder with --gnu-licences."
        )
    system_packages.provide_for_qt()
    if sys.platform == "linux" and shutil.which("objdump") is None:
        system_packages.install(["binutils"])
    environment.create(ENVIRONMENT)  # fresh, so that no test tool finds its way into the bundle
    environment.pip(ENVIRONMENT, "install", "--no-compile", ".[bundle]")
    for pattern in UNUSED_QT_PLUGINS:
        for plugin in list(ENVIRONMENT.glob(f"**/PySide6/**/plugins/{pattern}")):
            plugin.unlink(missing_ok=True)
    os.environ["HAULBACK_GNU_LICENCES"] = str(gnu_licences.resolve())
    python = environment.program("python", ENVIRONMENT)
    folders = ["--workpath", str(WORK), "--distpath", str(DIST)]
    options = ["--noconfirm", "--clean", "--log-level=WARN", *folders]
    # -P: the installed product is frozen, not the folder of the same name beside it.
    environment.run(python, "-P", "-m", "PyInstaller", *options, PACKAGING / "frozen/haulback.spec")
    if sys.platform != "darwin":
        _add_desktop_files(PROGRAM.parent)
    print(f"Built {PROGRAM}")


def _add_desktop_files(bundle: Path) -> None:
    for name in DESKTOP_FILES[sys.platform]:
        shutil.copy(PACKAGING / "desktop" / name, bundle)
    shutil.copy(WORK / "haulback" / "icons" / "haulback.png", bundle)
    shutil.move(bundle / "_internal" / "licences", bundle)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--gnu-licences",
        type=Path,
        default=Path("/usr/share/common-licenses"),
        metavar="DIR",
        help="holds the texts LGPL-3 and GPL-3 (default: %(default)s)",
    )
    build(parser.parse_args().gnu_licences)
