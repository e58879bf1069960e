"""What repeated runs show, in words. Every comparison is of runs that met the same draws."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from etvsched.experiment.statistics.intervals import Estimate
from etvsched.experiment.store.record import PLAN
from etvsched.model.schedule import Schedule
from etvsched.report.contents.runs.samples import Sample, lowest_of
from etvsched.report.contents.sweep_findings import FLEET_SIZE, NAMES, step_name
from etvsched.report.contents.wording import describe
from etvsched.report.schedule.clock import MINUTE, Clock
from etvsched.wording import count, listed

_MAX_NAMED = 5
_MAX_STEPS = 12


class Pair(NamedTuple):
    """Two samples to compare: what changes from `before` to `after`."""

    before: Sample
    after: Sample


def policy_pairs(samples: Sequence[Sample], best: str) -> list[Pair]:
    """At each point, from the best policy to every other."""
    bests = {id(each.case): each for each in samples if each.policy == best}
    others = (each for each in samples if each.policy != best and id(each.case) in bests)
    return [Pair(bests[id(each.case)], each) for each in others]


def axis_of(settings: Sequence[str]) -> str:
    """The swept setting whose steps are compared."""
    return FLEET_SIZE if FLEET_SIZE in settings else settings[-1]


def step_pairs(samples: Sequence[Sample], axis: str) -> list[Pair]:
    """Under each policy, from each value of a swept setting to the next."""
    series: dict[tuple[str, str], list[Sample]] = defaultdict(list)
    for each in samples:
        series[each.policy, _other_settings(each, axis)].append(each)
    if axis == FLEET_SIZE:
        for points in series.values():
            points.sort(key=lambda each: len(each.scenario.starts))
    return [Pair(*pair) for points in series.values() for pair in pairwise(points)]


def of_policies(
    samples: Sequence[Sample], best: str, measures: Sequence[str], plan: Schedule | None
) -> Iterator[str]:
    """For a single point. `plan` is the schedule of the policy `plan`, if nothing goes wrong."""
    by_policy = {each.policy: each for each in samples}
    verdict = f"{_doubt(samples, best, measures) or f'{best} does best.'} " * (len(samples) > 1)
    yield verdict + _lead(by_policy[best], measures)
    for pair in policy_pairs(samples, best):
        yield f"Compared with {best}, {pair.after.policy} {_effect(pair, measures)}"
    if plan and PLAN in by_policy and "late_tasks" in measures:
        sample = by_policy[PLAN]
        late = "".join(_interval("late_tasks", sample.means["late_tasks"]))
        is_fragile = sample.means["late_tasks"].mean > len(plan.late_tasks)
        advice = " A model.safety_margin would have `solve` leave more slack."
        yield (
            f"On paper the plan leaves {_tasks(len(plan.late_tasks))} late. "
            f"Followed to the letter, it leaves {late}."
            + advice
            * (is_fragile and not sample.scenario.rules.safety_margin)
        )
    for policy in dict.fromkeys([best, PLAN]):
        if policy in by_policy:
            yield from _most_at_risk(by_policy[policy])


def of_sweep(samples: Sequence[Sample], best: str, measures: Sequence[str]) -> Iterator[str]:
    """The steps under the best policy, and under `plan`, which has most to gain from slack."""
    axis = axis_of(list(samples[0].case.labels))
    if len({each.policy for each in samples}) > 1:
        verdict = f"{best} does best over the sweep, judged by {NAMES[measures[0]]}."
        yield _doubt(samples, best, measures) or verdict
    pairs = step_pairs(samples, axis)
    for policy in dict.fromkeys([best, PLAN]):
        steps = [pair for pair in pairs if pair.after.policy == policy]
        for before, after in steps if len(steps) <= _MAX_STEPS else ():
            name = step_name(axis, before.case.labels[axis], after.case.labels[axis])
            at = f" at {others}" if (others := _other_settings(after, axis)) else ""
            effect = _effect(Pair(before, after), measures)
            yield f"Under {policy}{at}, {name[0].lower()}{name[1:]} {effect}"
    lowest = lowest_of(samples, measures)
    yield f"The lowest mean is at {describe(lowest.case.labels)}. {_lead(lowest, measures)}"


def _doubt(samples: Sequence[Sample], best: str, measures: Sequence[str]) -> str | None:
    """A sentence on the policies that `best` nowhere beats by more than chance, if any."""

    def is_beaten(pair: Pair) -> bool:
        changes = (pair.after.minus(pair.before, measure) for measure in _main(measures))
        return any(each is None or (each.mean > 0 and not each.could_be_zero) for each in changes)

    pairs = policy_pairs(samples, best)
    beaten = {pair.after.policy for pair in pairs if is_beaten(pair)}
    rivals = [*dict.fromkeys(p.after.policy for p in pairs if p.after.policy not in beaten)]
    if not rivals:
        return None
    return f"No policy is clearly best: these runs do not put {best} ahead of {listed(rivals)}."


def _main(measures: Sequence[str]) -> list[str]:
    """The two measures that matter most."""
    return [name for name in measures if name != "total_lateness"][:2]


def _lead(sample: Sample, measures: Sequence[str]) -> str:
    measure, runs = measures[0], count(len(sample.summaries), "run")
    mean, spread = _interval(measure, sample.means[measure])
    if measure != "late_tasks":
        return f"Over {runs} of {sample.policy}, {NAMES[measure]} is {mean}{spread}."
    if (share := sample.on_time_share) == 1:
        return f"Over {runs}, {sample.policy} leaves no task late."
    on_time = f" In {_percent(share)} of the runs, every task is on time." * (share > 0)
    return f"Over {runs}, {sample.policy} leaves {mean} tasks late{spread}.{on_time}"


def _effect(pair: Pair, measures: Sequence[str]) -> str:
    """A clause on the two measures that matter most."""
    clauses = []
    for measure in _main(measures):
        change = pair.after.minus(pair.before, measure)
        if change is None:
            return "has no finished run in common."
        if change.mean or change.high:
            clauses.append(_change(measure, change))
    return (" and ".join(clauses) or "makes no difference") + "."


def _change(measure: str, change: Estimate) -> str:
    size, more = abs(change.mean), change.mean > 0
    if change.high is None:
        (amount,), unit = _in_one_unit(measure, size)
        doubt = " (in one run, so it could be chance)"
    else:
        amounts, unit = _in_one_unit(measure, size, change.high - change.mean)
        amount, doubt = " ± ".join(amounts), " (which could be chance)" * change.could_be_zero
    if measure == "late_tasks":
        return f"leaves {amount} {'more' if more else 'fewer'} tasks late{doubt}"
    return f"{'raises' if more else 'cuts'} {NAMES[measure]} by {amount}{unit}{doubt}"


def _interval(measure: str, value: Estimate) -> tuple[str, str]:
    """The mean, and the words on its interval if it has one."""
    if value.low is None or value.high is None or value.low == value.high:
        (mean,), unit = _in_one_unit(measure, value.mean)
        return mean + unit, ""
    (mean, low, high), unit = _in_one_unit(measure, value.mean, value.low, value.high)
    return mean + unit, f" on average (95% interval {low} to {high})"


def _in_one_unit(measure: str, *values: float) -> tuple[list[str], str]:
    """The values as text, and the unit that suits the first."""
    size, unit = (MINUTE, " min") if values[0] >= 5 * MINUTE else (1, " s")
    if measure == "late_tasks":
        size, unit = 1, ""
    scaled = (value / size for value in values)
    return [f"{value:,.1f}" if value >= 1 else f"{value:.2g}" for value in scaled], unit


def _most_at_risk(sample: Sample) -> Iterator[str]:
    risks, clock = [entry for entry in sample.risks if entry[1]], Clock.of(sample.scenario.rules)
    named = [
        f"task {task.id}{f' with load {task.load}' * bool(task.load)} "
        f"({_percent(share)}, due at {clock.moment(task.due or 0.0)})"
        for task, share in risks[:_MAX_NAMED]
    ]
    if named:
        rest = f" {len(risks):,} tasks are late in some run." * (len(risks) > _MAX_NAMED)
        yield (
            f"Most at risk under {sample.policy}, by the share of runs in which they are late: "
            f"{listed(named)}.{rest}"
        )


def _other_settings(sample: Sample, axis: str) -> str:
    return describe({name: value for name, value in sample.case.labels.items() if name != axis})


def _tasks(number: int) -> str:
    return count(number, "task") if number else "no task"


def _percent(share: float) -> str:
    """Never rounded to 0% or to 100%."""
    rounds_away = share not in (0, 1) and round(share, 2) in (0, 1)
    return f"{100 * share:.{1 if share < 0.5 else 5}g}%" if rounds_away else f"{share:.0%}"
