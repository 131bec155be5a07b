"""The pages' own HTML. Text becomes HTML only through `tag`, which escapes it, so users' text stays text."""

from collections.abc import Iterable
from html import escape

import streamlit as st

# Each state has a sign and a word as well as a colour.
SIGNS = {"ok": "✓", "warning": "▲", "alarm": "✖", "unknown": "?", "info": "i"}


class Html(str):
    """What `tag` has made, and so need not be escaped again."""


def tag(name: str, kind: str, *children: str, **attributes: str) -> Html:
    """An element of the classes in `kind`, which style.css knows."""
    inner = "".join(child if isinstance(child, Html) else escape(child) for child in children)
    classes = " ".join(f"ss-{word}" for word in kind.split())
    written = "".join(f' {key}="{escape(value)}"' for key, value in {"class": classes, **attributes}.items() if value)
    return Html(f"<{name}{written}>{inner}</{name}>")


def put(*parts: Html) -> None:
    if whole := "".join(parts):
        st.html(whole)


def sign(state: str) -> Html:
    return tag("span", "sign", SIGNS[state], **{"aria-hidden": "true"})


def chip(state: str, words: str) -> Html:
    return tag("span", f"chip {state}", sign(state), words)


def bullets(lines: Iterable[str]) -> Html:
    items = [tag("li", "", line) for line in lines]
    return tag("ul", "list", *items) if items else Html()


def dotted(parts: Iterable[str]) -> Html:
    """Short facts in a row, which wraps between them and not within one."""
    return tag("span", "dotted", *(tag("span", "", part) for part in parts))


def note(state: str, words: str, lines: Iterable[str] = ()) -> None:
    """A boxed message, with a list under it if there are `lines`."""
    put(tag("div", f"note {state}", sign(state), tag("div", "", words, bullets(lines)), role="status"))


def small(words: str) -> None:
    put(tag("p", "small", words) if words else Html())


def tile(name: str, value: str, detail: str = "", state: str = "") -> Html:
    big = tag("div", "value", sign(state) if state else "", value)
    return tag("div", f"tile {state}", tag("div", "small", name), big, tag("div", "small", detail))


def tiles(parts: Iterable[Html]) -> None:
    put(tag("div", "tiles", *parts))
