"""The ETVs' outages in mid-shift: which have been kept, and from when the others still can be.

No task is interrupted. So when the news of an outage comes too late, the outage begins once the
ETV has finished its begun tasks and has parked, and no begun task of another needs that place.
"""

from collections.abc import Iterator, Sequence

from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage, Parking, name_of
from etvsched.model.previous import ROUNDING, SAME_TIME, PlannedTask
from etvsched.model.rail import Rail
from etvsched.model.scenario import Scenario
from etvsched.model.state import EtvState, RailState
from etvsched.replanning.rail_history import RailHistory

_SAME_PLACE = 1e-5  # m


class ParkingHistory:
    """Sorts a scenario's outages into `parkings`, which have begun, and `outages` to plan with."""

    def __init__(
        self,
        scenario: Scenario,
        history: RailHistory,
        rail: Sequence[RailState],
        to_come: Sequence[PlannedTask],
        now: float,
    ) -> None:
        """`to_come` are the tasks of the previous plan that have not begun."""
        self._scenario, self._history, self._rail = scenario, history, rail
        self._to_come, self._now = to_come, now
        self.parkings: list[Parking] = []
        self.outages: list[EtvOutage] = []  # none begins before `now`, or too soon to be kept
        self.warnings: list[str] = []
        # By ETV: where it is after its begun tasks, or has since gone to park
        self.etvs = list(scenario.state.etvs)
        for step in history.steps:
            self.etvs[step.etv - 1] = EtvState(step.dropoff, step.finish)
        self._last_parked = list(scenario.state.etvs)
        for outage in sorted(scenario.outages.etvs, key=lambda each: each.begin):
            at_start = outage.begin <= 0
            self._sort(outage._replace(at=scenario.starts[outage.etv - 1]) if at_start else outage)

    def _sort(self, outage: EtvOutage) -> None:
        scenario, now, (etv, _, end, at) = self._scenario, self._now, outage
        own = [step for step in self._history.steps if step.etv == etv]
        before = [EtvState(step.dropoff, step.finish) for step in own if step.load_start < end]
        here, free = max([self._last_parked[etv - 1], *before], key=lambda each: each.free)
        place = at or here
        begin = max(outage.begin, free + scenario.move_time(here, place))
        # The lift of an ETV of a fleet leaves no trace in its motions, nor does a lone ETV.
        way = scenario.move_time(here._replace(column=place.column) if self._rail else here, place)
        works_on = any(task.etv == etv and task.unload_start < begin for task in self._to_come)
        has_left = free <= now and begin - way <= now and not works_on
        if not has_left:
            begin = max(begin, now + way)
        if self._rail:
            begin = max([begin, *self._clear_from(outage, place)])
        leaves_early = any(
            step.load_start < end + scenario.move_time(place, step.pickup) - SAME_TIME
            for step in own[len(before) :]
        )
        if begin >= end or leaves_early:
            self.warnings.append(
                f"{name_of(outage)} is left out: ETV {etv} was not parked for it, and cannot be"
            )
            return
        if begin > max(outage.begin, 0) + SAME_TIME:
            self.warnings.append(
                f"{name_of(outage)} begins only at {begin:.1f} s, when the begun tasks let "
                f"ETV {etv} park"
            )
        elif begin < outage.begin + ROUNDING:
            begin = outage.begin
        self._last_parked[etv - 1] = EtvState(place, end)
        if has_left and len(before) == len(own):
            self.etvs[etv - 1] = EtvState(place, self.etvs[etv - 1].free)
        if begin <= now or (has_left and not self._rail):
            self.parkings.append(Parking(etv, place, begin, end))
            begin = now
        if end > now:
            self.outages.append(outage._replace(begin=begin))

    def _clear_from(self, outage: EtvOutage, place: Position) -> Iterator[float]:
        """Times before which an ETV of a fleet cannot stand at the place until the outage ends."""
        scenario, now, x = self._scenario, self._now, self._scenario.x_of(place)
        drive, until = scenario.vehicle.horizontal, min(now, outage.end - ROUNDING)
        moves = (m for m in reversed(self._history.motions) if m.etv == outage.etv)
        last = next((move for move in moves if move.depart < until), None)
        stands = last.to_x if last else scenario.x_of(scenario.starts[outage.etv - 1])
        yield last.arrive if last else 0.0
        if abs(stands - x) > _SAME_PLACE:
            yield max(now, last.arrive if last else 0.0) + drive.time(abs(stands - x))
        rail = Rail.of(scenario)
        for other, state in enumerate(self._rail if outage.end > now else (), 1):
            arrives = state.move.arrive if state.move else 0.0
            stops = [(state.x, arrives, max(now, arrives, state.busy_until))]
            stops += [(scenario.x_of(r.position or place), *r[2:4]) for r in state.reservations]
            for there, begin, end in stops if other != outage.etv else ():
                overlap = rail.overlap_at(outage.etv, x, other, there)
                if overlap and begin < outage.end + drive.time(overlap) - ROUNDING:
                    yield end + drive.time(overlap)
