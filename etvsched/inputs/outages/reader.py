"""From the list under `outages` to `Outages`."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.by_gate import find_gate
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.values.fields import to_position, to_text
from etvsched.inputs.values.numerals import parse_whole
from etvsched.inputs.values.positions import check_inside
from etvsched.inputs.values.time_reader import TimeReader
from etvsched.model.layout import Position
from etvsched.model.outages import FOREVER, EtvOutage, GateOutage, Outages, name_of
from etvsched.model.rail import TIE_METRES, Rail
from etvsched.model.scenario import Scenario

T = TypeVar("T")
Outage = GateOutage | EtvOutage

_KEYS = ("gate", "etv", "from", "to", "at")
_EXAMPLE = '{gate: C3, from: "10:00", to: "11:30"}'


class OutageList(NamedTuple):
    """The outages of a configuration."""

    outages: Outages = Outages()
    places: Mapping[Outage, str] = MappingProxyType({})  # the file and line of each
    warnings: tuple[str, ...] = ()

    def named(self, outage: Outage) -> str:
        """For a message: the outage of gate 'C3' from 600 s (day.yaml, line 7)."""
        place = self.places.get(outage)
        return f"{name_of(outage)} ({place})" if place else name_of(outage)

    def as_settings(self) -> list[dict[str, Any]]:
        """As a configuration would list them, with times in seconds."""
        return [_as_written(outage) for outage in self.outages.all]


def read_outages(node: Node | None, scenario: Scenario, date_order: str | None) -> OutageList:
    """`scenario` gives the terminal, the ETVs and the clock. Outages that are over are left out."""
    if node is None or node.value is None:
        return OutageList()
    if not isinstance(node.value, list):
        raise InputError(
            f"{node.where}: outages must be a list such as [{_EXAMPLE}], not {shown(node.value)}"
        )
    for key, most in ("gate", limits.MAX_GATE_OUTAGES), ("etv", limits.MAX_ETV_OUTAGES):
        if (found := sum(key in item.entries for item in node.value)) > most:
            kind = "gates" if key == "gate" else "ETVs"
            raise InputError(
                f"{node.where}: outages: {found:,} of {kind} are more than the limit of {most:,}"
            )
    return _OutageReader(scenario, date_order).read(node.value)


class _OutageReader:
    def __init__(self, scenario: Scenario, date_order: str | None) -> None:
        self._scenario, self._rail, self._date_order = scenario, Rail.of(scenario), date_order
        self._gates = {**scenario.terminal.entrances, **scenario.terminal.exits}
        self._mistakes = Mistakes()
        self._places: dict[Outage, str] = {}
        self._warnings: list[str] = []

    def read(self, items: list[Node]) -> OutageList:
        for item in items:
            with self._mistakes.collect():
                if (outage := self._outage(item)).end > 0:
                    self._places.setdefault(outage, item.where)
        gates = [each for each in self._places if isinstance(each, GateOutage)]
        etvs = self._merged([each for each in self._places if isinstance(each, EtvOutage)])
        self._mistakes.raise_any()
        return OutageList(Outages(tuple(gates), tuple(etvs)), self._places, tuple(self._warnings))

    def _outage(self, item: Node) -> Outage:
        lead = f"{item.where}: outages"
        if not isinstance(item.value, dict):
            raise InputError(
                f"{lead}: an outage is a mapping such as {_EXAMPLE}, not {shown(item.value)}"
            )
        for key, node in item.value.items():
            if key not in _KEYS:
                raise InputError(
                    f"{node.where}: outages: unknown key {shown(key)}{did_you_mean(key, _KEYS)}; "
                    f"the keys are {', '.join(_KEYS)}"
                )
        given = {key: node for key, node in item.value.items() if node.value is not None}
        if ("gate" in given) == ("etv" in given):
            raise InputError(f"{lead}: an outage names either a gate or an etv, as in {_EXAMPLE}")

        def read(key: str, parse: Callable[[Node], T]) -> T:
            try:
                return parse(given[key])
            except InputError as error:
                raise InputError(f"{given[key].where}: outages: {key}: {error}") from None

        begin = read("from", self._time) if "from" in given else 0.0
        end = read("to", lambda node: self._time(node, begin)) if "to" in given else FOREVER
        if "from" in given and end <= begin:
            raise InputError(
                f"{lead}: it ends {'before' if end < begin else 'as'} it begins: "
                f"from is {shown(given['from'].value)}, and to is {shown(given['to'].value)}"
            )
        begin = max(begin, 0.0)
        if "gate" in given:
            if "at" in given:
                raise InputError(f"{lead}: at is where an ETV parks; a gate's outage has none")
            gate = read("gate", lambda node: find_gate(to_text(node.value), self._gates))
            return GateOutage(gate, begin, end)
        etv = read("etv", self._etv)
        at = read("at", lambda node: self._parking_place(etv, node)) if "at" in given else None
        if begin == 0:
            start = self._scenario.starts[etv - 1]
            if at and at[1:] != start[1:] and end > 0:
                self._warnings.append(
                    f"{lead}: this one is under way at the start, so ETV {etv} stands where it "
                    f"starts, at {start}, and not at {at}"
                )
            at = start
        return EtvOutage(etv, begin, end, at or self._default_place(etv, lead))

    def _time(self, node: Node, not_before: float | None = None) -> float:
        text = to_text(node.value)
        clock = TimeReader(self._scenario.rules, [text], date_order=self._date_order)
        seconds = clock.release(text, not_before)
        if mistakes := clock.mistakes():
            raise InputError(*mistakes)
        if ":" in text:  # on which day it was put
            self._warnings += [f"{node.where}: outages: {each}" for each in clock.warnings()]
        return seconds

    def _etv(self, node: Node) -> int:
        text, size = to_text(node.value), self._rail.size
        try:
            return parse_whole(text, 1, size)
        except InputError:
            known = f"they are numbered 1 to {size}" if size > 1 else "the only one is number 1"
            raise InputError(f"{shown(text)} is an unknown ETV; {known}") from None

    def _parking_place(self, etv: int, node: Node) -> Position:
        at, terminal, rail = to_position(node.plain()), self._scenario.terminal, self._rail
        check_inside(at, Position(terminal.rows, terminal.layers, terminal.columns))
        if not rail.reaches(etv, at):
            first, last = self._columns_in_reach(etv)
            raise InputError(
                f"{at} is out of the reach of ETV {etv}, which leaves room for the others on the "
                f"rail; it can park from column {max(first, 1)} to {min(last, rail.columns)}"
            )
        return at

    def _default_place(self, etv: int, lead: str) -> Position | None:
        """An outer ETV's end of the rail. In the overrun, that is a column outside the rack."""
        if self._rail.size == 1:
            return None
        if 1 < etv < self._rail.size:
            raise InputError(
                f"{lead}: ETV {etv} has a neighbour on each side, so say where it parks, "
                f"as in at: {self._scenario.starts[etv - 1]}"
            )
        return Position(1, 1, self._columns_in_reach(etv)[etv > 1])

    def _columns_in_reach(self, etv: int) -> tuple[int, int]:
        (least, greatest), width = self._rail.range_of(etv), self._rail.slot_width
        first, last = (least - TIE_METRES) / width, (greatest + TIE_METRES) / width
        return 1 + math.ceil(first), 1 + math.floor(last)

    def _merged(self, outages: list[EtvOutage]) -> list[EtvOutage]:
        """Those of one ETV that overlap become one, if it stands at the same place for both."""
        merged: list[EtvOutage] = []
        for outage in sorted(outages, key=lambda each: each[:3]):
            last = merged[-1] if merged and merged[-1].etv == outage.etv else None
            if last is None or last.end < outage.begin:
                merged.append(outage)
            elif outage.at is None or (last.at and last.at[1:] == outage.at[1:]):
                merged[-1] = last._replace(end=max(last.end, outage.end))
                self._places.setdefault(merged[-1], self._places[last])
            else:
                self._mistakes.add(
                    f"{self._places[outage]}: outages: {name_of(outage)} meets {name_of(last)} "
                    f"({self._places[last]}), but the ETV parks elsewhere; give both the same at"
                )
        return merged


def _as_written(outage: Outage) -> dict[str, Any]:
    times = {"from": outage.begin, "to": outage.end if outage.end < FOREVER else None}
    if isinstance(outage, GateOutage):
        return {"gate": outage.gate, **times}
    return {"etv": outage.etv, **times, "at": outage.at and str(outage.at)}
