"""What the set-up's forms share: fields that follow the files, typed numbers, and saving on the record."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from dashboards.entry.forms import fresh, sign_and_submit
from dashboards.figures.theme import Plot
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit
from dashboards.parts.widgets import title
from monitor.changes.project_edits import Edit, edit_project, settings_digest, settings_of
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.tables.numbers import decide_notation

WIDTH_PX = 165  # two fit side by side on a phone
FIRST_REASON = "First set-up"
_MOST_FAULTS = 10


def read_number(text: str, place: str, beside: Sequence[str] = ()) -> float | None:
    """A typed number, with either decimal mark. The numbers `beside` it may show what a comma in 1,234 means."""
    if not (text := text.strip()):
        return None
    commas = [other.strip() for other in (text, *beside) if "," in other] if "," in text else []
    try:
        value = decide_notation([commas or [text]], place, ",", None).read(text)
    except InputError:
        remedy = f"Write {text.replace(',', '.')} or {text.replace(',', '')}."
        raise InputError(place, f"the comma in '{text}' could mean decimals or thousands", remedy) from None
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise InputError(place, f"'{text[:80]}' is not a number", "Write a plain number, such as 12.5.")
    return int(value) if re.fullmatch(r"[+-]?\d{1,15}", text) else value


def written(value: float | None) -> str:
    return "" if value is None or not math.isfinite(value) else f"{value:z.12g}"


def one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def put(table: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """Set these keys of a table of project.toml. One whose value is empty is left out."""
    for key, value in values.items():
        if value in (None, "", {}, []):
            table.pop(key, None)
        else:
            table[key] = value
    return table


class Form:
    """One run of one form. Its fields change `settings`, which starts as what project.toml holds."""

    def __init__(self, visit: Visit, step: str, go_on: Callable[[], None] = lambda: None) -> None:
        self.visit, self.project, self._go_on = visit, visit.project, go_on
        self.locked = not visit.visitor.may_edit
        self.settings = settings_of(visit.project)
        self.faults: list[InputError] = []  # in what is typed
        self.empty: list[str] = []  # the labels of needed fields
        self._labels: dict[str, str] = {}  # by key of project.toml
        self._scope = fresh(f"setup-{step}-{settings_digest(visit.project)}")  # so that fields follow the files
        # A click starts a new run, so the files that the user was looking at are those of the run before.
        self._shown: Project = st.session_state.get("setup_shown", visit.project)
        st.session_state["setup_shown"] = visit.project

    def key(self, name: str) -> str:
        return f"{self._scope}-{name}"

    @contextmanager
    def part(self, name: object) -> Iterator[None]:
        """The fields drawn meanwhile are those of one item, such as a band."""
        outer, self._scope = self._scope, self.key(str(name))
        try:
            yield
        finally:
            self._scope = outer

    @contextmanager
    def noting(self) -> Iterator[None]:
        """An InputError is kept among the faults, and the form goes on."""
        try:
            yield
        except InputError as error:
            self.faults.append(error)

    def text(self, label: str, value: object, *, needed: bool = False, key: str = "", **more: Any) -> str:
        more = {"width": WIDTH_PX, "max_chars": 200, "disabled": self.locked} | more
        typed = one_line(st.text_input(label, str(value or ""), key=self.key(key or label), **more) or "")
        if needed and not typed:
            self.empty.append(label)
        return typed

    def number(self, label: str, value: float | None, names: str = "", **more: Any) -> float | None:
        """`names` is the key of project.toml that the field stands for, so that messages can use its label."""
        self._labels[names] = label
        text = self.text(label, written(value), max_chars=None, **more)
        with self.noting():
            return value if text == written(value) else read_number(text, label)
        return None

    def numbers(self, table: Mapping[str, Any], labels: Mapping[str, str], **more: Any) -> dict[str, float | None]:
        """A row of fields, one for each key of `labels`."""
        with st.container(horizontal=True, vertical_alignment="bottom"):
            return {key: self.number(label, table.get(key), key, **more) for key, label in labels.items()}

    def choice(
        self, label: str, options: Mapping[Any, str], value: Any, *, needed: bool = True, key: str = "", **more: Any
    ) -> Any:
        """One of the keys of `options`, which gives the words for each."""
        more = {"width": 2 * WIDTH_PX + 16, "disabled": self.locked, "placeholder": "Choose", **more}
        index = list(options).index(value) if value in options else None
        chosen = st.selectbox(label, list(options), index, options.__getitem__, self.key(key or label), **more)
        if needed and chosen is None:
            self.empty.append(label)
        return chosen

    def tick(self, label: str, value: bool = False) -> bool:
        return st.checkbox(label, value, key=self.key(label), disabled=self.locked)

    def item(self, key: str, noun: str, wanted: Callable[[Any], bool] = lambda _: True) -> dict[str, Any]:
        """The table that the user chooses from the list `key` of project.toml. A new one is empty, and is listed."""
        tables = self.settings.setdefault(key, [])
        names = {index: str(table["name"]) for index, table in enumerate(tables) if wanted(table)}
        options = names if self.locked else {**names, len(tables): f"Add another {noun}"}
        chosen = len(tables)
        if names:
            last = st.session_state.get(f"setup_{noun}")
            chosen = self.choice(noun.capitalize(), options, last if last in names else min(names), disabled=False)
        st.session_state[f"setup_{noun}"] = chosen
        if chosen == len(tables):
            tables.append({})
        self._scope = self.key(f"{noun} {chosen}")
        table: dict[str, Any] = tables[chosen]
        return table

    def offer_removal(self, key: str, table: dict[str, Any], noun: str) -> bool:
        """Whether the user has asked to remove a saved table. If so, the form has ended with the button for it."""
        if not table or self.locked or not self.tick(f"Remove this {noun}"):
            return False
        self.settings[key].remove(table)
        self.save(f"Remove the {noun}", lambda: Edit(self.settings))
        return True

    def in_form_words(self, error: InputError) -> InputError:
        """A message names keys of project.toml. Here they are fields."""

        def worded(text: str) -> str:
            return re.sub(
                r"\w+_\w+", lambda key: f"“{self._labels[key[0]]}”" if key[0] in self._labels else key[0], text
            )

        if not error.place.startswith("project.toml"):
            return error
        place = self._labels.get(error.place.rpartition(".")[2], "These values")
        return InputError(place, worded(error.cause), worded(error.remedy))

    def show_faults(self) -> None:
        faults = list(dict.fromkeys(str(self.in_form_words(fault)) for fault in self.faults))
        if faults:
            note("warning", "To correct:", faults[:_MOST_FAULTS])
        if len(faults) > _MOST_FAULTS:
            small(f"There are {len(faults) - _MOST_FAULTS} more.")

    def save(self, button: str, edit: Callable[[], Edit], then: Callable[[str], str] | None = None) -> None:
        """The foot of the form. `then` is given the editor's name once the files are written, and says what it did."""

        def work(who: str, why: str) -> str:
            if self.visit.site.broken:
                remedy = "Correct the files first. The step Check lists every fault."
                raise InputError("Nothing was saved", "the project's files have a fault", remedy)
            if settings_digest(self._shown) != settings_digest(self.project):
                cause = "they were changed after this form was opened, so nothing was saved"
                raise InputError("The project's files", cause, "The form now shows them. Enter your change again.")
            if self.empty:
                raise InputError(", ".join(self.empty), "not filled in, so nothing was saved")
            if self.faults:
                raise InputError("Nothing was saved", "there is something to correct above")
            try:
                said = edit_project(self.visit.site, edit(), self._shown, who, why)
            except InputError as error:
                raise self.in_form_words(error) from None
            st.session_state["setup_shown"] = self.visit.site.project
            said = f"{said} {then(who)}" if then else said
            self._go_on()
            return said

        with st.container():
            self.show_faults()
        with st.form("setup", border=False, enter_to_submit=False):
            sign_and_submit(self.visit, button, work, usual="" if len(self.project.phases) > 1 else FIRST_REASON)


def draw(plot: Plot) -> None:
    title(plot.title)
    st.vega_lite_chart(spec=plot.spec_to_send, width="stretch", alt=plot.title)
    small(plot.caption)
