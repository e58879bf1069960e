"""One trial of a built-in algorithm, by its name."""

from etvsched.algorithms import runner_of
from etvsched.swarm_settings import SwarmSettings


def search(objective, algorithm, settings, seed, threads=1):
    return runner_of(algorithm).search(objective, settings, seed, threads)


def warm_up(objective, algorithm):
    runner_of(algorithm).warm_up(objective, SwarmSettings())
