"""Gates and ETVs by list scheduling: each job in turn takes those that finish it soonest.

Where gates can be full or closed, the quickest gate for a transition is often a poor one.
"""

from typing import Any

import numpy as np

from etvsched.arrays import Ints, Records
from etvsched.compiled.kernels import helper, inline
from etvsched.solvers.fleet.arrays import SearchData, Window
from etvsched.solvers.fleet.evaluation import clear_from
from etvsched.solvers.problem import travel
from etvsched.solvers.rule_arrays import RuleState
from etvsched.solvers.rules import allowed_start, clear_start, enter

ANY_ETV = -1


@helper
def schedule_list(
    rules: RuleState | None,
    data: SearchData,
    window: Window,
    first_mode: Ints,
    order: Ints,
    etv_of_job: Ints,
    etvs: Records,
) -> bool:
    """Append the jobs to the window's sequences. Returns False, and does nothing, without rules.

    Its times are only estimates, since each job is timed whole before the next. `etvs` is scratch
    space, with a record for each ETV.
    """
    if rules is None:
        return False
    for etv in range(len(etvs)):
        own, given = etvs[etv], window.summaries[etv]
        own["layer"], own["column"], own["free"] = given["layer"], given["column"], given["free"]
    for place in range(len(order)):
        job = order[place]
        least, best_etv, best_mode, best_load, best_finish = np.inf, -1, -1, 0.0, 0.0
        for etv in range(len(etvs)):
            for mode in range(first_mode[job], first_mode[job + 1]):
                if etv_of_job[job] in (etv, ANY_ETV) and data.modes[mode]["etvs"] >> etv & 1:
                    load, finish = _times(rules, data, window, etvs, etv, data.modes[mode])
                    value = finish
                    if len(etvs) == 1 and place + 1 < len(order):
                        value += _onward(data, first_mode, data.modes[mode], order[place + 1])
                    if value < least or best_mode < 0:
                        least, best_etv, best_mode, best_load, best_finish = (
                            value,
                            etv,
                            mode,
                            load,
                            finish,
                        )
        chosen, own, summary = data.modes[best_mode], etvs[best_etv], window.summaries[best_etv]
        own["layer"], own["column"], own["free"] = (
            chosen["to_layer"],
            chosen["to_column"],
            best_finish,
        )
        enter(rules, chosen, 0, best_load + chosen["handling"])
        enter(rules, chosen, 1, best_finish)
        window.sequences[best_etv, summary["length"]] = best_mode
        summary["length"] += 1
    for gate in range(len(rules.tops)):
        rules.tops[gate] = rules.first_tops[gate]
    return True


@inline
def _times(
    rules: RuleState, data: SearchData, window: Window, etvs: Records, etv: int, mode: Any
) -> tuple[float, float]:
    """The start of a mode's loading as the ETV's next operation, and its finish."""
    own, kinematics = etvs[etv], data.kinematics
    move = travel(
        kinematics, mode["from_layer"] - own["layer"], mode["from_column"] - own["column"]
    )
    load = max(own["free"] + move, mode["release"], window.clock)
    load = max(load, clear_from(data, etvs, etv, mode["from_column"]))
    load = allowed_start(rules, kinematics, mode, mode["job"], etv, own, 0, load)
    unload = load + mode["charge_in"] + mode["charge_out"] - mode["handling"]
    unload = max(unload, clear_from(data, etvs, etv, mode["to_column"]))
    return load, clear_start(rules, mode, etv, 1, unload) + mode["handling"]


@inline
def _onward(data: SearchData, first_mode: Ints, mode: Any, job: int) -> float:
    """The shortest empty move from a mode to the next job."""
    least = np.inf
    for index in range(first_mode[job], first_mode[job + 1]):
        other = data.modes[index]
        layers, columns = (
            other["from_layer"] - mode["to_layer"],
            other["from_column"] - mode["to_column"],
        )
        least = min(least, travel(data.kinematics, layers, columns))
    return least
