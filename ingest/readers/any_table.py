"""Telling a logger's table from a point list."""

from itertools import islice

from ingest.readers.loggers import table as logger_table
from ingest.readers.loggers.header import HEAD_ROWS, find_header
from ingest.readers.records import Bookmark, LoggerFile, ReadOptions, SurveyFile
from ingest.readers.surveys import point_list
from ingest.readers.surveys.point_columns import looks_like_points, names_points
from monitor.errors import InputError
from monitor.tables.delimited import Delimited
from monitor.tables.table import open_table
from monitor.tables.text import TextFile


def read(file: TextFile, options: ReadOptions, bookmark: Bookmark | None) -> LoggerFile | SurveyFile:
    table = Delimited(file, bookmark.state["delimiter"]) if bookmark else open_table(file, options.sheet)
    if bookmark or options.kind == "strain" or file.opening().lstrip('"').startswith(("TOA5", "TOACI1")):
        return logger_table.read(table, options, bookmark)
    if options.kind == "survey" or options.order:
        return point_list.read(table, options)
    header = find_header(table, table.start)
    if header and header.row and not names_points(header.row):
        return logger_table.read(table, options)
    head = list(islice(table.rows(), HEAD_ROWS))
    if any(map(names_points, head)) or looks_like_points(head):
        return point_list.read(table, options)
    if header:
        return logger_table.read(table, options)
    cause = "no table of readings or points was found"
    raise InputError(file.name, cause, "Readings need a time column; points need a name, an easting and a northing.")
