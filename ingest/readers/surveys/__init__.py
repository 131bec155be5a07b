"""Readers of survey files: the coordinates of named points."""
