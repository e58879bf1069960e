"""Global-best particle swarm optimisation with an inertia weight."""

from typing import NamedTuple

from etvsched.arrays import Floats
from etvsched.compiled.intrinsics import select
from etvsched.compiled.kernels import inline, kernel
from etvsched.compiled.streams import Streams, draw, unit_pair
from etvsched.compiled.vectors import clamp, copy
from etvsched.swarm.box import Box, place_at_random
from etvsched.swarm.landscape import Landscape, evaluate, is_kept, rounding_in
from etvsched.swarm.progress import Progress, end_iteration, goes_on, remember_best

_AT_REST = 1e-307  # a velocity that decays further is subnormal, and slow to compute with


class Particles(NamedTuple):
    """The settings and the swarm of one trial."""

    inertia: float
    cognitive: float
    social: float
    accept_ties: bool
    box: Box
    streams: Streams
    positions: Floats  # (particles, dim)
    velocities: Floats
    own_best: Floats
    own_best_costs: Floats  # (particles,)


@kernel
def advance_particles(
    landscape: Landscape, swarm: Particles, progress: Progress, until: int
) -> None:
    """Run up to iteration `until`, or to the end of the budget."""
    while goes_on(progress, until):
        starting, used = progress.state[0].iteration < 0, progress.state[0].evaluations
        for particle in range(min(len(swarm.positions), progress.budget - used)):
            x = swarm.positions[particle]
            if starting:
                place_at_random(swarm.box, swarm.streams, used, x)
            else:
                _fly(swarm, particle, progress.best_x, used)
            cost = evaluate(landscape, x)
            used += 1
            noise = rounding_in(landscape, cost)
            judged = cost - noise if swarm.accept_ties else cost + noise
            if starting or is_kept(judged, swarm.own_best_costs[particle], swarm.accept_ties):
                swarm.own_best_costs[particle] = cost
                copy(x, swarm.own_best[particle])
        remember_best(landscape, progress, swarm.own_best, swarm.own_best_costs)
        end_iteration(progress, used)


@inline
def _fly(swarm: Particles, particle: int, best: Floats, evaluation: int) -> None:
    x, v, own = swarm.positions[particle], swarm.velocities[particle], swarm.own_best[particle]
    low, high = swarm.box
    for k in range(len(x)):
        r1, r2 = unit_pair(draw(swarm.streams.move, evaluation * len(x) + k))
        pull = swarm.cognitive * r1 * (own[k] - x[k]) + swarm.social * r2 * (best[k] - x[k])
        velocity = clamp(swarm.inertia * v[k] + pull, low[k] - high[k], high[k] - low[k])
        v[k] = select(abs(velocity) > _AT_REST, velocity, 0.0)
        x[k] = clamp(x[k] + v[k], low[k], high[k])
