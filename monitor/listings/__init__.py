"""What is stored, as DataFrames for the commands, the Python API, the pages and the report."""
