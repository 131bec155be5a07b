"""The conical tank page."""

from dashboards.figures.conical_tank import plots
from dashboards.models.saved_cases import model_page

model_page("conical-tank", plots)
