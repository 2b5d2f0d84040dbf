"""How a text table is written, for the files that do not show it themselves."""

from typing import Annotated, ClassVar, Literal, Protocol

from pydantic import AfterValidator, Field


def _known_code_page(name: str | None) -> str | None:
    try:
        b"hole".decode(name or "ascii", errors="replace")
    except (LookupError, ValueError):
        raise ValueError(f"'{name}' is not a code page such as cp1250 or cp1251") from None
    return name


DecimalMark = Annotated[Literal[".", ","] | None, Field(title="Decimal mark")]
CodePage = Annotated[
    str | None,
    AfterValidator(_known_code_page),
    Field(title="Code page of files that are not Unicode"),
]


class Notation(Protocol):
    """Any section that names a table."""

    KEYS_GO: ClassVar[str]  # where the planner writes these two keys, for a remedy

    @property
    def decimal_mark(self) -> str | None: ...

    @property
    def encoding(self) -> str | None: ...
