"""`terminal.zones`: boxes of slots that do not overlap."""

from itertools import combinations

from pydantic import ValidationInfo

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_RACK_SIDE, MAX_ZONES
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.values.numerals import parse_whole
from etvsched.model.layout import Position
from etvsched.model.stock import Zone

SIDES = ("rows", "layers", "columns")
_EXAMPLE = "{layers: [1, 2], columns: [1, 6]}"


def to_zone(value: object, info: ValidationInfo) -> Zone:
    if not isinstance(value, dict):
        raise InputError(f"a zone is a mapping such as {_EXAMPLE}, not {shown(value)}")
    mistakes, spans = Mistakes(), []
    for key in value:
        if key not in SIDES:
            hint = did_you_mean(key, SIDES)
            mistakes.add(f"unknown key {shown(key)}{hint}; the keys are {', '.join(SIDES)}")
    for side, most in zip(SIDES, info.context or [MAX_RACK_SIDE] * 3, strict=True):
        with mistakes.collect(side):
            spans.append(_span(value.get(side), most))
    mistakes.raise_any()
    return Zone(*(Position(*corner) for corner in zip(*spans, strict=True)))


def few_enough_zones(zones: object) -> object:
    if zones is None:
        return {}
    if not isinstance(zones, dict):
        raise InputError(f"give a mapping such as {{cold: {_EXAMPLE}}}, not {shown(zones)}")
    if len(zones) > MAX_ZONES:
        raise InputError(f"{len(zones):,} zones are more than the limit of {MAX_ZONES}")
    return zones


def check_apart(zones: dict[str, Zone]) -> dict[str, Zone]:
    mistakes = Mistakes()
    for (name, zone), (other_name, other) in combinations(zones.items(), 2):
        corner = Position(*map(max, zone.first, other.first))
        if corner in zone and corner in other:
            mistakes.add(
                f"the zones {shown(name)} and {shown(other_name)} overlap, at {corner} for one; "
                "a slot can be in one zone only"
            )
    mistakes.raise_any()
    return zones


def as_written(zone: Zone) -> dict[str, list[int]]:
    return {side: list(span) for side, *span in zip(SIDES, zone.first, zone.last, strict=True)}


def _span(value: object, most: int) -> tuple[int, int]:
    if value is None:
        return 1, most
    ends = value if isinstance(value, list) else [value]
    if len(ends) not in (1, 2) or not all(isinstance(end, str) for end in ends):
        raise InputError("give [first, last], such as [1, 6], or one number")
    first, last = (parse_whole(str(end), 1, most) for end in (ends[0], ends[-1]))
    if first > last:
        raise InputError(f"[{first}, {last}] runs backwards; give [first, last]")
    return first, last
