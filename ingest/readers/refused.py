"""Formats that are recognised but not read, each with what to export instead."""

import re

from monitor.errors import InputError

_POINTS = "Export the coordinates as a CSV point list with a header, or as LandXML."
_TOA5 = "Convert it to TOA5 with CardConvert, or collect it as an ASCII table with a long header."
_LINE = r"(?:\A|[\r\n])"
_REFUSED = (
    (r'\A"?TOB1\b', "Campbell TOB1", _TOA5),
    (r'\A"?TOB2\b', "Campbell TOB2", _TOA5),
    (r'\A"?TOB3\b', "Campbell TOB3", _TOA5),
    (r"(?s)\A(?=<).*<csixml", "Campbell CSIXML", _TOA5),
    (r"\ATDSh", "NI TDMS index", "Use the .tdms file beside it."),
    (rf"{_LINE}CO,(?:Nikon|.*(?i:raw data)|Dist Units|Coord Order)", "Nikon RAW", _POINTS),
    (rf"{_LINE}ST,[^,]*,[^,]*,[^,]*,[^,]*,[\d.]+,[\d.]*,[\d.]+\s(?s:.*){_LINE}(?:SS|F1),", "Nikon RAW", _POINTS),
    (
        rf"\A(?:GTS-\d|TTools)|{_LINE}UNITS +[MF],[DG]|{_LINE}STN +\S+,(?s:.*){_LINE}(?:SD|HD|HV) +[\d-]",
        "Topcon GTS-7",
        _POINTS,
    ),
    (r"\A\x02?_['+]\S*_|_\+\w+ *_ ?[?<xRW][+-]\d{7}", "Topcon GTS", _POINTS),
    (
        rf"{_LINE}(?:-- ?)?(?:JB,NM|MO,AD\d|(?:SP|GPS),PN[^,]*,(?:N |LA)|LS,H[IR]\d"
        r"|(?:OC|BK|SS|TR|BD|BR|FD|FR),OP[^,\r\n]*,(?:N |FP|BP))",
        "Carlson or TDS RW5",
        _POINTS,
    ),
    (rf"{_LINE}For[ _]M5\|", "Trimble or Zeiss M5", _POINTS),
    (rf"{_LINE}For[ _]R[45]\|", "Zeiss R4 or R5", _POINTS),
    (
        rf"{_LINE} *\d{{4}} [^\r\n,;]{{20,40}} (?:[XY] +-?\d+\.\d+ [XY]|(?:[DE]|[SH]D) +\d+\.\d+ Hz) *-?\d",
        "Zeiss REC 500",
        _POINTS,
    ),
    (rf"{_LINE}(?:A,SET\d|(?:[^,\r\n]*,)?E[a-j][, ][0-3]{{4}},[^\r\n]*\d\.\d{{4}})", "Sokkia SET", _POINTS),
    (rf"{_LINE}00[A-Z]{{2}}SC V\d", "Trimble DC", "Export it as JobXML or a CSV point list."),
    (r"\ATrimble (?:General Survey|Survey Controller)", "Trimble job", "Export it as JobXML or a CSV point list."),
    (rf"(?:{_LINE}\d{{1,2}}=[^\r\n]*\r?){{4}}", "Geodimeter job or area", _POINTS),
    (r"\AHEADER\s+VERSION", "Leica IDEX", "Export it as GSI, LandXML or a CSV point list."),
    (r"\A0\s+SECTION\s", "DXF", _POINTS),
    (r"\A%PDF", "PDF", "Ask for the table that it was made from."),
    (r"\A\x1f\ufffd\x08|\ARar!|\A7z\ufffd", "compressed", "Unpack it."),
    (r'\A\[?\s*\{\s*"', "JSON", "Export it as CSV, or from a Campbell logger as TOA5."),
    (r"\A<(?:\?xml|!|\w[^<>]*>\s*<)", "XML or HTML", "Of XML, only LandXML and JobXML are read. Export one, or CSV."),
)


def refuse_known_format(opening: str, name: str) -> None:
    if opening.startswith("PK\x03\x04"):
        return
    for pattern, format_name, remedy in _REFUSED:
        if re.search(pattern, opening):
            raise InputError(name, f"{format_name} files are not read", remedy)
