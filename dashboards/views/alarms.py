"""Open alarms, each with a form to acknowledge it, and what has happened before."""

from functools import partial

import pandas as pd
import streamlit as st

from dashboards.entry.forms import sign_and_submit
from dashboards.parts import page
from dashboards.parts.markup import note
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import log
from monitor import clock
from monitor.alarms.acknowledging import acknowledge
from monitor.alarms.checks import title_of
from monitor.listings import records
from monitor.store.alarms import Alarm
from monitor.verdict.open_alarms import alarm_in_words


@kept
def past(visit: Visit) -> tuple[pd.DataFrame, pd.DataFrame]:
    alarms, history = records.alarms(visit.site, most=records.MOST), records.alarm_history(visit.site)
    history["about"] = [title_of(*key) for key in history[["name", "band", "subject"]].itertuples(index=False)]
    history["what"] += (" by " + history["who"].astype("str")).where(history["who"] != "", "")
    seen = "Acknowledged by " + alarms["acknowledged_by"].astype("str") + ". " + alarms["note"].astype("str")
    return alarms.assign(acknowledgement=seen), history


def acknowledged(visit: Visit, alarm: Alarm, who: str, words: str) -> str:
    acknowledge(visit.site, alarm.id, who, words)
    return f"No. {alarm.id} is acknowledged."


def card(visit: Visit, alarm: Alarm) -> None:
    zone, words = visit.project.zone, alarm_in_words(alarm, visit.status, visit.project)
    if alarm.acknowledged_us is not None:
        seen = f"Acknowledged by {alarm.acknowledged_by} at {clock.minute(alarm.acknowledged_us, zone)}."
        note(alarm.level, words, [f"{seen} {alarm.note or ''}"])
        return
    # With the level in the key, a click on a warning cannot acknowledge the alarm that it has since become.
    with st.form(key := f"alarm-{alarm.id}-{alarm.level}"):
        note(alarm.level, words)
        sign_and_submit(
            visit, "Acknowledge", partial(acknowledged, visit, alarm), why="What was found or done", key=key
        )


visit = page.open_page("Alarms")
for alarm in sorted(visit.status.open_alarms, key=lambda alarm: alarm.state != "raised"):
    card(visit, alarm)
if not visit.status.open_alarms:
    if visit.status.reasons:
        note("unknown", "No alarm is open. That does not mean safe:", visit.status.reasons)
    else:
        note("info", "No alarm is open.")
alarms, history = past(visit)
lines = ["No. {id}, {level}, from {raised}: {state} {cleared}", "{message}", "{acknowledgement}"]
log("All alarms", alarms, lines, "None has been raised.")
log("History", history, ["{time}, no. {alarm} ({about}): {what}", "{note}"], "Nothing has happened yet.")
