"""The options that name a market's store."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.shared import fail

if TYPE_CHECKING:
    from events.store.database import Location

DataOption = Annotated[Path | None, typer.Option(metavar="DIR", help="A server's directory.")]
DatabaseOption = Annotated[str | None, typer.Option(metavar="URL", help="A PostgreSQL URL.")]
# For the operator's commands, which run with the server's own settings.
OwnDatabaseOption = Annotated[
    str | None, typer.Option(metavar="URL", envvar="WATTBOOK_DATABASE", help="A PostgreSQL URL.")
]


def location_of(data: Path | None, database: str | None) -> "Location":
    from events.store.database import Location

    if bool(data) == bool(database):
        fail("give one of --data and --database")
    try:
        return Location.of_url(database) if database else Location(data)
    except ValueError as error:
        fail(f"--database: {error}")


def own_location_of(data: Path | None, database: str | None) -> "Location":
    if bool(data) == bool(database):
        fail("give one of --data and --database, for which WATTBOOK_DATABASE counts too")
    return location_of(data, database)
