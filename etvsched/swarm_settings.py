"""The settings of the swarm algorithms."""

from dataclasses import dataclass
from typing import Literal

RulesName = Literal["standard", "published"]


@dataclass(frozen=True)
class SwarmSettings:
    """The `solver` section of a configuration. The defaults are the paper's."""

    swarm_size: int = 200  # particles; a colony has half as many sources, rounded down
    iterations: int = 1500
    evaluations: int | None = None  # an exact budget that replaces `iterations`
    limit: int = 100  # failed visits after which a food source is abandoned
    accept_ties: bool = False  # keep a move that leaves the cost as it is
    inertia: float = 0.6
    cognitive: float = 1.8
    social: float = 1.8
    rules: RulesName = "standard"  # how the colonies read the paper
    seconds: float | None = None  # a time limit for each trial that replaces `iterations`
