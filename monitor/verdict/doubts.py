"""A reason why something is not known to be inside its limits."""

from dataclasses import dataclass

from monitor import clock

AT_ONCE = clock.EARLIEST
# Between placing a lift and entering its phase the verdict is unknown every working day. That needs no notice.
GRACE_US = 12 * clock.HOUR


@dataclass(frozen=True)
class Doubt:
    kind: str  # stays the same for as long as the doubt lasts, while its text may change
    text: str
    band: str = ""  # empty if it bears on every limit
    tell_from_us: int = AT_ONCE  # when people are told of it; `clock.LATEST` for never

    @property
    def is_lag(self) -> bool:
        """Whether it is that the readings or surveys have changed since the latest phase."""
        return self.kind.startswith("lag ")


def quiet(text: str) -> Doubt:
    """A doubt that needs no notice: it passes by itself, has an alarm of its own, or belongs to setting up."""
    return Doubt(text, text, tell_from_us=clock.LATEST)
