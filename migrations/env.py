"""Alembic runs this file. `migrations.upgrade` supplies the connection."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"], version_table="wattbook_version"
)
with context.begin_transaction():
    context.run_migrations()
