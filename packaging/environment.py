"""The project's own environment in .venv, and fresh ones. Uses the standard library alone."""

import hashlib
import os
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

import system_packages

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)
COMPILE = "from workbench.schedule.compaction import kernel; kernel.compile_ahead()"
QUIET = ("--quiet", "--disable-pip-version-check")


def program(name: str, folder: Path | None = None) -> str:
    """The path of a command of an environment, by default the project's own."""
    folder = folder or FOLDER
    return str(folder / "Scripts" / f"{name}.exe" if os.name == "nt" else folder / "bin" / name)


def run(*command: str | Path) -> None:
    """Run a command in the project's folder. Exits with a message if it fails."""
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"This failed, for the reason above: {' '.join(map(str, command))}")


def pip(folder: Path, *arguments: str | Path) -> None:
    run(program("python", folder), "-m", "pip", *arguments, *QUIET)


def prepare() -> None:
    """Make the environment ready to run Haulback. Exits with a message if that fails."""
    if install(with_tests=False):
        compile_inner_loop()


def install(with_tests: bool) -> bool:
    """Install whatever is missing or out of date, and return whether anything was.

    Exits with a message if that fails.
    """
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Haulback needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if is_current(with_tests):
        return False
    print(f"Installing into {FOLDER}. This needs the internet, and takes a minute or two.")
    sys.stdout.flush()
    if not _has_pip():
        create(FOLDER)
    project = ["--editable", ".[test]" if with_tests else "."]
    # uv is several times as fast, but only pip reads the settings for an office's own index.
    is_installed = with_tests and install_with_uv(FOLDER, *project)
    with_pip = [program("python"), "-m", "pip", "install", *QUIET, *project]
    if not is_installed and subprocess.call(with_pip, cwd=ROOT):
        sys.exit(f"The installation failed, for the reason above. {_after_a_failure()}")
    mark_current(with_tests)
    return True


def install_with_uv(folder: Path, *arguments: str) -> bool:
    """Put uv into an environment and install with it. Return whether both went well."""
    python, uv = program("python", folder), program("uv", folder)
    commands = [
        [python, "-m", "pip", "install", *QUIET, "uv"],
        [uv, "pip", "install", "--quiet", "--system-certs", "--python", python, *arguments],
    ]
    return all(subprocess.call(command, cwd=ROOT) == 0 for command in commands)


def compile_inner_loop() -> None:
    """Have numba compile the annealing and keep it. If this fails, the first plan does it."""
    print("Compiling the scheduler's inner loop.", flush=True)
    subprocess.call([program("python"), "-c", COMPILE], cwd=ROOT)


def _after_a_failure() -> str:
    if sysconfig.get_platform() == "win-arm64":
        return (
            "This Python is for ARM64, for which some solvers are not built. "
            f"Delete {FOLDER}, and run this again with the x64 Python."
        )
    return "Run this again to retry."


def is_current(with_tests: bool) -> bool:
    """An environment that is current for the tests is so for the product too."""
    stamps = [_stamp(True), _stamp(with_tests)]
    marked = any(stamp.is_file() and stamp.read_text() == _fingerprint() for stamp in stamps)
    return marked and Path(program("python")).exists()


def mark_current(with_tests: bool) -> None:
    _stamp(with_tests).write_text(_fingerprint())


def _stamp(with_tests: bool) -> Path:
    return FOLDER / ("installed-with-tests" if with_tests else "installed")


def _fingerprint() -> str:
    """An environment holds absolute paths, so moving the project also puts it out of date."""
    return hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()


def _has_pip() -> bool:
    """False also for a moved environment, whose commands name a Python that is not there."""
    try:
        return subprocess.run([program("pip"), "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


def create(folder: Path) -> None:
    """Make an empty environment, in place of any that is there."""
    if find_spec("ensurepip") is None:  # Debian ships it apart from Python
        system_packages.install([f"python3.{sys.version_info.minor}-venv"])
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(folder)]):
        sys.exit(f"{folder} could not be made, for the reason above.")
