"""Surveyed points with a height alone, and an index that finds a file's imports among many."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    with op.batch_alter_table("survey_points") as table:
        table.alter_column("easting", existing_type=sa.Double(), nullable=True)
        table.alter_column("northing", existing_type=sa.Double(), nullable=True)
    op.create_index(op.f("ix_imports_project_id_source_file_id"), "imports", ["project_id", "source", "file", "id"])
