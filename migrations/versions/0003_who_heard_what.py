"""Who has heard of which alarm, where a notice has reached, the settings as last seen, and what arrived last."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("notices", sa.Column("url_env", sa.Text(), nullable=False, server_default=""))
    op.add_column("notices", sa.Column("about", sa.JSON(), nullable=False, server_default="[]"))
    op.add_column("notices", sa.Column("reached", sa.JSON(), nullable=False, server_default="[]"))
    op.add_column("workers", sa.Column("unreachable", sa.JSON(), nullable=False, server_default="{}"))
    op.create_table(
        "heard",
        sa.Column("project_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("recipient", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("topic", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("url_env", sa.Text(), nullable=False),
        sa.Column("alarm_id", sa.Integer(), nullable=False),
        sa.Column("level", sa.Text(), nullable=False),
        sa.Column("told_us", sa.BigInteger(), nullable=False),
        sa.Column("returns", sa.Integer(), nullable=False),
        sa.Column("hold_us", sa.BigInteger(), nullable=False),
        sa.Column("peak", sa.Double(), nullable=True),
        sa.Column("cleared_us", sa.BigInteger(), nullable=True),
        sa.Column("due_us", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["project_id"], ["projects.id"], name=op.f("fk_heard_project_id")),
        sa.PrimaryKeyConstraint("project_id", "recipient", "topic", name=op.f("pk_heard")),
    )
    op.create_table(
        "settings_seen",
        sa.Column("project_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["projects.id"], name=op.f("fk_settings_seen_project_id")),
        sa.PrimaryKeyConstraint("project_id", "name", name=op.f("pk_settings_seen")),
    )
    op.create_table(
        "arrivals",
        sa.Column("project_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("source", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("channel", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("late", sa.Boolean(), autoincrement=False, nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("imported_us", sa.BigInteger(), nullable=False),
        sa.Column("record_us", sa.BigInteger(), nullable=False),
        sa.Column("highest_us", sa.BigInteger(), nullable=False),
        sa.Column("contradicted", sa.Boolean(), nullable=False),
        sa.Column("unread_lines", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["projects.id"], name=op.f("fk_arrivals_project_id")),
        sa.PrimaryKeyConstraint("project_id", "source", "channel", "late", name=op.f("pk_arrivals")),
    )
