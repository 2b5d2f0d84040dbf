"""Install Haulback if need be, and start it: python packaging/start.py [arguments of haulback]"""

import os
import subprocess
import sys

import environment
import system_packages


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def main(arguments: list[str]) -> int:
    environment.prepare(with_tests=False)
    system_packages.provide_for_qt()
    if not arguments and not has_display():
        print("There is no display, so the example is planned without the window.", flush=True)
        results = environment.ROOT / "example-plan"
        arguments = ["plan", "--out", str(results), "--project", str(results / "example.haulback")]
    return subprocess.call([environment.program("haulback"), *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
