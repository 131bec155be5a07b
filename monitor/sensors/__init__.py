"""From stored readings to strain and movement: calibration, quality, and events in a sensor's life."""
