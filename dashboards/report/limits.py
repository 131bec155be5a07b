"""The tables of the limits and their use."""

from collections.abc import Callable, Iterator, Sequence

from dashboards.report.blocks import NO_VALUE, Block, Cell, gauge, heading, note, state, table
from monitor import clock
from monitor.project.folder import Project
from monitor.verdict.uses import LimitUse
from monitor.words import ends_in_words

IsOld = Callable[[LimitUse], bool]


def blocks(
    project: Project, uses: Sequence[LimitUse], peaks: Sequence[LimitUse], is_old: IsOld | None = None
) -> Iterator[Block]:
    """With `is_old` they are one phase's, and otherwise the worst of a longer time, each named with its source."""
    own = [use for use in uses if use.check.limited or (use.value is not None and use.check.name != "suspect_sensors")]
    own.sort(key=lambda use: use.state in ("ok", "no limit") and not use.may_cross)  # doubts before what is sound
    if own:
        yield heading("Limits and their use" if is_old else "The worst estimates and their limits")
        yield _table("95% range", own, [_range(use) for use in own], is_old)
    if peaks:
        yield heading("The worst single reading or survey", 2 if own else 1)
        times = [clock.minute(use.newest_us, project.zone) if use.newest_us else NO_VALUE for use in peaks]
        yield _table("When", peaks, times, is_old)
    if any(use.use is not None for use in (*own, *peaks)):
        yield note(
            "Use is the value as a share of its alarm level, or of its warning level if that is the only one. "
            "The tick marks the warning level."
        )
    for meaning in (
        dict.fromkeys(filter(None, (band.arch.terms.crown for band in project.settings.bands))) if own else ()
    ):
        yield note(meaning)


def _table(title: str, uses: Sequence[LimitUse], details: Sequence[str], is_old: IsOld | None) -> Block:
    columns = {"Quantity": 30, "State": 12.5, "Value": -12, title: -18, "Warning": -10, "Alarm": -8, "Use": -16}
    rows = []
    for use, detail in zip(uses, details, strict=True):
        level, words = _state(use, is_old)
        limits = [NO_VALUE if limit is None else f"{limit:g}" for limit in (use.check.warning, use.check.alarm)]
        name = _name(use, with_source=not is_old)
        rows.append((name, state(level, words), use.value_in_words, detail, *limits, _bar(use, level)))
    return table(columns, rows)


def _name(use: LimitUse, *, with_source: bool) -> str:
    """The limit's title with the place or the gauge. A survey's time has a column of its own."""
    where = use.where.removeprefix("reading ") if use.where.startswith("reading at") else ""
    if use.where.startswith("estimate for "):
        source, _, place = use.where.removeprefix("estimate for ").partition(", s = ")
        where = ", ".join(
            filter(None, [source if with_source else "", place and f"s = {place}".replace(" ", "\u00a0")])
        )
    return f"{use.check.title} ({where})" if where else use.check.title


def _state(use: LimitUse, is_old: IsOld | None) -> tuple[str, str]:
    """The level that gives the colour, and the words."""
    if use.may_cross:
        return "unknown", "unsure"
    return ("old", "ok, but old") if use.state == "ok" and is_old and is_old(use) else (use.state, use.state)


def _range(use: LimitUse) -> str:
    return NO_VALUE if use.low is None or use.high is None else ends_in_words(use.low, use.high)


def _bar(use: LimitUse, level: str) -> Cell:
    check = use.check
    mark = check.warning / check.alarm if check.warning and check.alarm else None
    return NO_VALUE if use.use is None else gauge(use.use, use.use_in_words, level, mark)
