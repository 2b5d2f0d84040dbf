"""Where the files that ship with the product are."""

from pathlib import Path


def resource(*parts: str) -> Path:
    """Return the path of a file of `resources/`, which a wheel carries as `bundled/`."""
    package = Path(__file__).parent
    installed = package / "bundled"
    return (installed if installed.is_dir() else package.parent / "resources").joinpath(*parts)


def manual_folder() -> Path:
    """Return the folder of the manual: `docs/`, which a wheel carries as `bundled/manual/`."""
    installed = resource("manual")
    return installed if installed.is_dir() else Path(__file__).parent.parent / "docs"


def example_actuals() -> Path:
    """Return the path of the made-up actuals of the example's first month."""
    return resource("example", "actuals-2027-01.toml")


def example_scenarios() -> Path:
    """Return the path of the file that lists the example's further scenarios."""
    return resource("example", "scenarios.toml")


def example_mine() -> Path:
    """Return the path of the made-up example's mine.toml."""
    return resource("example", "mine.toml")
