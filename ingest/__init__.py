"""Field files in: readers, the import pipeline and the scheduler. Internal: the public API is `soilshell`."""
