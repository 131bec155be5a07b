"""The shell footing page."""

from dashboards.figures.shell_footing import plots
from dashboards.models.saved_cases import model_page

model_page("shell-footing", plots)
