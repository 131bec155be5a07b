"""Field files to tidy records, the format chosen by content. Each format's module is imported only when it is met."""

import re
from importlib import import_module
from pathlib import Path

from ingest.readers.loggers.fault_codes import with_fault_note
from ingest.readers.options import check_options
from ingest.readers.records import Bookmark, LoggerFile, ReadOptions, SurveyFile
from ingest.readers.refused import refuse_known_format
from monitor.errors import InputError
from monitor.tables.text import TextFile

# How a file opens, and the module whose `read(file, options)` takes it. Any other file is tried as a table.
FORMATS = (
    (r"\ATDSm", "loggers.tdms"),
    (r"\A\"?HBM_CATMAN_DATAFILE", "loggers.catman"),
    (r"\A\"?LabVIEW Measurement", "loggers.lvm"),
    (r"(?s)\A(?=<).*<(?:\w+:)?LandXML\b", "surveys.landxml"),
    (r"(?s)\A(?=<).*<(?:\w+:)?JOBFile\b", "surveys.jobxml"),
    (r"(?:\A|[\r\n\x02])00[A-Z]{2}SDR[23]", "surveys.sdr"),
    (r"(?:\A|[\r\n])\*?[14]1[\d.]{4}[+-]\S{8}(?:\S{8})? +\d\d[\d.]{4}[+-]", "surveys.gsi"),
)
_DEFAULTS = ReadOptions()


def read_file(
    path: Path | str, options: ReadOptions = _DEFAULTS, bookmark: Bookmark | None = None
) -> LoggerFile | SurveyFile:
    """What a file holds. With the bookmark of an earlier read, it gives only what was appended since, where it can.

    Raises ReadAgain if that cannot be done this time.
    """
    file = TextFile(Path(path), options.encoding, size=options.size)
    check_options(options, file.name)
    opening = file.opening()
    module = next((module for pattern, module in FORMATS if re.search(pattern, opening)), None)
    found: LoggerFile | SurveyFile
    if module is None:
        refuse_known_format(opening, file.name)
        found = import_module(f"{__name__}.any_table").read(file, options, bookmark)
    elif module.startswith("loggers."):
        found = import_module(f"{__name__}.{module}").read(file, options, bookmark)
    else:
        found = import_module(f"{__name__}.{module}").read(file, options)
    kind = "strain" if isinstance(found, LoggerFile) else "survey"
    if options.kind not in (None, kind):
        cause = f"this is a {kind} file ({found.format}), but the kind is set to {options.kind}"
        raise InputError(file.name, cause, "Correct --kind, or the source's `kind` or `files`.")
    return with_fault_note(found) if isinstance(found, LoggerFile) else found
