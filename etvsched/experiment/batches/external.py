"""Loads the external algorithms of a batch: the rivals, and a user's own."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from etvsched.algorithms import RIVALS, is_own
from etvsched.inputs.mistakes import Mistakes

if TYPE_CHECKING:
    from etvsched.swarm.external.algorithm import ExternalAlgorithm

AlgorithmChoice: TypeAlias = (
    "str | ExternalAlgorithm"  # an algorithm's or a policy's name, or the API's function
)


def name_of(choice: AlgorithmChoice) -> str:
    return choice if isinstance(choice, str) else choice.name


def load_external(choices: Iterable[AlgorithmChoice]) -> "dict[str, ExternalAlgorithm]":
    """The external ones among `choices`, by name. It runs code, so no name may come from a file."""
    external, mistakes = {}, Mistakes()
    for choice in choices:
        if not isinstance(choice, str):
            external[choice.name] = choice
        elif is_own(choice) or choice in RIVALS:
            with mistakes.collect():
                external[choice] = _load(choice)
    mistakes.raise_any()
    return external


def _load(name: str) -> "ExternalAlgorithm":
    from etvsched.experiment.batches.user_code import import_algorithm
    from etvsched.swarm.external.algorithm import ExternalAlgorithm

    return import_algorithm(name) if is_own(name) else ExternalAlgorithm.of_rival(name)
