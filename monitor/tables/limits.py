"""Sizes beyond which a file is refused. docs/formats.md states them."""

from pathlib import Path

from monitor.errors import InputError

MB = 2**20
FILE_BYTES = 16_384 * MB  # logger files, which are read a block at a time
WHOLE_FILE_BYTES = 32 * MB  # settings, registers and text surveys, which are held in memory
UNPACKED_BYTES = 512 * MB  # a workbook once unpacked, or an XML file
SHEET_CELLS = 20_000_000
LINE_BYTES = MB
COLUMNS = 10_000


def checked_size(path: Path, limit: int) -> int:
    """The size of an ordinary file in bytes, if it is within the limit."""
    try:
        size = path.stat().st_size
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if not path.is_file():
        raise InputError(str(path), "this is not a file", "Name a file, not a folder or a device.")
    check_size(path.name, size, limit)
    return size


def check_size(name: str, size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise InputError(name, f"{what} is over the limit of {limit // MB:,} MB", "Split it into smaller files.")


def check_columns(place: str, count: int) -> None:
    if count > COLUMNS:
        raise InputError(place, f"{count:,} columns are over the limit of {COLUMNS:,}", "Split the table.")


def unreadable(path: Path, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(str(path), "there is no such file", "Check the name and the folder.")
    cause = f"the file cannot be read ({getattr(error, 'strerror', None) or error})"
    return InputError(str(path), cause, "Close it in other programs, and check that you may read it.")
