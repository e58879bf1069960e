"""A sequencing problem that comes from a file, with no terminal behind it."""

from dataclasses import dataclass

from etvsched.model.sequencing_problem import SequencingProblem


@dataclass(frozen=True)
class Instance:
    """A named benchmark instance, such as one of TSPLIB."""

    name: str
    ids: tuple[str, ...]  # of the jobs: node numbers as the format counts them
    problem: SequencingProblem
