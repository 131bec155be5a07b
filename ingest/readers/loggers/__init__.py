"""Readers of logger files: readings of channels in time."""
