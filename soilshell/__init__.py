"""soilshell."""
