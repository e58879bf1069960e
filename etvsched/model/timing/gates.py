"""When a gate can take its next visit: a loading or an unloading there."""

import math
from collections import defaultdict
from collections.abc import Iterable

from etvsched.model.outages import GateOutage
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.state import State


class Gates:
    """The clearing of the gates, and their outages. Visits are entered by their starts."""

    def __init__(self, scenario: Scenario, state: State) -> None:
        terminal = scenario.terminal
        self._clearing = terminal.clearing_times
        self._places = {gate: terminal.gate_places.get(gate, 1) for gate in self._clearing}
        self._frees = {gate: state.gates.get(gate, ()) for gate in self._clearing}
        self._last_start: dict[str, float] = {}
        self._outages: dict[str, list[GateOutage]] = defaultdict(list)
        for outage in sorted(scenario.outages.gates):
            self._outages[outage.gate].append(outage)

    @property
    def frees(self) -> dict[str, tuple[float, ...]]:
        """As `State.gates`."""
        return dict(self._frees)

    def earliest(self, gate: str, start: float, seconds: float) -> float:
        """The first time from `start` on at which a visit of so many seconds may begin."""
        if frees := self._frees.get(gate):
            start = max(start, self._last_start.get(gate, 0.0), self.full_until(gate, frees))
        for _, begin, end in self._outages.get(gate, ()):
            if start + seconds <= begin + TIE_SECONDS:
                break
            start = max(start, end)
        return start

    def enter(self, gate: str, start: float, end: float) -> None:
        if gate in self._frees:
            self._frees[gate] = self.after_visit(gate, self._frees[gate], end)
            self._last_start[gate] = start

    def full_until(self, gate: str, frees: tuple[float, ...]) -> float:
        """When a gate with this entry in `frees` has a place again; -inf if one is left."""
        return frees[0] if len(frees) == self._places.get(gate) else -math.inf

    def after_visit(self, gate: str, frees: tuple[float, ...], end: float) -> tuple[float, ...]:
        """A gate's entry in `frees` after one more visit. Places come back one at a time."""
        free = max([end, *frees[-1:]]) + self._clearing[gate]
        return (*frees, free)[-self._places[gate] :]

    def after_booked(
        self, visits: Iterable[tuple[float, float, str]], now: float, relaxed: bool
    ) -> tuple[dict[str, tuple[float, ...]], list[GateOutage]]:
        """`frees` after visits with a fixed start, end and gate; and outages for those after `now`.

        Another ETV may get to the gate before such a visit. With one place, it must just leave the
        time to clear. With more, new visits wait until after it, or if `relaxed` ignore it.
        """
        booked, frees, closed = dict[str, tuple[float, ...]](), {}, []
        for start, end, gate in sorted(each for each in visits if each[2] in self._clearing):
            booked[gate] = self.after_visit(gate, booked.get(gate, ()), end)
            if start <= now:
                frees[gate] = booked[gate]
            elif self._places[gate] == 1:
                closed.append(GateOutage(gate, start - self._clearing[gate], booked[gate][0]))
            elif not relaxed:
                frees[gate] = booked[gate]
                closed.append(GateOutage(gate, 0.0, start))
        return frees, closed
