"""Install what the checks need, and run them all: python packaging/test.py [pytest arguments]"""

import subprocess
import sys

import environment
import system_packages


def main(pytest_arguments: list[str]) -> int:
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
