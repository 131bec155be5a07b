"""Column headings, compared without regard to case, spaces, accents or a unit in brackets."""

import re
import unicodedata

_UNIT = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]")
_TIME = re.compile(
    r"(?:(?:local|utc|gmt|reading|sample|measurement|survey|record|log|scan|obs|observation|elapsed|relative|rel|unix|excel)"
    r"?(?:date(?:and)?time(?:stamp)?|time(?:and)?date|timestamp|tmstamp|date|time)|data(?:i?czas|i?godzina)?|czas|godzina"
    r"|datum(?:uhr)?(?:zeit)?|uhrzeit|zeit(?:stempel)?|fecha(?:y?hora)?|hora|dateheure|heure|temps|elapsed|seconds|ts|t)"
    r"(?:pomiaru|local|iso|(?:utc|gmt)\d*|ces?t|s|sec|seconds|ms|min|h)?|(?:time|zeit)(?:\d+|since).*"
)


def key(heading: str) -> str:
    """The letters and digits of a heading, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading.casefold().replace("ł", "l"))))


def split_unit(heading: str) -> tuple[str, str]:
    """`Strain (µm/m)` as its name and its unit. The index in `Strain(1,2)` is no unit."""
    found = _UNIT.fullmatch(heading) if len(heading) < 200 else None
    if found is None or re.fullmatch(r"[\d, ]*", found[2]):
        return heading, ""
    return found[1], found[2].strip()


def names_time(heading: str) -> bool:
    return bool(_TIME.fullmatch(key(split_unit(heading)[0])))
