"""Install what the checks need, and run them all: python packaging/test.py [pytest arguments]

With --lowest, run the tests alone, on the lowest versions that pyproject.toml allows.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import environment
import system_packages

# Each worker starts on a half of the tests, and so makes few of the other's fixtures. The first to
# finish takes over a part of what is left.
ON_TWO_CORES = ("--numprocesses=2", "--dist=worksteal")


def run_on_lowest(pytest_arguments: list[str]) -> int:
    folder = environment.ROOT / "build" / "lowest"
    environment.create(folder)
    lowest = "--resolution=lowest-direct"  # pip cannot choose the lowest versions
    if not environment.install_with_uv(folder, lowest, "--editable", ".[test]"):
        sys.exit("The installation failed, for the reason above.")
    system_packages.provide_for_qt()
    tests = [environment.program("pytest", folder), *ON_TWO_CORES, *pytest_arguments]
    return subprocess.call(tests, cwd=environment.ROOT)


def passes(name: str, *arguments: str) -> bool:
    """Run a command of the environment under a heading, and return whether it passed."""
    print(f"\n== {' '.join([name, *arguments])}", flush=True)
    return subprocess.call([environment.program(name), *arguments], cwd=environment.ROOT) == 0


def check_types() -> subprocess.CompletedProcess[bytes]:
    """Run mypy and return its result, with its output held back so that it garbles no other."""
    command = [environment.program("mypy")]
    return subprocess.run(
        command, cwd=environment.ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )


def main(pytest_arguments: list[str]) -> int:
    # uv compiles no bytecode. Unless Python keeps it, each process compiles every library again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if "--lowest" in pytest_arguments:
        return run_on_lowest([word for word in pytest_arguments if word != "--lowest"])
    environment.install(with_tests=True)
    system_packages.provide_for_qt()
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["lint-imports"],
        ["pytest", *ON_TWO_CORES, *pytest_arguments],
    ]
    with ThreadPoolExecutor(1) as pool:
        types = pool.submit(check_types)  # on the core that is idle until the tests start
        environment.compile_inner_loop()  # once, and not in each of pytest's workers
        failed = [" ".join(check) for check in checks if not passes(*check)]
    print("\n== mypy", flush=True)
    sys.stdout.buffer.write(types.result().stdout)
    if types.result().returncode:
        failed.append("mypy")
    if failed:
        print(f"\nFailed: {'; '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
