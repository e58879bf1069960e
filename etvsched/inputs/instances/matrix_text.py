"""The run of numbers that makes up the body of an instance file."""

import re
import string
import warnings
from bisect import bisect_right
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_MATRIX_ENTRY
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import line_at

# Whole words, in pieces small enough that finding one word among millions stays quick.
_BLOCK = re.compile(r"\S.{0,65536}+\S*+", re.ASCII | re.DOTALL)
_WORD = re.compile(r"\S+", re.ASCII)
_NOT_A_NUMBER = re.compile(
    r"(?<!\S)(?![-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?!\S))\S+", re.ASCII
)

IN_RANGE = f"must be from 0 to {MAX_MATRIX_ENTRY:g}"


def in_range(values: Floats) -> NDArray[np.bool_]:
    return (values >= 0) & (values <= MAX_MATRIX_ENTRY)


class Numbers:
    """The numbers in `text[start:end]`. Line breaks among them mean nothing.

    Reading stops soon after the first `most`, since more are a mistake anyway.
    """

    def __init__(
        self, path: Path, text: str, start: int, end: int, most: int | None = None
    ) -> None:
        self._path, self._text = path, text
        self._blocks: list[re.Match[str]] = []
        self._first_indices, self._is_whole, parts = [0], True, []
        for block in _BLOCK.finditer(text, start, end):
            if most is not None and self._first_indices[-1] > most:
                self._is_whole = False
                break
            self._blocks.append(block)
            parts.append(self._parse(block))
            self._first_indices.append(self._first_indices[-1] + len(parts[-1]))
        self.values: Floats = np.concatenate(parts) if parts else np.empty(0)

    def count(self, skipped: int = 0) -> str:
        return f"{len(self.values) - skipped:,}" + " or more" * (not self._is_whole)

    def describe(self, index: int) -> str:
        """The file, the line and the number as it was typed."""
        block = bisect_right(self._first_indices, index) - 1
        words = _WORD.finditer(self._text, *self._blocks[block].span())
        return self._quote(next(islice(words, index - self._first_indices[block], None)))

    def refuse(self, wrong: NDArray[np.bool_], rule: str, offset: int = 0) -> None:
        """`wrong` says of each number from `offset` on whether it breaks the rule."""
        if len(indices := np.flatnonzero(wrong)):
            mistakes = [f"{self.describe(offset + int(index))} {rule}" for index in indices[:5]]
            if len(indices) > len(mistakes):
                mistakes[-1] += f"; the same goes for {len(indices) - len(mistakes):,} more"
            raise InputError(*mistakes)

    def _parse(self, block: re.Match[str]) -> Floats:
        try:
            with warnings.catch_warnings(action="error"):  # older numpy only warns
                return np.fromstring(block[0].rstrip(string.whitespace).encode("ascii"), sep=" ")
        except (ValueError, DeprecationWarning):
            pass
        words = islice(_NOT_A_NUMBER.finditer(self._text, *block.span()), 10)
        mistakes = [f"{self._quote(word)} is not a number such as 12 or 12.5" for word in words]
        raise InputError(*mistakes or [f"{self._path}: the matrix must hold only numbers"])

    def _quote(self, word: re.Match[str]) -> str:
        return f"{self._path}, line {line_at(self._text, word.start())}: {shown(word[0])}"
