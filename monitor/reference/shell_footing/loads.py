"""Every load of a case as a product: a ramp along the footing, times a ramp or a line across it."""

from dataclasses import dataclass

from monitor.reference.shell_footing.case import EdgeLoad, Footing, Patch, stretch


@dataclass(frozen=True)
class Ramp:
    """A value that varies linearly over a stretch and is zero outside it."""

    from_m: float
    to_m: float
    first: float = 1.0
    last: float = 1.0

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m

    @property
    def middle_m(self) -> float:
        return (self.from_m + self.to_m) / 2

    @property
    def total(self) -> float:
        return self.length_m * (self.first + self.last) / 2

    @property
    def first_moment(self) -> float:
        """About the origin."""
        return self.total * self.middle_m + (self.last - self.first) * self.length_m**2 / 12


@dataclass(frozen=True)
class Line:
    """A unit action on a straight edge: a force works on the deflection there, and a moment on its slope."""

    y_m: float
    is_moment: bool = False


@dataclass(frozen=True)
class Load:
    along: Ramp
    across: Ramp | Line

    @property
    def force_kn(self) -> float:
        if isinstance(self.across, Ramp):
            return self.along.total * self.across.total
        return 0.0 if self.across.is_moment else self.along.total


def loads_of(case: Footing) -> list[Load]:
    patches = (Patch(load_kpa=case.surface_load_kpa), *case.patches)
    lines = (EdgeLoad(edge="both", load_kn_m=case.edge_load_kn_m, moment_knm_m=case.edge_moment_knm_m),)
    loads = [load for patch in patches for load in _patch(patch, case)]
    loads += [load for line in (*lines, *case.edge_loads) for load in _edge(line, case)]
    return [load for load in loads if load.along.first or load.along.last]


def _patch(patch: Patch, case: Footing) -> list[Load]:
    x_m = stretch(patch.x_from_m, patch.x_to_m, case.length_m)
    y_m = stretch(patch.y_from_m, patch.y_to_m, case.width_m)
    gain_kpa = 0.0 if patch.load_y_to_kpa is None else patch.load_y_to_kpa - patch.load_kpa
    return [
        Load(_ramp(x_m, patch.load_kpa, patch.load_x_to_kpa), Ramp(*y_m)),
        Load(Ramp(*x_m, gain_kpa, gain_kpa), Ramp(*y_m, 0.0, 1.0)),
    ]


def _edge(line: EdgeLoad, case: Footing) -> list[Load]:
    x_m = stretch(line.x_from_m, line.x_to_m, case.length_m)
    force = _ramp(x_m, line.load_kn_m, line.load_x_to_kn_m)
    moment = _ramp(x_m, line.moment_knm_m, line.moment_x_to_knm_m)
    places_m = line.places_m(case.width_m)
    return [load for y_m in places_m for load in (Load(force, Line(y_m)), Load(moment, Line(y_m, is_moment=True)))]


def _ramp(ends_m: tuple[float, float], first: float, last: float | None) -> Ramp:
    return Ramp(*ends_m, first, first if last is None else last)
