"""Alembic revisions for the tables that must last: the log, its writer, keys and people.

Projections and snapshots have none. They are rebuilt from the log when their shape changes.
"""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.util import CommandError
from sqlalchemy import Connection

VERSION_TABLE = "wattbook_version"


class UnknownSchemaError(Exception):
    pass


def revision_of(connection: Connection) -> str | None:
    context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
    return context.get_current_revision()


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Bring the schema to this release's, inside the caller's transaction."""
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    config.attributes["connection"] = connection
    try:
        command.upgrade(config, revision)
    except CommandError as error:
        raise UnknownSchemaError(
            f"The database was last opened by a newer release ({error})"
        ) from None
