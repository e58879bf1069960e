"""The run of numbers that makes up the body of an instance file."""

import re
import string
import warnings
from bisect import bisect_right
from itertools import accumulate, islice
from pathlib import Path

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import line_at

# Whole words, in pieces small enough that finding one word among millions stays quick.
_BLOCK = re.compile(r"\S.{0,65536}+\S*+", re.ASCII | re.DOTALL)
_WORD = re.compile(r"\S+", re.ASCII)
_NOT_A_NUMBER = re.compile(
    r"(?<!\S)(?![-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?!\S))\S+", re.ASCII
)


class Numbers:
    """The numbers in `text[start:end]`. Line breaks among them mean nothing."""

    def __init__(self, path: Path, text: str, start: int, end: int) -> None:
        self._path, self._text = path, text
        self._blocks = list(_BLOCK.finditer(text, start, end))
        parts = list(map(self._parse, self._blocks))
        self._first_indices = [0, *accumulate(map(len, parts))]
        self.values: Floats = np.concatenate(parts) if parts else np.empty(0)

    def describe(self, index: int) -> str:
        """The file, the line and the number as it was typed."""
        block = bisect_right(self._first_indices, index) - 1
        words = _WORD.finditer(self._text, *self._blocks[block].span())
        return self._quote(next(islice(words, index - self._first_indices[block], None)))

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
