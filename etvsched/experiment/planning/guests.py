"""The runners of the algorithms that are not the paper's."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from etvsched.algorithms import RIVALS, is_own
from etvsched.inputs.mistakes import Mistakes

if TYPE_CHECKING:
    from etvsched.swarm.external.guest import GuestRunner

Entrant: TypeAlias = "str | GuestRunner"  # an algorithm's or a policy's name, or the API's function


def name_of(entrant: Entrant) -> str:
    return entrant if isinstance(entrant, str) else entrant.name


def guests_among(entrants: Iterable[Entrant]) -> "dict[str, GuestRunner]":
    """This imports what module:function names, so no such name may come from a file."""
    guests, mistakes = {}, Mistakes()
    for entrant in entrants:
        if not isinstance(entrant, str):
            guests[entrant.name] = entrant
        elif is_own(entrant) or entrant in RIVALS:
            with mistakes.collect():
                guests[entrant] = _load(entrant)
    mistakes.raise_any()
    return guests


def _load(name: str) -> "GuestRunner":
    from etvsched.inputs.user_code import import_algorithm
    from etvsched.swarm.external.guest import GuestRunner

    return import_algorithm(name) if is_own(name) else GuestRunner.of_rival(name)
