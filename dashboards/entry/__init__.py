"""The forms through which people enter files, phases and events."""
