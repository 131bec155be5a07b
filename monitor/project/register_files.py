"""Which file holds a register: gauges.csv or gauges.xlsx. In the code a register goes by the name of its .csv file.

A workbook that is passed over is always reported. It never stops a project that has run without it.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from monitor.errors import InputError
from monitor.tables.register import Register

LAST_GOOD = Path(".soilshell", "last-good")
Opener = Callable[[Path], Register]


class Choice(NamedTuple):
    path: Path  # which need not exist
    doubt: str = ""  # why a workbook beside it is not used


def workbook_of(name: str) -> str:
    return str(Path(name).with_suffix(".xlsx"))


def register_of(file: str) -> str:
    """The name of the register that a file holds."""
    return file.replace(".xlsx", ".csv")


def choose(text: Path, opened: Opener, read: Callable[[Path], object], is_relied_on: Callable[[Path], bool]) -> Choice:
    """This .csv file, or the workbook beside it. `opened` finds a file's columns, and `read` gives its rows.

    A fault in a workbook that `is_relied_on` is raised. Any other faulty workbook is passed over.
    """
    name, book = text.name, text.with_suffix(".xlsx")
    if not book.is_file():
        return Choice(text)
    if has_rows(text, opened):
        if not has_rows(book, opened) or _agree(text, book, read):
            return Choice(text)
        doubt = f"{book.name} is not used, because {name} is there too, and they differ."
        return Choice(text, f"{doubt} Remove or rename the one that is not meant.")
    try:
        read(book)
    except InputError as error:
        if is_relied_on(book):
            raise
        return Choice(text, f"{book.name} is not used. {error} If the file is a list of your own, rename it.")
    return Choice(book)


def has_rows(path: Path, opened: Opener) -> bool:
    """A file that cannot be read may have some."""
    try:
        return path.is_file() and bool(opened(path).lines)
    except InputError as error:
        return error.cause != "the file is empty"


def _agree(text: Path, book: Path, read: Callable[[Path], object]) -> bool:
    try:
        return repr(read(text)) == repr(read(book))  # as text, since NaN equals nothing
    except InputError:
        return False


def was_relied_on(folder: Path, book: Path, opened: Opener) -> bool:
    """Whether the project had this register when it was last analysed or, if it never was, the columns are ours."""
    if (folder / LAST_GOOD / "project.toml").exists():
        return any(has_rows(folder / LAST_GOOD / file, opened) for file in (book.name, register_of(book.name)))
    return has_our_columns(book, opened)


def has_our_columns(path: Path, opened: Opener) -> bool:
    try:
        opened(path)
    except InputError:
        return False
    return True
