"""The sentence on the next lift. It gives a chance, and never says that a lift is safe."""

from collections.abc import Mapping, Sequence

from monitor.alarms.checks import TITLES
from monitor.forecasts.chances import Chance, chance_in_words, likely_limits, next_chances
from monitor.forecasts.kept import Forecast
from monitor.project.folder import Project
from monitor.project.plan import FILE, Plan
from monitor.words import amount, estimate_in_words, listed, range_in_words

NOT_COVERED = "The forecast does not cover buckling or vehicles."


def in_words(project: Project, plan: Plan, forecasts: Sequence[Forecast]) -> str:
    """The sentence on the next lift, and what it does not cover."""
    lift = plan.lifts[0]
    unread = [forecast.band for forecast in forecasts if forecast.at_design_stage]
    about = f"{lift.name}, to {lift.levels_in_words}"
    if plan.assumed:
        about += ", taken to be like the last since there is no plan"
    if unread:
        about += f"; a design-stage prediction for {listed(unread)}, from no readings"
    uncertain = [one for one in next_chances(project, forecasts) if one.figure.low is not None]
    if likely := likely_limits(project, forecasts):
        text = f"Forecast warning: the next lift ({about}) is more likely than not to reach "
        text += _limit_in_words(likely[0], likely[0].likely_level)
        if others := [_name(one) for one in likely[1:]]:
            text += f", and also a limit for {listed(others, 3)}"
    elif uncertain:
        nearest = max(uncertain, key=_nearness)
        text = f"Forecast: for the next lift ({about}), the nearest limit is "
        text += _limit_in_words(nearest, nearest.first_level)
    else:
        text = f"Forecast: the next lift ({about}) cannot be compared with a limit, as none is set on its values"
    return " ".join([f"{text}.", *plan.notes, NOT_COVERED])


def _nearness(chance: Chance) -> tuple[float, float]:
    level = chance.first_level
    return round(chance.of(level) or 0.0, 3), abs(chance.figure.value) / getattr(chance.check, level)


def _name(chance: Chance) -> str:
    check = chance.check
    name = TITLES[check.name].lower()
    if check.band:
        name += f" of {check.band}"
    return f"{name} at the {check.subject}" if check.subject else name


def _limit_in_words(chance: Chance, level: str) -> str:
    figure, unit = chance.figure, chance.check.unit
    limit = f"the {level} level of {amount(getattr(chance.check, level), unit)} for {_name(chance)}"
    if figure.low is None or figure.high is None:
        return f"{limit} ({amount(figure.value, unit)} as planned)"
    value, ends = (
        estimate_in_words(figure.value, figure.low, figure.high, unit),
        range_in_words(figure.low, figure.high),
    )
    odds = chance_in_words(chance.of(level) or 0.0)
    return f"{limit} (chance of reaching it {odds}; forecast {value}, {ends})"


def lacking_in_words(reasons: Mapping[str, str], bands: int) -> list[str]:
    """Why these bands have no forecast, out of so many. A reason that several share is given once."""
    bands_of: dict[str, list[str]] = {}
    for band, reason in reasons.items():
        bands_of.setdefault(reason, []).append(band)
    return [
        f"No forecast of the next lift{'' if len(names) == bands else f' for {listed(names)}'}. {reason}"
        for reason, names in bands_of.items()
    ]


def no_lift_in_words(plan: Plan) -> str:
    if plan.assumed:
        return f"No forecast of the next lift. There is no plan, and no single lift to copy. List the lifts in {FILE}."
    return "There is no next lift to forecast: every lift of the plan has been placed."
