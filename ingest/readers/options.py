"""The values that reading options may take, and how a message names an option."""

from ingest.readers.names import add_note
from ingest.readers.records import ReadOptions
from monitor.errors import InputError
from monitor.tables.stamps import ORDERS
from monitor.validation import suggestion

METRES_PER = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937}
CHOICES = {"kind": ("strain", "survey"), "length_unit": tuple(METRES_PER), "date_order": ORDERS, "decimal": (".", ",")}


def option(name: str) -> str:
    return f"--{name.replace('_', '-')} (in a source, the key `{name}`)"


def check_options(options: ReadOptions, place: str) -> None:
    for name, choices in CHOICES.items():
        if (value := getattr(options, name)) not in (None, *choices):
            raise InputError(place, f"{option(name)} cannot be '{value}'", suggestion(value, choices))
    if options.order is not None and sorted(options.order.upper().replace("D", "")) not in [
        sorted(letters) for letters in ("PNE", "PNEZ", "PNET", "PNEZT", "PZ", "PZT")
    ]:
        remedy = "Give one letter a column, such as PNEZD: point, north, east, Z height, T time, D anything else."
        raise InputError(place, f"{option('order')} cannot be '{options.order}'", remedy)


def metres_per(stated: str | None, options: ReadOptions, notes: list[str]) -> float:
    """The length unit of a file that states `stated`: one of METRES_PER, mm, cm, `feet` of either kind, or nothing."""
    given = options.length_unit
    if stated is None or (stated == "feet" and given in ("ft", "us-ft")):
        unit = given or "m"
        note = (
            "" if given else f"The file states no unit, so metres are assumed. For feet, set {option('length_unit')}."
        )
    elif stated == "feet":
        unit, note = "ft", f"Feet are read as 0.3048 m. For US survey feet, set {option('length_unit')} to us-ft."
    else:
        unit = stated
        note = "" if given in (None, stated) else f"The file's own unit, {stated}, is used in place of {given}."
    if note:
        add_note(notes, note)
    return {**METRES_PER, "cm": 0.01, "mm": 0.001}[unit]
