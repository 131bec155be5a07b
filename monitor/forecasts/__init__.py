"""Forecasts of the lifts to come: making and keeping them, the chance of each limit, and how they did."""
