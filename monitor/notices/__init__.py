"""Telling people of alarms and of the verdict."""
