"""The table of algorithms. The help, the settings, the plots and the policies all read it."""

from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple


class Algorithm(NamedTuple):
    family: Literal["particles", "colony"]
    runner: (
        str  # module:class of a `swarm.search.Runner`; as text, so that the help loads no solver
    )
    colour: str  # from the colour-blind-safe palette of Okabe and Ito
    dashes: str = "-"  # keep both of two coinciding curves visible


_COLONY = "etvsched.swarm.colony_runner:ColonyRunner"

TABLE = {
    "pso": Algorithm("particles", "etvsched.swarm.pso_runner:PsoRunner", "#e69f00"),
    "abc": Algorithm("colony", _COLONY, "#56b4e9"),
    "fdabc": Algorithm("colony", _COLONY, "#009e73"),
    "pfdabc": Algorithm("colony", _COLONY, "#0072b2", "--"),
    "rmdabc": Algorithm("colony", _COLONY, "#cc79a7", "-."),
}
ALGORITHMS = tuple(TABLE)
COLONIES = tuple(name for name, entry in TABLE.items() if entry.family == "colony")


def runner_of(name: str) -> Any:
    return resolve_name(TABLE[name].runner)(name)
