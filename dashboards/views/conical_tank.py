"""The conical tank page."""

from dashboards.figures.conical_tank import plots
from dashboards.reference_page import reference_page

reference_page("conical-tank", plots)
