"""The grammar of the command line."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from multiprocessing import freeze_support
from pathlib import Path
from typing import Any

from workbench import __version__
from workbench.bundle import example_mine
from workbench.cli import commands, month_end
from workbench.cli.sweep import sweep
from workbench.cli.window import open_window

MOST_PROCESSES = 60  # Windows cannot wait on many more at once
TYPO_LIKENESS = 0.7  # a word this like a command, from 0 to 1, is taken for a slip
_SOURCE = "a mine.toml or a .haulback project"


def parse(arguments: Sequence[str]) -> tuple[Callable[..., int], dict[str, Any]]:
    """Return the function to run and its keyword arguments. A word that is no command is a file."""
    freeze_support()  # a frozen build starts its workers through this command, and they stay here
    parsers = _command_parsers()
    first = arguments[0] if arguments else ""
    if first in parsers:
        options = vars(parsers[first].parse_args(arguments[1:]))
    else:
        window = _window_parser(parsers)
        close = get_close_matches(first, parsers, 1, TYPO_LIKENESS)
        if close and first.isalpha() and not Path(first).exists():
            window.error(f"'{first}' is not a command or a file. Did you mean '{close[0]}'?")
        options = vars(window.parse_args(arguments))
    return options.pop("run"), options


def _command_parsers() -> dict[str, ArgumentParser]:
    parsers = {}

    def add(name: str, run: Callable[..., int], description: str) -> ArgumentParser:
        parsers[name] = ArgumentParser(f"haulback {name}", description=description)
        parsers[name].set_defaults(run=run)
        return parsers[name]

    example = add("example", commands.example, "Write the made-up example, as a template.")
    example.add_argument("folder", type=Path, metavar="DIR", help="the folder to write it to")

    check = add("check", commands.check, "Say how the input is understood, and what is amiss.")
    check.add_argument("source", type=Path, metavar="SOURCE", help=_SOURCE)
    every = "list every warning, in place of one line for each kind"
    check.add_argument("--all", dest="every", action="store_true", help=every)

    plan = add("plan", commands.plan, "Model, schedule, plan the waste and export.")
    plan.add_argument("--project", type=Path, metavar="FILE", help="also save a project")
    effort = "0 (the first plan) to 6, in place of plan.effort; Ctrl+C keeps the best plan so far"
    plan.add_argument("--effort", type=int, choices=range(7), metavar="N", help=effort)

    export = add("export", commands.export, "Export a project's plan without solving.")
    export.add_argument("project", type=Path, metavar="FILE.haulback", help="a saved project")

    for parser in (plan, export):
        _add_out(parser, "for the results")
        report = "also write the printable report, the DXF lines and the planning block model"
        parser.add_argument("--report", action="store_true", help=report)
        months = (
            "write the report with these months in detail, as in 13:24 or 2028-01:2028-12; "
            "--report alone takes the twelve after the accepted ones"
        )
        parser.add_argument("--months", metavar="FIRST:LAST", help=months)
    close = add("close", month_end.close, "Record a month's actuals, and repair the plan.")
    update = add("update", month_end.update, "Give a project newer data, and keep its months.")
    _describe_month_end(close, update)
    _describe_sweep(add("sweep", sweep, "Plan once for each of several values of one setting."))

    grids = add("grids", commands.grids, "Export the ground, the seams and the pit as grids.")
    _add_out(grids, "for the grids")
    kinds = "Surfer text (.grd), the default, or ESRI ASCII (.asc)"
    grids.add_argument(
        "--format", dest="kind", choices=("surfer", "esri"), default="surfer", help=kinds
    )

    for name in ("plan", "sweep", "grids"):
        _add_source(parsers[name])
    for name in ("plan", "export", "close", "update", "sweep", "grids"):
        scenario = "one of a project's, in place of its current one"
        parsers[name].add_argument("--scenario", metavar="NAME", help=scenario)
    return parsers


def _add_source(parser: ArgumentParser) -> None:
    text = f"{_SOURCE}; without one, the made-up example"
    parser.add_argument(
        "source", type=Path, metavar="SOURCE", nargs="?", default=example_mine(), help=text
    )


def _add_out(parser: ArgumentParser, purpose: str) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", required=True, help=purpose)


def _describe_month_end(close: ArgumentParser, update: ArgumentParser) -> None:
    for parser in (close, update):
        parser.add_argument("source", type=Path, metavar="FILE.haulback", help="a saved project")
        elsewhere = "save the project here, and leave the first as it is"
        parser.add_argument("--project", type=Path, metavar="FILE", help=elsewhere)
    close.add_argument("actuals", type=Path, metavar="ACTUALS.toml", help="what really happened")
    correct = "replace the actuals of a closed month, and record this reason"
    close.add_argument("--correct", metavar="REASON", help=correct)
    mine = "the new data and settings; without it, the project's own files are read again"
    update.add_argument("mine", type=Path, metavar="mine.toml", nargs="?", help=mine)
    repair = "also repair the accepted months that no longer hold"
    update.add_argument("--repair", action="store_true", help=repair)


def _describe_sweep(parser: ArgumentParser) -> None:
    add = parser.add_argument
    settings = (
        "azimuth, stockpile, pile, plant, ep, lead, areas, risk, or a quality limit such as ash.max"
    )
    add("--over", metavar="SETTING", required=True, help=settings)
    add("--values", required=True, help="FIRST:LAST:STEP as in 0:330:30, or a list as in 34,35.5")
    _add_out(parser, "for sweep.csv and sweep.svg")
    add("--project", type=Path, metavar="FILE", help="also save the points, as scenarios")
    workers = "processes; without it, one for each core, up to 8"
    add("--workers", type=int, choices=range(1, MOST_PROCESSES + 1), metavar="N", help=workers)


def _window_parser(others: dict[str, ArgumentParser]) -> ArgumentParser:
    listing = "\n".join(f"  {name:9}{other.description}" for name, other in others.items())
    parser = ArgumentParser(
        "haulback",
        usage="haulback [SOURCE] [--screenshot FILE.png]\n       haulback COMMAND ...",
        description="Plan an open-pit haulback coal mine. Without a command, opens the window.",
        epilog=f"commands (each has its own --help):\n{listing}\n\n"
        "exit codes: 0 done, 2 bad input, 3 no plan meets the rules",
        formatter_class=RawDescriptionHelpFormatter,
    )
    _add_source(parser)
    screenshot = "wait for a plan, save a picture, quit"
    parser.add_argument("--screenshot", type=Path, metavar="FILE.png", help=screenshot)
    parser.add_argument("--version", action="version", version=f"haulback {__version__}")
    parser.set_defaults(run=open_window)
    return parser
