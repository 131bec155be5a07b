"""Charts as plain functions, shared by the pages and the report."""
