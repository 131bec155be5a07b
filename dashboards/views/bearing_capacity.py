"""The bearing capacity page."""

from dashboards.figures.bearing_capacity import plots
from dashboards.reference_page import reference_page

reference_page("bearing-capacity", plots)
