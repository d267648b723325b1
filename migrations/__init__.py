"""Alembic revisions for the tables that must last: the log, its writer, and key digests.

Projections and snapshots have none. They are rebuilt from the log when their shape changes.
"""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection


class UnknownSchemaError(Exception):
    pass


def upgrade(connection: Connection) -> None:
    """Bring the schema to this release's, inside the caller's transaction."""
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    config.attributes["connection"] = connection
    try:
        command.upgrade(config, "head")
    except CommandError as error:
        raise UnknownSchemaError(
            f"The database was last opened by a newer release ({error})"
        ) from None
