"""The shell footing page."""

from dashboards.figures.shell_footing import plots
from dashboards.reference_page import reference_page

reference_page("shell-footing", plots)
