"""Checks of the set-up: whether the settings make sense, and agree with what the instruments show."""
