"""The run of numbers that makes up the body of an instance file."""

import re
import string
import warnings
from itertools import islice
from pathlib import Path

import numpy as np

from etvsched.compiled import Floats
from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.text import line_at

_WORD = re.compile(r"\S+", re.ASCII)
_NOT_A_NUMBER = re.compile(
    r"(?<!\S)(?![-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?!\S))\S+", re.ASCII
)


class Numbers:
    """The numbers in `text[start:end]`. Line breaks among them mean nothing."""

    def __init__(self, path: Path, text: str, start: int, end: int) -> None:
        self._path, self._text, self._span = path, text, (start, end)
        self.values = self._parse()

    def describe(self, index: int) -> str:
        """The file, the line and the number as it was typed."""
        word = next(islice(_WORD.finditer(self._text, *self._span), index, None))
        return self._quote(word)

    def _parse(self) -> Floats:
        body = self._text[slice(*self._span)].strip(string.whitespace)
        try:
            with warnings.catch_warnings(action="error"):  # older numpy only warns
                return np.fromstring(body.encode("ascii"), sep=" ")
        except (ValueError, DeprecationWarning):
            pass
        words = islice(_NOT_A_NUMBER.finditer(self._text, *self._span), 10)
        mistakes = [f"{self._quote(word)} is not a number such as 12 or 12.5" for word in words]
        raise InputError(*mistakes or [f"{self._path}: the matrix must hold only numbers"])

    def _quote(self, word: re.Match[str]) -> str:
        return f"{self._path}, line {line_at(self._text, word.start())}: {shown(word[0])}"
