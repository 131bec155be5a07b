"""Alembic scripts, run when a project is opened."""
