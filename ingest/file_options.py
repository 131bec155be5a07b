"""The settings that a file is read with: its source's, overruled by those given by hand."""

import hashlib
from collections.abc import Mapping
from typing import Any

from ingest.readers.records import ReadOptions, Station
from monitor.project.folder import Project
from monitor.project.settings import FileOptions, Source


def read_options(
    project: Project, source: Source, asked: Mapping[str, Any], *, settled: bool = True, size: int | None = None
) -> ReadOptions:
    """How a file of this source is read. A preview uses the same, so that it shows what the import will store."""
    options, bands = options_of(source, asked, project), project.settings.bands
    return ReadOptions(
        kind=source.kind,
        **{key: options[key] for key in ("order", "length_unit", "date_order", "decimal", "encoding", "sheet")},
        station=Station(**options["station"]) if options["station"] else None,
        near=tuple((f.easting, f.northing) for band in bands for f in band.on_grid or ()),
        settled=settled,
        size=size,
    )


def options_of(source: Source, asked: Mapping[str, Any], project: Project) -> dict[str, Any]:
    own = source.model_dump(include=set(FileOptions.model_fields))
    return {**own, "timezone": source.timezone or project.settings.timezone, **asked}


def digest_of(options: Mapping[str, Any]) -> str:
    """A digest of the options that are set, so that a new option does not have every file read again."""
    given = {key: sorted(v.items()) if isinstance(v, dict) else v for key, v in options.items() if v is not None}
    return hashlib.sha256(repr(sorted(given.items())).encode()).hexdigest()[:16]
