"""The libraries and fonts that Qt needs from a Linux system. Elsewhere its wheel has them all."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

# What Qt's window, X11 and offscreen libraries link to, and the Debian package of each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
FONTS = Path("/usr/share/fonts")


def provide_for_qt() -> None:
    if sys.platform == "linux" and (packages := missing_for_qt()):
        install(packages)


def missing_for_qt() -> list[str]:
    packages = [package for library, package in QT_LIBRARIES.items() if not _loads(library)]
    has_font = any(FONTS.rglob("*.[ot]t[fc]"))
    return packages if has_font else [*packages, "fonts-dejavu-core"]


def install(packages: list[str]) -> None:
    """Install Debian packages as root. Otherwise, or on failure, print the command to run."""
    if shutil.which("apt-get") is None:
        print(f"Install your system's equivalents of these Debian packages: {' '.join(packages)}")
        return
    command = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    if _is_root():
        print(f"Installing system packages: {' '.join(packages)}", flush=True)
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.call(["apt-get", "update", "-qq"], env=quiet)
        if subprocess.call([*command, "-qq"], env=quiet) == 0:
            return
    print("System packages are missing. To install them, run:")
    print(f"  sudo apt-get update && sudo {' '.join(command)}", flush=True)


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
