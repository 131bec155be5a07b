"""Speed, measured beside a baseline in one run. `make bench` runs them all."""
