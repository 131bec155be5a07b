"""Telling a logger's table from a point list."""

from itertools import islice

from ingest.readers.loggers import geokon
from ingest.readers.loggers import table as logger_table
from ingest.readers.loggers.dates_across import LongTable, has_dates_across
from ingest.readers.loggers.header import find_header
from ingest.readers.loggers.unheaded import refuse_unheaded_readings
from ingest.readers.records import HEAD_ROWS, Bookmark, LoggerFile, ReadOptions, SurveyFile
from ingest.readers.surveys import point_list
from ingest.readers.surveys.point_columns import looks_like_points, names_levels, names_points
from monitor.errors import InputError
from monitor.tables.delimited import Delimited
from monitor.tables.table import open_table
from monitor.tables.text import TextFile


def read(file: TextFile, options: ReadOptions, bookmark: Bookmark | None) -> LoggerFile | SurveyFile:
    table = Delimited(file, bookmark.state["delimiter"]) if bookmark else open_table(file, options.sheet)
    if bookmark and "points" in bookmark.state:
        return point_list.read(table, options, bookmark)
    if bookmark or file.opening().lstrip('"').startswith(("TOA5", "TOACI1")):
        return logger_table.read(table, options, bookmark)
    head = list(islice(table.rows(), HEAD_ROWS))
    points_header = next(filter(names_points, head), None)
    if points_header and options.kind != "strain":
        return point_list.read(table, options)
    if has_dates_across(table):
        if options.kind == "survey":
            remedy = "Give each point of each survey a row, with a column for the date."
            raise InputError(file.name, "the dates run across the top, which is read for logger files only", remedy)
        return logger_table.read(LongTable(table, options.settled), options)
    header = find_header(table, table.start)
    if header is None or header.row is None:
        refuse_unheaded_readings(head, file.name, as_points=options.kind == "survey" or bool(options.order))
    if options.kind == "strain" or (header and header.format == geokon.FORMAT):
        return logger_table.read(table, options)
    if options.kind == "survey" or options.order or any(map(names_levels, head)):
        return point_list.read(table, options)
    if not (header and header.row) and looks_like_points(head):
        return point_list.read(table, options)
    if header:
        return logger_table.read(table, options)
    cause = "no table of readings or points was found"
    raise InputError(file.name, cause, "Readings need a time column; points need a name, an easting and a northing.")
