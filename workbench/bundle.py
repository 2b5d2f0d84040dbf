"""Where the files that ship with the product are."""

from pathlib import Path


def resource(*parts: str) -> Path:
    """A file of `resources/`, which a wheel carries inside the package as `bundled/`."""
    package = Path(__file__).parent
    installed = package / "bundled"
    return (installed if installed.is_dir() else package.parent / "resources").joinpath(*parts)


def example_mine() -> Path:
    """The made-up example's mine.toml."""
    return resource("example", "mine.toml")
