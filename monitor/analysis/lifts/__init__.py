"""The lifts that the data show but the phases do not hold. Start at `offers.py`."""
