"""Which sensors the estimate left out at which time."""

from collections.abc import Sequence

import numpy as np

from monitor.analysis.stored import Outcome
from monitor.arrays import Bools, Ints
from monitor.project.folder import Project


class SuspectHistory:
    """The finding of a phase, or of a period, holds from the end of the one before it."""

    def __init__(self, project: Project, outcomes: Sequence[Outcome]) -> None:
        known = [outcome for outcome in outcomes if outcome.solved or outcome.suspects]
        self._stops = [(outcome.period or project.window(project.phase(outcome.phase)))[1] for outcome in known[:-1]]
        self._named = [{suspect.sensor for suspect in outcome.suspects} for outcome in known] or [set()]

    def at(self, time_us: Ints, names: Sequence[str]) -> Bools:
        """Whether each sensor was suspect at each time, as times by sensors."""
        table = np.array([[name in named for name in names] for named in self._named], bool)
        return table[np.searchsorted(self._stops, time_us, "right")]
