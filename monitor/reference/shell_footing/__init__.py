"""A shallow cylindrical shell footing on Winkler soil (Swedish Geotechnical Institute)."""

from monitor.reference.model import Model
from monitor.reference.shell_footing.case import EXAMPLE, Footing
from monitor.reference.shell_footing.results import PLACES, predict, solve

MODEL = Model("Shell footing", Footing, EXAMPLE, solve, PLACES, predict)
