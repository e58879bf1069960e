"""The best objective of the plans that share a past, by the manual's rules on pairs alone."""

import math
from typing import NamedTuple

from etvsched.model.rail import assignments_of
from tests.rules.brute_force import penalty


class Etv(NamedTuple):
    x: float
    layer: int
    drives: float  # from when each axis is free
    lifts: float
    outages: tuple = ()  # those yet to be kept
    load: tuple = ()  # the job that it carries, and its gate


def best_with_past(scenario, begun, motions, now, upper):
    """`begun` are steps, and `motions` those of a fleet that departed before `now`."""
    outages = sorted((each for each in scenario.outages.etvs if each.end > now), key=lambda o: o[1])
    for kept in range(len(outages) + 1):  # the work may end before the others begin
        end_by = outages[kept].begin if kept < len(outages) else math.inf
        upper = _Search(scenario, begun, motions, now, outages[:kept], end_by, upper).best
    return upper


class _Search:
    def __init__(self, scenario, begun, motions, now, outages, end_by, upper):
        self.scenario, self.now, self.end_by, self.best = scenario, now, end_by, upper
        self.stands = [(o.etv, scenario.x_of(o.at), o.begin, o.end) for o in outages if o.at]
        visits, etvs = [], {}
        for step in begun:
            seconds = step.handling / 2
            ends = (step.pickup, step.load_start), (step.dropoff, step.unload_start)
            self.stands += [(step.etv, scenario.x_of(at), t, t + seconds) for at, t in ends]
            start = ends[not scenario.loads_at_gate(step.task)][1]
            visits.append((start, start + seconds, step.gate))
        for etv, start in enumerate(scenario.starts, 1):
            places = [(0.0, start), *((s.finish, s.dropoff) for s in begun if s.etv == etv)]
            over = (o for o in scenario.outages.etvs if o.etv == etv and o.end <= now and o.at)
            free, at = max([*places, *((o.end, o.at) for o in over)])
            own = Etv(scenario.x_of(at), at.layer, free, free)
            last = max((m for m in motions if m.etv == etv), default=None)
            if scenario.fleet:
                x, arrival = (last.to_x, last.arrive) if last else (scenario.x_of(start), 0.0)
                self.stands.append((etv, x, arrival, max(arrival, now)))
                own = own._replace(x=x, drives=max(arrival, free)) if free <= now else own
            etvs[etv] = own._replace(outages=tuple(o for o in outages if o.etv == etv))
        finish = {scenario.index_of[step.task.id]: step.finish for step in begun}
        cost = sum(penalty(scenario, scenario.tasks[job], end) for job, end in finish.items())
        left = frozenset(range(len(scenario.tasks))) - finish.keys()
        self.extend(etvs, left, finish, (), tuple(visits), cost)

    def extend(self, etvs, left, finish, done, visits, cost):
        scenario, clock = self.scenario, done[-1][2] if done else 0.0
        makespan = max([clock, *finish.values()])
        if makespan + cost >= self.best or makespan > self.end_by + 1e-7:
            return
        if not left and not any(own.load or own.outages for own in etvs.values()):
            self.best = makespan + cost
        for etv, own in etvs.items():
            if own.outages and not own.load:
                (_, begin, end, at), *later = own.outages
                x, layer = (scenario.x_of(at), at.layer) if at else own[:2]
                if self.arrival(own, x, layer, 0.0) <= begin + 1e-6:
                    parked = etvs | {etv: Etv(x, layer, end, end, tuple(later))}
                    self.extend(parked, left, finish, done, visits, cost)
            ready = [j for j in left if all(each in finish for each in scenario.predecessors[j])]
            ways = [(j, way) for j in ready for way in assignments_of(scenario, scenario.tasks[j])]
            for job, gate in [own.load] if own.load else [(j, g) for j, (e, g) in ways if e == etv]:
                task, unloads = scenario.tasks[job], bool(own.load)
                at, seconds = scenario.ends(task, gate)[unloads], scenario.handling_time(task)
                x, visit = scenario.x_of(at), scenario.loads_at_gate(task) != unloads
                soonest = [clock, task.release or 0, self.arrival(own, x, at.layer, self.now)]
                soonest += [finish[earlier] for earlier in scenario.predecessors[job]]
                start = self.earliest(max(soonest), seconds, etv, x, done, visit and gate, visits)
                end = start + seconds
                moved = Etv(x, at.layer, end, end, own.outages, () if unloads else (job, gate))
                self.extend(
                    etvs | {etv: moved},
                    left - {job},
                    finish | {job: end} if unloads else finish,
                    (*done, (etv, x, start, end)),
                    (*visits, (start, end, gate)) if visit else visits,
                    cost + (penalty(scenario, task, end) if unloads else 0),
                )

    def arrival(self, own, x, layer, not_before):
        vehicle, climb = self.scenario.vehicle, abs(layer - own.layer)
        return max(
            max(own.drives, not_before) + vehicle.horizontal.time(abs(x - own.x)),
            max(own.lifts, not_before)
            + vehicle.vertical.time(climb * self.scenario.terminal.slot_height),
        )

    def earliest(self, start, seconds, etv, x, done, gate, visits):
        scenario = self.scenario
        barred = [o[1:] for o in scenario.outages.gates if o.gate == gate]
        for other, there, begin, end in (*self.stands, *done) if scenario.fleet else ():
            apart = there - x if other > etv else x - there
            if (
                other != etv
                and (overlap := abs(other - etv) * scenario.fleet.clearance - apart) > 1e-9
            ):
                way = scenario.vehicle.horizontal.time(overlap)
                barred.append((begin - way, end + way))
        own = [visit[:2] for visit in visits if visit[2] == gate]
        for time in sorted([start, *(end for _, end in barred), *self.frees(gate, own)]):
            clear = all(
                time + seconds <= begin + 1e-7 or time >= end - 1e-7 for begin, end in barred
            )
            if time >= start and clear and self.has_room(gate, [*own, (time, time + seconds)]):
                return time
        raise AssertionError("the last of these times is free")

    def frees(self, gate, visits):
        frees = []
        for _, end in sorted(visits):
            frees.append(
                max([end, *frees[-1:]]) + self.scenario.terminal.clearing_times.get(gate, 0)
            )
        return frees

    def has_room(self, gate, visits):
        terminal = self.scenario.terminal
        later = sorted(visits)[terminal.gate_places.get(gate, 1) :]
        pairs = zip(later, self.frees(gate, visits), strict=False)
        return gate not in terminal.clearing_times or all(v[0] >= free - 1e-7 for v, free in pairs)
