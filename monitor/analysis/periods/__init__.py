"""Results through time: a long phase, period by period. Start at `updating.py`.

Every period is estimated from the same earlier phase, its anchor, and not from the period before. So a new period
costs the same however many there are, a late file redoes only its own days, and the newest can be estimated first.
"""
