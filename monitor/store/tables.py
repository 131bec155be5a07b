"""The schema. A change here needs a migration, and a test holds the two equal.

Every row belongs to one project through `project_id` or `channel_id`. Other ids count from 1 in each project, so a
project can move between databases and keep the numbers that people know its imports and alarms by.
Columns that end in `_us` are microseconds since 1970 in UTC.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import JSON, BigInteger, Boolean, Double, Integer, LargeBinary, Text

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def _columns(nullable: bool = False, **types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name, kind in types.items()]


def _key(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, primary_key=True, autoincrement=False) for name, kind in types.items()]


def _of_project(name: str, *parts: Any) -> sa.Table:
    owner = sa.Column("project_id", Integer, sa.ForeignKey("projects.id"), primary_key=True, autoincrement=False)
    return sa.Table(name, metadata, owner, *parts)


projects = sa.Table(
    "projects",
    metadata,
    sa.Column("id", Integer, primary_key=True),
    sa.Column("key", Text, nullable=False, unique=True),
    # `version` counts changes to what a page shows; `analysed` names the settings that the results come from.
    *_columns(folder=Text, created_us=BigInteger, version=BigInteger, analysed=Text),
)
channels = sa.Table(
    "channels",
    metadata,
    sa.Column("id", Integer, primary_key=True),
    sa.Column("project_id", Integer, sa.ForeignKey("projects.id"), nullable=False),
    *_columns(source=Text, name=Text, unit=Text),
    *_columns(True, first_us=BigInteger, last_us=BigInteger),
    sa.UniqueConstraint("project_id", "source", "name"),
)

# These grow with the data. They have no foreign keys, which would double the time of an import.
readings = sa.Table(
    "readings",
    metadata,
    *_key(channel_id=Integer, time_us=BigInteger),
    *_columns(value=Double, import_id=Integer),
    sqlite_with_rowid=False,
)
summaries = sa.Table(
    "summaries",
    metadata,
    *_key(channel_id=Integer, span_s=Integer, time_us=BigInteger),
    *_columns(count=Integer, low=Double, median=Double, high=Double),
    sqlite_with_rowid=False,
)
# Readings that are kept but not used: another value came first, or their import was withdrawn.
set_aside = sa.Table(
    "set_aside",
    metadata,
    *_columns(channel_id=Integer, time_us=BigInteger, value=Double, import_id=Integer, withdrawn=Boolean),
    sa.Index(None, "channel_id", "time_us"),
)
# Runs of readings that a later import brought again. They pass to it if the first import is withdrawn.
repeats = sa.Table(
    "repeats",
    metadata,
    *_columns(channel_id=Integer, import_id=Integer, first_us=BigInteger, last_us=BigInteger),
    sa.Index(None, "channel_id", "import_id"),
)

imports = _of_project(
    "imports",
    *_key(id=Integer),
    *_columns(source=Text, kind=Text, file=Text, format=Text, state=Text, imported_us=BigInteger, who=Text),
    *_columns(sha256=Text, first_byte=BigInteger, end_byte=BigInteger, read_as=Text),
    *_columns(new=BigInteger, repeated=BigInteger, conflicting=BigInteger, refused=BigInteger, message=Text),
    # `heard_us` is the newest reading's time, but never after the import, so that a wrong clock hides no silence.
    *_columns(True, first_us=BigInteger, last_us=BigInteger, heard_us=BigInteger),
    sa.Index(None, "project_id", "source", "heard_us"),
    sa.Index(None, "project_id", "sha256"),
    sa.Index(None, "project_id", "source", "file", "id"),
)
bad_lines = _of_project("bad_lines", *_key(import_id=Integer, number=BigInteger), *_columns(text=Text, cause=Text))
files = _of_project("files", *_key(source=Text, file=Text), *_columns(mark=JSON))
# The record that arrived last for each channel. `monitor.store.arrivals.Arrival` explains the columns.
arrivals = _of_project(
    "arrivals",
    *_key(source=Text, channel=Text, late=Boolean),
    *_columns(file=Text, imported_us=BigInteger, record_us=BigInteger, highest_us=BigInteger),
    *_columns(contradicted=Boolean, unread_lines=Integer),
)
survey_points = _of_project(
    "survey_points",
    *_key(time_us=BigInteger, point=Text, import_id=Integer),
    *_columns(True, easting=Double, northing=Double),  # levelling gives neither
    *_columns(shots=Integer),
    *_columns(True, height=Double, spread_mm=Double),
)
events = _of_project(
    "events",
    *_key(id=Integer),
    *_columns(kind=Text, subject=Text, time_us=BigInteger, details=JSON, who=Text, why=Text, cancelled=Boolean),
)
journal = _of_project("journal", *_key(id=Integer), *_columns(time_us=BigInteger, who=Text, what=Text, why=Text))
# The phases as last seen, so that an edit of phases.csv can be told from a form's and logged.
phases = _of_project("phases", *_key(name=Text), *_columns(wording=Text, form_editor=Text))
# What was last seen of the settings and of the verdict, so that a change can be logged and told.
settings_seen = _of_project("settings_seen", *_key(name=Text), *_columns(content=JSON))
# Each forecast as it was made. `monitor.forecasts.kept.Forecast` explains the columns.
forecasts = _of_project(
    "forecasts",
    *_key(id=Integer),
    *_columns(made_us=BigInteger, version=Text, band=Text, follows=Text, afterwards=Boolean, settings=Text),
    *_columns(start=JSON, lifts=JSON),
    sa.Index(None, "project_id", "band", "follows"),
)

# Derived from all of the above, and redone when an input changes.
changes = _of_project("changes", *_key(id=Integer), *_columns(kind=Text, first_us=BigInteger, last_us=BigInteger))
derived = _of_project("derived", *_key(kind=Text, name=Text), *_columns(fingerprint=Text, content=JSON))
results = _of_project(
    "results",
    *_key(band=Text, method=Text, data=Text, phase=Text),
    *_columns(version=Text, fingerprint=Text, summary=JSON, details=JSON, curves=LargeBinary, memory=LargeBinary),
)
# The periods of long phases. `summary` is that of a result, and is empty while it is due.
periods = _of_project(
    "periods",
    *_key(band=Text, start_us=BigInteger),
    *_columns(stop_us=BigInteger, phase=Text, state=Text, fingerprint=Text, summary=JSON, inputs=JSON),
    sa.Index(None, "project_id", "state", "band", "start_us"),
)

alarms = _of_project(
    "alarms",
    *_key(id=Integer),
    *_columns(name=Text, band=Text, subject=Text, level=Text, worst=Text, message=Text),
    # The first two are times in the data; `told_us` is by the clock on the wall.
    *_columns(raised_us=BigInteger, changed_us=BigInteger, told_us=BigInteger),
    *_columns(True, cleared_us=BigInteger, acknowledged_us=BigInteger, acknowledged_by=Text, note=Text, peak=Double),
    sa.Index(None, "project_id", "cleared_us"),
)
alarm_history = _of_project(
    "alarm_history",
    *_key(id=Integer),
    *_columns(alarm_id=Integer, time_us=BigInteger, what=Text, who=Text, note=Text),
    # `level` is ok, warning or alarm where the line changed the level, and null where it did not.
    *_columns(True, level=Text),
    sa.Column("reopened", Boolean, nullable=False, server_default=sa.false()),
)
notices = _of_project(
    "notices",
    *_key(id=Integer),
    *_columns(recipient=Text, level=Text, title=Text, body=Text, created_us=BigInteger),
    *_columns(attempts=Integer, due_us=BigInteger, error=Text),
    *_columns(True, delivered_us=BigInteger),
    # The name of the variable that holds the recipient's addresses, never its value. Empty before format 0003.
    sa.Column("url_env", Text, nullable=False, server_default=""),
    sa.Column("about", JSON, nullable=False, server_default="[]"),
    sa.Column("reached", JSON, nullable=False, server_default="[]"),  # a short digest of each address that has it
    sa.Index(None, "project_id", "delivered_us"),
)
# What each recipient was last told of each check. `monitor.store.notices.Heard` explains the columns.
heard = _of_project(
    "heard",
    *_key(recipient=Text, topic=Text),
    *_columns(url_env=Text, alarm_id=Integer, level=Text, told_us=BigInteger, returns=Integer, hold_us=BigInteger),
    *_columns(True, peak=Double, cleared_us=BigInteger, due_us=BigInteger),
)
workers = _of_project(
    "workers",
    *_key(name=Text),
    *_columns(seen_us=BigInteger, stopped=Boolean),
    sa.Column("unreachable", JSON, nullable=False, server_default="{}"),  # by recipient, why this worker cannot send
)
