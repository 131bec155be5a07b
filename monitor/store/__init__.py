"""The tables and every query. No SQL is written anywhere else."""
