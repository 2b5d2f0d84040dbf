"""Install Haulback if need be, and start it: python packaging/start.py [arguments of haulback]"""

import os
import signal
import subprocess
import sys

import environment
import system_packages


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def run_to_its_end(command: list[str]) -> int:
    """Run a command and return its exit code, leaving Ctrl+C for the command to answer.

    The terminal sends it to both. Were it raised here, `subprocess` would kill a Haulback that is
    saving its best plan so far. It is not set to SIG_IGN, which the command would inherit.
    """
    usual = signal.signal(signal.SIGINT, lambda number, frame: None)
    try:
        code = subprocess.call(command)
    finally:
        signal.signal(signal.SIGINT, usual)
    return 128 - code if code < 0 else code  # as a shell gives the signal that ended it


def main(arguments: list[str]) -> int:
    environment.prepare()
    system_packages.provide_for_qt()
    if not arguments and not has_display():
        print("There is no display, so the example is planned without the window.", flush=True)
        results = environment.ROOT / "example-plan"
        arguments = ["plan", "--out", str(results), "--project", str(results / "example.haulback")]
    return run_to_its_end([environment.program("haulback"), *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
