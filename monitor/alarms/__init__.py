"""Judging values against limits, the life of an alarm, and the notices that tell people of it."""
