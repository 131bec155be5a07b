"""Names of channels made distinct, and notes that are given once."""

from collections.abc import Sequence

from monitor.words import listed


def distinct(names: Sequence[str], notes: list[str]) -> tuple[str, ...]:
    """The names, with a count after any that is repeated, so that two columns never become one channel."""
    taken, renamed = set(names), []
    counts: dict[str, int] = {}
    result = []
    for name in names:
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > 1:
            while f"{name} #{counts[name]}" in taken:
                counts[name] += 1
            name = f"{name} #{counts[name]}"
            renamed.append(name)
        result.append(str(name))
    if renamed:
        add_note(notes, f"Repeated channel names were numbered: {listed(renamed)}.")
    return tuple(result)


def add_note(notes: list[str], note: str) -> None:
    if note not in notes:
        notes.append(note)
