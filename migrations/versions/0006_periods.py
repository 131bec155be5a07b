"""The periods of long phases."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "periods",
        sa.Column("project_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("band", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("start_us", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("stop_us", sa.BigInteger(), nullable=False),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("summary", sa.JSON(), nullable=False),
        sa.Column("inputs", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["projects.id"], name=op.f("fk_periods_project_id")),
        sa.PrimaryKeyConstraint("project_id", "band", "start_us", name=op.f("pk_periods")),
    )
    op.create_index("ix_periods_project_id_state_band_start_us", "periods", ["project_id", "state", "band", "start_us"])
