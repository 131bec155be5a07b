"""The bearing capacity page."""

from dashboards.figures.bearing_capacity import plots
from dashboards.models.saved_cases import model_page

model_page("bearing-capacity", plots)
