"""What a swarm can be told."""

from dataclasses import dataclass
from typing import Literal

RulesName = Literal["standard", "published"]


@dataclass(frozen=True)
class SwarmSettings:
    """The defaults are the paper's."""

    swarm_size: int = 200  # particles; a colony has half as many sources, rounded down
    iterations: int = 1500
    evaluations: int | None = None  # an exact budget that replaces `iterations`
    limit: int = 100
    accept_ties: bool = False
    inertia: float = 0.6
    cognitive: float = 1.8
    social: float = 1.8
    rules: RulesName = "standard"  # how the colonies read the paper
