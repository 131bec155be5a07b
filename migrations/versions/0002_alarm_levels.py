"""Each line of an alarm's history gets the level that it left the alarm at, and whether it reopened the alarm."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_LEVEL_AFTER = {  # the wording of format 0001
    "raised as warning": "warning",
    "raised as alarm": "alarm",
    "reopened as warning": "warning",
    "reopened as alarm": "alarm",
    "escalated": "alarm",
    "eased to warning": "warning",
    "cleared": "ok",
}


def upgrade() -> None:
    op.add_column("alarm_history", sa.Column("level", sa.Text(), nullable=True))
    op.add_column("alarm_history", sa.Column("reopened", sa.Boolean(), nullable=False, server_default=sa.false()))
    history = sa.table("alarm_history", sa.column("what"), sa.column("level"), sa.column("reopened", sa.Boolean()))
    for what, level in _LEVEL_AFTER.items():
        op.execute(
            history.update().where(history.c.what == what).values(level=level, reopened=what.startswith("reopened"))
        )
