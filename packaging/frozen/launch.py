"""Where the bundle's programs start, and the workers of a sweep too."""

import os
import sys
from pathlib import Path

from workbench.cli import main

if __name__ == "__main__":
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # a windowed program on Windows has neither
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    sys.exit(main())
