"""The `haulback` command. Messages go to standard error, and no failure shows a traceback."""

import os
import sys
from collections.abc import Sequence

from workbench.cli.arguments import parse
from workbench.cli.messages import say
from workbench.errors import CancelledError, HaulbackError, InputError, NoPlanError

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    command, options = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        return command(**options)
    except (InputError, OSError) as error:
        say(str(error) if isinstance(error, InputError) else f"error: {error}")
        return BAD_INPUT
    except (KeyboardInterrupt, CancelledError):
        say("Stopped.")
        return INTERRUPTED
    except HaulbackError as error:
        say(f"error: {error}")
        return NO_PLAN if isinstance(error, NoPlanError) else FAILED
    except Exception as error:
        if os.environ.get("HAULBACK_DEBUG"):
            raise
        say(f"error: Haulback failed through a fault of its own ({type(error).__name__}: {error}).")
        say("Set HAULBACK_DEBUG=1 and run it again to get the details for a report.")
        return FAILED
