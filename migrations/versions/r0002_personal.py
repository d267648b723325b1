"""Personal details, which must be erasable and so stay out of the log."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "personal_details",
        sa.Column("digest", sa.Text(), primary_key=True),
        sa.Column("member", sa.Text(), nullable=False, index=True),
        sa.Column("details", sa.LargeBinary(), nullable=False),
    )
