"""The headings and words that vendors' sheets and site lists use in place of ours.

They are tried only on a register that cannot be used under our own headings, so a column of people's own keeps its
meaning in a register that can.
"""

from monitor.tables.register import OtherHeadings

_ID = "(id|name|no|nr|number|label|tag|ref)"
_CHANNEL = (
    f"(data)?logger(channel|column|field|name|label){_ID}?|(channel|column|field|variable)(name|label)",
    f"(strain)?(sensor|gauge|gage|instrument){_ID}?",
    "name|label|tag|id",
    f"channel{_ID}",
    f"serial{_ID}?|sn",
)
_UNIT = ("units|(raw|reading|output|logger|logged)(reading)?units?|unitsof(reading|measure(ment)?)|uom",)
_BAND = (f"(band|ring){_ID}?", f"(cross)?section{_ID}?")
# A distance in any other unit than metres does not match, and so is not read as one.
_S_M = (
    "(arc(length|distance)|distance(along(the)?(arch|band|ring)|from(the)?(leftfoot|invert))?)m?|(position|location)m",
)
_FACTOR = "(linear)?(gauge|gage|cal|calibration|scale|conversion)factor[gk]?|gf|multiplier"
# A factor per Hz² is 1000 times smaller than one per digit, and does not match.
_PER_DIGIT = "((με|ue|microstrains?|μstrain)(per)?digits?)?"
_LEVEL = "(fill|backfill)?(level|height)?{0}(side)?(fill|backfill)?(level|height)?m?"
_LIFT = {
    "phase": (f"(phase|lift|stage){_ID}?", "name"),
    "fill_left_m": (_LEVEL.format("left"),),
    "fill_right_m": (_LEVEL.format("right"),),
}

OTHER_HEADINGS: dict[str, OtherHeadings] = {
    "gauges.csv": {
        "channel": _CHANNEL,
        "unit": _UNIT,
        "band": _BAND,
        "s_m": _S_M,
        "position": ("corrugation(position)?|crest(or)?valley", "location|pos"),
        "factor": (f"({_FACTOR}|factor){_PER_DIGIT}",),
    },
    "instruments.csv": {
        "channel": _CHANNEL,
        "band": _BAND,
        "kind": ("(sensor|instrument)?type",),
        "s_m": _S_M,
        "unit": _UNIT,
        "factor": (_FACTOR,),
    },
    "targets.csv": {
        "point": (f"(point|pt){_ID}?", f"(target|prism){_ID}?", "name|id"),
        "role": ("(point)?type|use|purpose",),
        "band": _BAND,
        "s_m": _S_M,
    },
    "phases.csv": {
        **_LIFT,
        "start": ("start(date|time|datetime|ed)|from|begin",),
        "end": ("end(date|time|datetime|ed)|to|until|finish",),
    },
    "plan.csv": _LIFT,
}

OTHER_WORDS = {  # in lower case
    **dict.fromkeys(("µε", "με", "ue", "µe", "μe", "µm/m", "μm/m", "um/m", "microstrains"), "microstrain"),
    **dict.fromkeys(("µstrain", "μstrain", "ustrain", "micro-strain", "micro strain"), "microstrain"),
    **dict.fromkeys(("digit", "dg"), "digits"),
    **dict.fromkeys(("ref", "control", "backsight"), "reference"),
    "monitoring": "target",
    "trough": "valley",
    "°c": "c",
    "ohms": "ohm",
}
