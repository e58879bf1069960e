"""Decoding text files: Unicode by its byte patterns, cp1252 or GBK by which gives likely text."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TypeVar

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import line_at

Content = TypeVar("Content")

_MARKS = {  # UTF-32 first, since its mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]{1,40}")
_TYPOGRAPHY = re.compile("[\xa0‘’‚“”„–—…€•]")
_SAMPLE = 2000


def parse_text(
    data: bytes,
    path: Path,
    parse: Callable[[str], Content],
    encoding: str | None = None,
    remedy: str = "save the file as UTF-8",
) -> Content:
    return parse_readings(readings(data, path, encoding), path, parse, remedy)


def parse_readings(
    texts: list[str], path: Path, parse: Callable[[str], Content], remedy: str
) -> Content:
    """Parse the possible decodings of a file. It is an error if their contents differ."""
    first, *others = texts
    content = parse(first)
    for other in others:
        with suppress(InputError):
            if parse(other) == content:
                continue
        raise InputError(f"{_first_difference(path, first, other)}; {remedy}")
    return content


def readings(data: bytes, path: Path, encoding: str | None = None) -> list[str]:
    """The text, or its cp1252 and its GBK reading when neither is clearly right.

    Every line ends in a line feed.
    """
    if encoding := _marked(data) or encoding or _unmarked_unicode(data) or _code_page(data):
        try:
            texts = [data.decode(encoding)]
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{path}, line {line}: this is not valid {encoding}; save the file again as UTF-8"
            ) from None
    else:
        texts = [data.decode("cp1252", "replace"), data.decode("gbk", "replace")]
    texts = list(map(_clean, texts))
    if "\0" in texts[0]:
        line = line_at(texts[0], texts[0].index("\0"))
        raise InputError(f"{path}, line {line}: this is binary data; save the file as UTF-8 text")
    return texts


def guessed_code_page(data: bytes) -> str | None:
    """The encoding that `readings` takes when the data is not Unicode."""
    return None if _marked(data) or _unmarked_unicode(data) else _code_page(data)


def _clean(text: str) -> str:
    # Joined files have marks in the middle, and old programs end a file with Ctrl-Z or padding.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _unmarked_unicode(data: bytes) -> str | None:
    if data.isascii() and b"\0" not in data[:4096]:
        return "utf-8"
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Other encodings seldom form UTF-8 by chance, so a few bad bytes among good ones are damage.
    text = data.decode("utf-8", "replace")
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    return "utf-8" if foreign >= 5 * damaged else None


def _code_page(data: bytes) -> str | None:
    western = _natural_share(data, "cp1252", _looks_western)
    chinese = _natural_share(data, "gb18030", _looks_chinese)  # GBK, and a few characters more
    if western == chinese or max(western, chinese) < 0.5:
        return None
    return "cp1252" if western > chinese else "gb18030"


def _natural_share(data: bytes, encoding: str, looks_natural: Callable[[str, str], bool]) -> float:
    """The share of the runs of non-ASCII characters that a person might have typed."""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        return 0.0
    verdicts = [
        looks_natural(run[0], text[max(run.start() - 1, 0) : run.end() + 1].replace(run[0], ""))
        for run in islice(_FOREIGN_RUN.finditer(text), _SAMPLE)
    ]
    return sum(verdicts) / max(len(verdicts), 1)


def _looks_western(run: str, neighbours: str) -> bool:
    """Accents come alone, or a few together in the letter case of the word around them."""
    letters = _TYPOGRAPHY.sub("", run)
    if len(letters) <= 1:
        return True
    word = letters.replace("ß", "") + neighbours
    in_word = any(map(str.isalpha, neighbours))
    one_case = word.isupper() or (letters[1:].islower() and in_word)
    return len(letters) <= 3 and letters.isalpha() and one_case


def _looks_chinese(run: str, neighbours: str) -> bool:
    """Misread accents give single rare characters in the middle of Latin words."""
    common = [0xA1 <= (char.encode("gb2312", "ignore") or b"\0")[0] <= 0xD7 for char in run]
    if len(run) == 1:
        return common[0] and not (len(neighbours) == 2 and neighbours.isalpha())
    return any(common) or not any(map(str.islower, neighbours))


def _first_difference(path: Path, western: str, chinese: str) -> str:
    run = _FOREIGN_RUN.search(western)
    start = run.start() if run else 0
    samples = [re.split("[\n,;\t]", text[start : start + 20])[0] for text in (western, chinese)]
    return (
        f"{path}, line {line_at(western, start)}: the encoding is unclear: the text reads "
        f"{shown(samples[0])} in cp1252 and {shown(samples[1])} in GBK"
    )
