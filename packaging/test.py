"""Install what the checks need, and run them all: python packaging/test.py [pytest arguments]

With --lowest, run the tests alone, on the lowest versions that pyproject.toml allows.
"""

import subprocess
import sys

import environment
import system_packages


def run_on_lowest(pytest_arguments: list[str]) -> int:
    folder = environment.ROOT / "build" / "lowest"
    python = environment.program("python", folder)
    environment.create(folder)
    environment.pip(folder, "install", "uv")  # pip cannot choose the lowest versions
    install = [environment.program("uv", folder), "pip", "install", "--python", python]
    lowest = ["--resolution=lowest-direct", "--system-certs"]
    environment.run(*install, *lowest, "--editable", ".[test]")
    system_packages.provide_for_qt()
    tests = [environment.program("pytest", folder), "--numprocesses=2", *pytest_arguments]
    return subprocess.call(tests, cwd=environment.ROOT)


def main(pytest_arguments: list[str]) -> int:
    if "--lowest" in pytest_arguments:
        return run_on_lowest([word for word in pytest_arguments if word != "--lowest"])
    environment.prepare(with_tests=True)
    system_packages.provide_for_qt()
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["lint-imports"],
        ["pytest", "--numprocesses=2", *pytest_arguments],
    ]
    failed = []
    for name, *arguments in checks:
        title = " ".join([name, *arguments])
        print(f"\n== {title}", flush=True)
        if subprocess.call([environment.program(name), *arguments], cwd=environment.ROOT):
            failed.append(title)
    if failed:
        print(f"\nFailed: {'; '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
