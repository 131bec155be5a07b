"""Each band's results, and the comparisons with the reference models."""

from collections.abc import Iterator

from dashboards.report.blocks import NO_VALUE, Block, heading, paragraph, table
from monitor.alarms.checks import amount
from monitor.phase_status import PhaseStatus
from monitor.project.folder import Project
from monitor.reference.labels import label


def blocks(project: Project, status: PhaseStatus) -> Iterator[Block]:
    for band, outcome in status.outcomes.items():
        yield heading(f"Band {band}", new_page=True)
        if not outcome.solved:
            yield paragraph(" ".join(outcome.notes))
            continue
        rows = [(label(name), *map(_number, (f.value, f.low, f.high, f.s_m))) for name, f in outcome.figures.items()]
        yield table({"Figure": 5, "Value": -2, "95% from": -2, "to": -2, "At s (m)": -2}, rows)


def _number(value: float | None) -> str:
    return NO_VALUE if value is None else amount(value, "")
