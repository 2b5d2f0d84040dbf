"""Try the installed product: python packaging/trial.py [wheel] [git] [bundle] [--quick]

Each is installed outside the checkout, under a name with spaces and accents, and runs with nothing
on its PATH. `git` takes the last commit, and `bundle` what packaging/freeze.py last built.
--quick stops after the plan and the window.
"""

import csv
import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import environment
import freeze
import system_packages

LINUX = sys.platform == "linux"
COMMA_LOCALE = "de_DE.UTF-8"
KEPT_VARIABLES = ("SYSTEMROOT", "TEMP", "TMP", "TMPDIR")
LONGEST_S = 300


@dataclass(frozen=True)
class Installed:
    program: str
    python: str  # one with the product's libraries, to write the trial's input
    folder: Path

    def run(self, *arguments: str, locale: str = "C.UTF-8", window: bool = False) -> str:
        """Return the messages, or exit with them if the command fails."""
        print(f"  [{locale}] haulback {' '.join(arguments)}", flush=True)
        variables = {name: os.environ[name] for name in KEPT_VARIABLES if name in os.environ}
        variables |= {"PATH": "", "HOME": str(self.folder), "USERPROFILE": str(self.folder)}
        variables |= {"LANG": locale, "LC_ALL": locale}
        if locale == COMMA_LOCALE:
            variables["LOCPATH"] = str(self.folder / "locales")
        command = [self.program, *arguments]
        if window and LINUX:  # xvfb-run needs a PATH itself
            variables |= {"PATH": os.defpath, "QT_LOGGING_RULES": "qt.qpa.plugin=true"}
            command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "env", "PATH=", *command]
        result = subprocess.run(
            command, cwd=self.folder, env=variables, capture_output=True, timeout=LONGEST_S
        )
        messages = (result.stdout + result.stderr).decode(errors="replace")
        require(result.returncode == 0 and "Traceback" not in messages, messages)
        return messages

    def files(self, name: str) -> dict[str, bytes]:
        paths = (self.folder / name).iterdir()
        return {path.name: path.read_bytes() for path in paths if path.is_file()}


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"The trial failed: {fault}")


def from_wheel(folder: Path) -> Installed:
    home = folder / "environment"
    environment.create(home)
    environment.pip(home, "wheel", "--no-deps", "--wheel-dir", folder, ".")
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        faults = wheel_faults(archive.namelist())
    require(not faults, "; ".join(faults))
    return _install(str(wheel), home)


def wheel_faults(names: list[str]) -> list[str]:
    """A wheel should hold the modules, the folders of resources/ and the manual, and no more."""
    root = environment.ROOT
    wanted = {path.relative_to(root).as_posix() for path in root.glob("workbench/**/*.py")}
    for path in root.glob("resources/[!_]*/**/*.*"):
        wanted.add(f"workbench/bundled/{path.relative_to(root / 'resources').as_posix()}")
    for path in root.glob("docs/**/*.*"):
        wanted.add(f"workbench/bundled/manual/{path.relative_to(root / 'docs').as_posix()}")
    held = {name for name in names if ".dist-info/" not in name}
    lacking = [f"the wheel lacks {name}" for name in sorted(wanted - held)]
    return lacking + [f"{name} is astray in the wheel" for name in sorted(held - wanted)]


def from_git(folder: Path) -> Installed:
    environment.create(folder / "environment")
    return _install(f"git+{environment.ROOT.as_uri()}", folder / "environment")


def _install(requirement: str, home: Path) -> Installed:
    environment.pip(home, "install", "--no-compile", requirement)
    program, python = (environment.program(name, home) for name in ("haulback", "python"))
    return Installed(program, python, home.parent)


def from_bundle(folder: Path) -> Installed:
    require(freeze.PROGRAM.is_file(), "there is no bundle. Run packaging/freeze.py first.")
    program = freeze.PROGRAM.relative_to(freeze.DIST)
    shutil.copytree(freeze.DIST / program.parts[0], folder / program.parts[0], symlinks=True)
    python = environment.program("python", freeze.ENVIRONMENT)
    return Installed(str(folder / program), python, folder)


def plan_the_example(product: Installed) -> None:
    product.run("plan", "--report", "--out", "Plan für März", "--project", "Süd é.haulback")
    planned = product.files("Plan für März")
    kinds = {Path(name).suffix for name in planned}
    require(kinds >= {".csv", ".json", ".html", ".xlsx", ".dxf"}, f"it wrote only {kinds}")


def change_the_locale(product: Installed) -> None:
    planned = product.files("Plan für März")
    if LINUX:
        (product.folder / "locales").mkdir()
        locale = product.folder / "locales" / COMMA_LOCALE
        environment.run("localedef", "-i", "de_DE", "-f", "UTF-8", locale)
    product.run("plan", "--report", "--out", "Plan à virgule", locale=COMMA_LOCALE)
    product.run("export", "Süd é.haulback", "--report", "--out", "Exporté", locale="C")
    for folder in ("Plan à virgule", "Exporté"):
        again = product.files(folder)
        differing = [name for name in planned if again.get(name) != planned[name]]
        require(not differing, f"{differing} differ in {folder}")
    open_the_window(product, "Süd é.haulback", locale=COMMA_LOCALE)


def open_the_window(product: Installed, *source: str, locale: str = "C") -> None:
    picture = f"fenêtre {locale}.png"
    messages = product.run(*source, "--screenshot", picture, locale=locale, window=True)
    require(not LINUX or '"xcb"' in messages, f"the window was not on the display: {messages}")
    require((product.folder / picture).stat().st_size > 50_000, f"{picture} is blank")


def read_other_formats(product: Installed) -> None:
    product.run("example", "Flöz Süd")
    script = environment.ROOT / "packaging" / "trial_inputs.py"
    environment.run(product.python, script, product.folder / "Flöz Süd")
    product.run("plan", "Flöz Süd/mine.toml", "--out", "Flöz Süd/Plan", locale="C")
    require(product.files("Flöz Süd/Plan").get("schedule.csv"), "there is no schedule")


def sweep(product: Installed) -> None:
    options = ["--over", "azimuth", "--values", "90,270", "--workers", "2"]
    product.run("sweep", *options, "--out", "Schwenk ü", locale=COMMA_LOCALE)
    table = product.files("Schwenk ü")["sweep.csv"].decode()
    sold_t = [float(row["sold_t"] or 0) for row in csv.DictReader(table.splitlines())]
    require(len(sold_t) == 2 and all(sold_t), f"a point has no plan:\n{table}")


WAYS: dict[str, Callable[[Path], Installed]] = {
    "wheel": from_wheel,
    "git": from_git,
    "bundle": from_bundle,
}


def main(arguments: list[str]) -> None:
    ways = [word for word in arguments if word != "--quick"] or ["wheel", "git"]
    if not set(ways) <= set(WAYS):
        sys.exit(__doc__)
    system_packages.provide_for_qt()
    tools = {"/usr/bin/xvfb-run": "xvfb", "/usr/bin/xauth": "xauth", "/usr/share/i18n": "locales"}
    if LINUX and (lacking := [name for path, name in tools.items() if not Path(path).exists()]):
        system_packages.install(lacking)
    for way in ways:
        print(f"== {way}", flush=True)
        with TemporaryDirectory(prefix="Tagebau Süd é ") as folder:
            product = WAYS[way](Path(folder))
            plan_the_example(product)
            open_the_window(product)
            if "--quick" not in arguments:
                change_the_locale(product)
                read_other_formats(product)
                sweep(product)
    print(f"Passed: {', '.join(ways)}")


if __name__ == "__main__":
    main(sys.argv[1:])
