"""When a gate can take its next visit: a loading or an unloading there."""

from collections import defaultdict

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
        frees = self._frees.get(gate)
        if frees:
            full = len(frees) == self._places[gate]
            start = max(start, self._last_start.get(gate, 0.0), frees[0] if full else 0.0)
        for _, begin, end in self._outages.get(gate, ()):
            if start + seconds <= begin + TIE_SECONDS:
                break
            start = max(start, end)
        return start

    def enter(self, gate: str, start: float, end: float) -> None:
        if gate in self._frees:
            self._frees[gate] = self.after_visit(gate, self._frees[gate], end)
            self._last_start[gate] = start

    def after_visit(self, gate: str, frees: tuple[float, ...], end: float) -> tuple[float, ...]:
        """A gate's entry in `frees` after one more visit. Places come back one at a time."""
        free = max([end, *frees[-1:]]) + self._clearing[gate]
        return (*frees, free)[-self._places[gate] :]
