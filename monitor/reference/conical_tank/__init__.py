"""A conical tank, pure or with a cylinder on top, by membrane theory."""

from monitor.reference.conical_tank.case import EXAMPLE, Tank
from monitor.reference.conical_tank.results import PLACES, predict, solve
from monitor.reference.model import Model

MODEL = Model("Conical tank", Tank, EXAMPLE, solve, PLACES, predict)
