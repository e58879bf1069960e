"""A setting that holds one value for all gates, or a mapping from gates to values."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import PlainValidator, ValidationInfo, WrapValidator

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import did_you_mean, shown
from etvsched.inputs.settings.nodes import OTHER_GATES
from etvsched.inputs.values.fields import from_text, to_text
from etvsched.inputs.values.names import Names
from etvsched.inputs.values.numerals import parse_whole
from etvsched.inputs.values.units import parse_time_span
from etvsched.wording import some

Number = TypeVar("Number", int, float)

_GROUPS = (OTHER_GATES, "entrances", "exits")  # keys for several gates; a later one wins


def find_gate(mention: str, gates: Collection[str]) -> str:
    """The name of the gate that is meant. Raises InputError if there is none."""
    if gate := Names(gates).find(mention):
        return gate
    raise InputError(
        f"{shown(mention)} is an unknown gate{did_you_mean(mention, gates)}; "
        f"the gates are {some(list(gates), 16)}"
    )


def _gate_or_group(key: str, info: ValidationInfo) -> str:
    sections: Any = info.data
    if key not in _GROUPS and {"entrances", "exits"} <= sections.keys():  # else they are faulty
        find_gate(key, {**sections["entrances"], **sections["exits"]})
    return key


def _one_or_each(parse: Callable[[str], object]) -> WrapValidator:
    def validate(value: object, by_gate: Callable[[object], object]) -> object:
        if isinstance(value, dict):  # null takes an inherited entry away
            return by_gate({key: item for key, item in value.items() if item is not None})
        return None if value is None else parse(to_text(value))

    return WrapValidator(validate)


def _places(text: str) -> int:
    return parse_whole(text, 1, limits.MAX_GATE_PLACES)


_Key = Annotated[str, PlainValidator(_gate_or_group)]
# Each is one value, a mapping, or None if it is not set.
ClearingTimes = Annotated[
    dict[_Key, Annotated[float, from_text(parse_time_span)]], _one_or_each(parse_time_span)
]
GatePlaces = Annotated[dict[_Key, Annotated[int, from_text(_places)]], _one_or_each(_places)]


def for_each_gate(
    setting: Mapping[str, Number] | Number | None,
    entrances: Collection[str],
    exits: Collection[str],
) -> Iterator[tuple[str, Number]]:
    """The gates that the setting gives a value, each with that value, in the terminal's order."""
    if setting is None:
        return
    given = setting if isinstance(setting, Mapping) else {OTHER_GATES: setting}
    gates = list(dict.fromkeys([*entrances, *exits]))
    groups = dict(zip(_GROUPS, (gates, entrances, exits), strict=True))
    if isinstance(setting, Mapping):  # a gate may itself be called `exits`
        groups = {key: members for key, members in groups.items() if key not in gates}
    values = {gate: given[key] for key in groups if key in given for gate in groups[key]}
    values |= {find_gate(key, gates): given[key] for key in given if key not in groups}
    yield from ((gate, values[gate]) for gate in gates if gate in values)
