"""The log, the writer's epoch, and key digests, with the triggers that guard the log."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_SQLITE_GUARDS = [
    """
    CREATE TRIGGER log_append BEFORE INSERT ON log BEGIN
        SELECT RAISE(ABORT, 'another writer has taken over the log')
        WHERE NEW.epoch IS NOT (SELECT epoch FROM writer);
        SELECT RAISE(ABORT, 'an append must follow the last entry')
        WHERE NEW.first_seq IS NOT (SELECT coalesce(max(last_seq), 0) + 1 FROM log);
    END
    """,
    """
    CREATE TRIGGER log_no_update BEFORE UPDATE ON log BEGIN
        SELECT RAISE(ABORT, 'entries of the log never change');
    END
    """,
    """
    CREATE TRIGGER log_no_delete BEFORE DELETE ON log BEGIN
        SELECT RAISE(ABORT, 'entries of the log never change');
    END
    """,
]

_POSTGRESQL_GUARDS = [
    # FOR SHARE makes a takeover wait for an append that is under way, so the new writer reads a
    # log that can no longer grow behind it.
    """
    CREATE FUNCTION log_append() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        PERFORM 1 FROM writer WHERE epoch = NEW.epoch FOR SHARE;
        IF NOT FOUND THEN
            RAISE EXCEPTION 'another writer has taken over the log';
        END IF;
        IF NEW.first_seq <> (SELECT coalesce(max(last_seq), 0) + 1 FROM log) THEN
            RAISE EXCEPTION 'an append must follow the last entry';
        END IF;
        RETURN NEW;
    END $$
    """,
    "CREATE TRIGGER log_append BEFORE INSERT ON log FOR EACH ROW EXECUTE FUNCTION log_append()",
    """
    CREATE FUNCTION log_no_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        RAISE EXCEPTION 'entries of the log never change';
    END $$
    """,
    """
    CREATE TRIGGER log_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON log
    FOR EACH STATEMENT EXECUTE FUNCTION log_no_change()
    """,
    # Two appends that race both pass the trigger's check; this refuses the second.
    "CREATE UNIQUE INDEX log_first_seq ON log (first_seq)",
    # Compressing would add to the wait of every commit.
    "ALTER TABLE log ALTER COLUMN entries SET STORAGE EXTERNAL",
]


def upgrade() -> None:
    # SQLite uses a column as the row's own key only if its type is spelled INTEGER.
    seq = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.create_table(
        "log",
        sa.Column("last_seq", seq, primary_key=True, autoincrement=False),
        sa.Column("first_seq", sa.BigInteger(), nullable=False),
        sa.Column("epoch", sa.BigInteger(), nullable=False),
        sa.Column("entries", sa.LargeBinary(), nullable=False),
        sa.CheckConstraint("first_seq <= last_seq", name="log_holds_entries"),
    )
    op.create_table("writer", sa.Column("epoch", sa.BigInteger(), nullable=False))
    op.execute("INSERT INTO writer (epoch) VALUES (0)")
    op.create_table(
        "key_digests",
        sa.Column("digest", sa.LargeBinary(), primary_key=True),
        sa.Column("key_id", sa.Text(), nullable=False),
    )
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    for statement in _SQLITE_GUARDS if on_sqlite else _POSTGRESQL_GUARDS:
        op.execute(statement)
