"""The table of algorithms. The help, the settings, the plots and the policies all read it."""

import zlib
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple


class LineStyle(NamedTuple):
    """How an algorithm's curves are drawn."""

    colour: str  # from the colour-blind-safe palettes of Okabe and Ito, and of Tol
    dashes: str = "-"  # keep both of two coinciding curves visible


class Tunable(NamedTuple):
    """A setting that `tune` may choose: a dotted key within `solver`, and its range.

    The range is of truth values, of whole numbers on a logarithmic scale, or of floats.
    """

    key: str
    low: bool | int | float
    high: bool | int | float


class Algorithm(NamedTuple):
    """An entry of `TABLE`. A rival is a published algorithm from another library.

    A discrete algorithm searches the orders of tasks themselves, and so cannot minimise a function.
    """

    family: Literal["particles", "colony", "rival", "discrete"]
    # module:name of a `swarm.search.Runner` class, or for a rival of a function like a user's own
    # (docs/own-algorithm.md). It is text, so that the help loads no solver.
    code: str
    style: LineStyle
    library: str | None = None  # the package of the `research` extra that it needs
    tunable: tuple[Tunable, ...] = ()


_DISCRETE_COLONY = "etvsched.solvers.discrete_colony.runner:DiscreteColonyRunner"
_COLONY = "etvsched.swarm.colony_runner:ColonyRunner"
_MINION = "etvsched.swarm.external.minion"
_PSO = "etvsched.swarm.pso_runner:PsoRunner"

_SIZE, _TIES = Tunable("swarm_size", 4, 1000), Tunable("accept_ties", False, True)
_OF_DABC = _SIZE, Tunable("limit", 1, 10_000)
_OF_COLONY = (_SIZE, _TIES, Tunable("limit", 10, 100_000))
_WEIGHTS = Tunable("pso.cognitive", 0.0, 3.0), Tunable("pso.social", 0.0, 3.0)
_OF_PSO = (_SIZE, _TIES, Tunable("pso.inertia", 0.0, 1.0), *_WEIGHTS)

TABLE = {
    "pso": Algorithm("particles", _PSO, LineStyle("#e69f00"), tunable=_OF_PSO),
    "abc": Algorithm("colony", _COLONY, LineStyle("#56b4e9"), tunable=_OF_COLONY),
    "fdabc": Algorithm("colony", _COLONY, LineStyle("#009e73"), tunable=_OF_COLONY),
    "pfdabc": Algorithm("colony", _COLONY, LineStyle("#0072b2", "--"), tunable=_OF_COLONY),
    "rmdabc": Algorithm("colony", _COLONY, LineStyle("#cc79a7", "-."), tunable=_OF_COLONY),
    "jso": Algorithm("rival", f"{_MINION}:jso", LineStyle("#d55e00", "--"), "minionpy"),
    "lshade": Algorithm("rival", f"{_MINION}:lshade", LineStyle("#332288", "-."), "minionpy"),
    "cmaes": Algorithm("rival", f"{_MINION}:cmaes", LineStyle("#999933"), "minionpy"),
    "dabc": Algorithm("discrete", _DISCRETE_COLONY, LineStyle("#ee3377"), tunable=_OF_DABC),
}
NAMES = tuple(TABLE)
# The paper's, which run unless others are named.
ALGORITHMS = tuple(name for name, entry in TABLE.items() if entry.family in ("particles", "colony"))
RIVALS = tuple(name for name, entry in TABLE.items() if entry.family == "rival")
BUILT_IN = tuple(name for name in TABLE if name not in RIVALS)
DISCRETE = tuple(name for name, entry in TABLE.items() if entry.family == "discrete")
COLONIES = tuple(name for name, entry in TABLE.items() if entry.family == "colony")

EXTERNAL_SEED_BITS = 31  # `np.random.seed`, scipy and C libraries refuse larger seeds

_OWN_COLOURS = ("#000000", "#882255", "#774411", "#aa4499", "#555555")
_OWN_DASHES = ("-", "--", "-.")


def is_own(name: str) -> bool:
    """Whether this names a user's algorithm, as module:function."""
    return ":" in name


def evaluations_of_abc(swarm_size: int, iterations: int) -> int:
    """ABC's evaluations without its scouts: the default budget of an external algorithm."""
    return swarm_size // 2 * (1 + 2 * iterations)


def line_style_of(name: str) -> LineStyle:
    """A user's algorithm gets its style from its name, and so keeps it from plot to plot."""
    if name in TABLE:
        return TABLE[name].style
    number = zlib.crc32(name.encode(errors="replace"))
    return LineStyle(
        _OWN_COLOURS[number % len(_OWN_COLOURS)], _OWN_DASHES[number % len(_OWN_DASHES)]
    )


def runner_of(name: str) -> Any:
    """The `Runner` of a `BUILT_IN` algorithm."""
    return resolve_name(TABLE[name].code)(name)
