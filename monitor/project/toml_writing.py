"""Changing values in a TOML file, while its comments, its order and its layout stay as people wrote them."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import tomlkit
from tomlkit import TOMLDocument
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, Comment, InlineTable, Table, Whitespace

from monitor.errors import InputError

# tomlkit would delete a table with the comments at its end, which mostly belong to the next table. So a table is
# emptied and given this key, and its header is then taken out of the text.
_REMOVED = "removed-by-a-form"


def with_values(text: str, wanted: Mapping[str, Any], headers: Mapping[str, str], place: str) -> str:
    """`text`, changed as little as possible so that it reads as `wanted`.

    A new table is written inline, unless its dotted name is in `headers`, which gives the comment for its header.
    """
    try:
        document = tomlkit.parse(text if text.endswith("\n") else f"{text}\n")
        _update(document, tomllib.loads(text), wanted, headers, "")
        written = _without_removed_headers(tomlkit.dumps(document))
        written = written if "\n\n\n" in text else re.sub(r"\n{3,}", "\n\n", written).rstrip("\n") + "\n"
        if _without_empty(tomllib.loads(written)) == _without_empty(wanted):
            return written
    except (TOMLKitError, ValueError):
        pass
    remedy = "Make this change in the file itself, or keep the parts of each table together in it."
    raise InputError(place, "a form cannot make this change and keep the file's layout", remedy)


def _update(table: Any, now: Mapping[str, Any], wanted: Mapping[str, Any], headers: Mapping[str, str], at: str) -> None:
    for key in now.keys() - wanted.keys():
        _remove(table, key)
    for key, value in wanted.items():
        name, old = f"{at}{key}", now.get(key)
        if key not in now and value == []:
            continue
        if key not in now:
            _add(table, key, value, headers, name)
        elif old == value:
            continue
        elif isinstance(old, dict) and isinstance(value, dict):
            if isinstance(table[key], InlineTable):
                table[key] = _inline(value)
            else:
                _update(table[key], old, value, headers, f"{name}.")
        elif isinstance(table[key], AoT):
            _update_tables(table[key], now[key], value, headers, name)
        elif isinstance(table[key], Array) and isinstance(value, list) and len(now[key]) == len(value):
            for index, item in enumerate(value):  # one by one, which keeps the comment on each line
                if item != now[key][index]:
                    table[key][index] = _inline(item)
        else:
            table[key] = _inline(value)


def _update_tables(
    tables: AoT, now: Sequence[Any], wanted: Sequence[Any], headers: Mapping[str, str], name: str
) -> None:
    """A list of tables in which some are removed, or else some are changed and others are added at the end."""
    gone = [index for index, old in enumerate(now) if old not in wanted][: max(len(now) - len(wanted), 0)]
    kept = [index for index in range(len(now)) if index not in gone]
    for index in gone:
        _empty(tables[index])
    for index, values in zip(kept, wanted, strict=False):
        _update(tables[index], now[index], values, headers, f"{name}.")
    for values in wanted[len(kept) :]:
        tables.append(_table(values, headers, name))


def _remove(table: Any, key: str) -> None:
    found = table[key]
    if isinstance(found, AoT):
        for one in found:
            _empty(one)
    elif isinstance(found, Table) and not found.is_super_table():
        _empty(found)
    else:
        del table[key]


def _empty(table: Table) -> None:
    for key in list(table):
        _remove(table, key)
    table[_REMOVED] = True


def _without_removed_headers(text: str) -> str:
    lines: list[str] = []
    for line in text.split("\n"):
        if line.strip() == f"{_REMOVED} = true":
            del lines[max(index for index, earlier in enumerate(lines) if earlier.lstrip().startswith("["))]
        else:
            lines.append(line)
    return "\n".join(lines)


def _add(table: Any, key: str, value: Any, headers: Mapping[str, str], name: str) -> None:
    if name in headers and isinstance(value, dict):
        table[key] = _table(value, headers, name)
    elif name in headers and value and isinstance(value, list):
        tables = tomlkit.aot()
        tables.extend(_table(values, headers, name) for values in value)
        table[key] = tables
    else:
        with _before_last_comments(table):
            table[key] = _inline(value)


@contextmanager
def _before_last_comments(table: Any) -> Iterator[None]:
    """What is added meanwhile goes above the comments at the table's end, which may introduce the next table."""
    body = table.value.body if isinstance(table, Table) else table.body if isinstance(table, TOMLDocument) else []
    last = []
    while body and isinstance(body[-1][1], Comment | Whitespace):
        last.append(body.pop())
    yield
    body.extend(reversed(last))


def _table(values: Mapping[str, Any], headers: Mapping[str, str], name: str) -> Table:
    table = tomlkit.table(is_super_table=False)
    if comment := headers.get(name):
        table.comment(comment)
    for key, value in values.items():
        _add(table, key, value, headers, f"{name}.{key}")
    table.trivia.indent = "\n"
    table.add(tomlkit.nl())
    return table


def _inline(value: Any) -> Any:
    """The value as it is written after `key =`, with a line for each table of a long list."""
    return tomlkit.value(_inline_text(value)) if isinstance(value, dict | list) else value


def _inline_text(value: Any) -> str:
    if isinstance(value, dict):
        pairs = [f"{tomlkit.key(key).as_string()} = {_inline_text(one)}" for key, one in value.items()]
        return f"{{ {', '.join(pairs)} }}"
    if not isinstance(value, list):
        return str(tomlkit.item(value).as_string())
    items = [_inline_text(one) for one in value]
    if len(items) > 1 and isinstance(value[0], dict):
        return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
    return f"[{', '.join(items)}]"


def _without_empty(value: Any) -> Any:
    """An empty list of tables is written by leaving it out."""
    if isinstance(value, Mapping):
        return {key: _without_empty(one) for key, one in value.items() if one != []}
    return [_without_empty(one) for one in value] if isinstance(value, list) else value
