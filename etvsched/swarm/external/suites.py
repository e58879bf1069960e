"""The table of benchmark suites. The help reads it, so it imports no library."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

_EVALUATIONS_A_DIMENSION = 10_000  # the rule of CEC 2014 and 2017, and a common one on BBOB


class SuiteDefinition(NamedTuple):
    """The functions, dimensions and budgets of a suite, as its organisers define them."""

    library: str  # of the `research` extra
    bound: float  # the search space is ±bound
    titles: Sequence[str]  # of f1, f2, ...
    dims: Sequence[int] = ()  # where the suite as a whole is run; none for any D from 2
    undefined: Mapping[int, Sequence[int]] = {}  # D → the functions that do not exist there
    budgets: Mapping[int, int] = {}  # D → evaluations
    withdrawn: Sequence[int] = ()  # by the organisers; they run only when named

    def budget(self, dim: int) -> int:
        return self.budgets.get(dim, _EVALUATIONS_A_DIMENSION * dim)


def _titles(simple: str, hybrids: int = 0, compositions: int = 0) -> list[str]:
    return [
        *simple.split(", "),
        *(f"Hybrid {number + 1}" for number in range(hybrids)),
        *(f"Composition {number + 1}" for number in range(compositions)),
    ]


SUITES = {
    "cec2014": SuiteDefinition(
        "minionpy",
        100,
        _titles(
            "Elliptic, Bent Cigar, Discus, Rosenbrock, Ackley, Weierstrass, Griewank, Rastrigin, "
            "Rotated Rastrigin, Schwefel, Rotated Schwefel, Katsuura, HappyCat, HGBat, "
            "Griewank plus Rosenbrock, Expanded Schaffer F6",
            hybrids=6,
            compositions=8,
        ),
        dims=(10, 20, 30, 50, 100),
        undefined={2: (*range(17, 23), 29, 30)},
    ),
    "cec2017": SuiteDefinition(
        "minionpy",
        100,
        _titles(
            "Bent Cigar, Sum of Different Powers, Zakharov, Rosenbrock, Rastrigin, Schaffer F7, "
            "Lunacek Bi-Rastrigin, Non-continuous Rastrigin, Levy, Schwefel",
            hybrids=10,
            compositions=10,
        ),
        dims=(10, 30, 50, 100),
        undefined={2: (*range(11, 23), 29, 30), 20: (*range(11, 20), 29, 30)},
        withdrawn=(2,),
    ),
    "cec2020": SuiteDefinition(
        "minionpy",
        100,
        _titles(
            "Bent Cigar, Schwefel, Lunacek Bi-Rastrigin, Griewank plus Rosenbrock",
            hybrids=3,
            compositions=3,
        ),
        dims=(5, 10, 15, 20),
        undefined={2: (5, 6, 7), 5: (6, 7)},
        budgets={5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000},
    ),
    "cec2022": SuiteDefinition(
        "minionpy",
        100,
        _titles(
            "Zakharov, Rosenbrock, Schaffer F7, Non-continuous Rastrigin, Levy",
            hybrids=3,
            compositions=4,
        ),
        dims=(10, 20),
        undefined={2: (6, 7, 8)},
        budgets={10: 200_000, 20: 1_000_000},
    ),
    "bbob": SuiteDefinition(
        "ioh",
        5,
        _titles(
            "Sphere, Ellipsoid, Rastrigin, Büche-Rastrigin, Linear Slope, Attractive Sector, "
            "Step Ellipsoid, Rosenbrock, Rotated Rosenbrock, Rotated Ellipsoid, Discus, "
            "Bent Cigar, Sharp Ridge, Different Powers, Rotated Rastrigin, Weierstrass, "
            "Schaffer F7, Ill-conditioned Schaffer F7, Griewank-Rosenbrock, Schwefel, "
            "Gallagher 101 Peaks, Gallagher 21 Peaks, Katsuura, Lunacek Bi-Rastrigin"
        ),
    ),
}
