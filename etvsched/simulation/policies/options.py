"""What an idle ETV could do next, and when."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Records
from etvsched.solvers.problem import Problem
from etvsched.solvers.rule_arrays import RuleArrays
from etvsched.solvers.rules import soonest_modes

_TIE = 1e-6  # s


class Options(NamedTuple):
    """For each mode as the ETV's next one. Both are infinite for a mode that it should not take."""

    load_starts: Floats
    finishes: Floats


def options_of(problem: Problem, etv: int) -> Options:
    """The soonest times under all rules, but for modes that an outage holds up.

    An ETV that took such a job would keep it from the others, and do nothing else. So it is left
    until the outage has ended.
    """
    rules = problem.rules
    if rules is None or not (len(rules.gate_outages) or len(rules.reservations)):
        return Options(*soonest_modes(problem, etv, problem.rule_state()))
    outages = problem.etv_outages
    problem = _without_parked(problem, outages, etv)
    load_starts, finishes = soonest_modes(problem, etv, problem.rule_state())
    ends = np.append(rules.gate_outages[:, 1], outages["end"])
    next_end = ends.min(initial=np.inf, where=ends > problem.now)
    if (held := (finishes > next_end) & (finishes < np.inf)).any():
        alone = _unhindered(problem, rules, etv)
        held &= finishes > soonest_modes(alone, etv, alone.rule_state())[1] + _TIE
        load_starts[held] = finishes[held] = np.inf
    return Options(load_starts, finishes)


def _without_parked(problem: Problem, outages: Records, etv: int) -> Problem:
    """Its outage says where another ETV stands. `starts` cannot, if that is in the overrun."""
    now, starts = problem.now, problem.starts.copy()
    parked = [e for e, _, begin, end, _ in outages.tolist() if e != etv and begin <= now < end]
    if not parked:
        return problem
    starts["free"][parked] = -np.inf
    return replace(problem, starts=starts)


def _unhindered(problem: Problem, rules: RuleArrays, etv: int) -> Problem:
    """With no outage, and no other ETV in the way."""
    starts, gates = problem.starts.copy(), rules.gates.copy()
    starts["free"][np.arange(problem.etvs) != etv] = -np.inf
    gates["end_outage"] = gates["first_outage"]
    rules = rules._replace(gates=gates, reservations=rules.reservations[:0])
    return replace(problem, starts=starts, rules=rules)
