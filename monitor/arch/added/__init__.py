"""What a temporary load on the fill adds to a band: loaded minus unloaded. Start at `estimate.py`.

`influence.py` solves the buried band under a unit load at each point of the surface, for many soils. `vehicles.py`
lists what may be standing there, and `weighing.py` finds how well each soil and vehicle explains the readings.
`departures.py` allows for the truth being none of them, and `summary.py` makes the curves.
"""
