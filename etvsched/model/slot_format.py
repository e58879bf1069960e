"""A terminal's own codes for its slots, such as A-03-12, described by a template."""

import re
from collections.abc import Callable
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.model.layout import Position, Terminal

_FIELD = re.compile(r"\{(row|layer|column)(?::([^{}]*))?\}")


class _Field(NamedTuple):
    name: str  # row, layer or column
    width: int = 0  # in digits; 0 for as many as the number has
    letters: str = ""  # if not a number: those that stand for 1, 2, ...

    @property
    def pattern(self) -> str:
        if self.letters:
            return f"([{re.escape(self.letters)}])"
        return f"([0-9]{{{self.width or '1,9'}}})"

    def write(self, number: int) -> str:
        return self.letters[number - 1] if self.letters else str(number).zfill(self.width)

    def read(self, text: str) -> int:
        return self.letters.lower().find(text.lower()) + 1 if self.letters else int(text)


class SlotFormat:
    """A template such as `{row:AB}-{layer}-{column:03}`. A part that it leaves out is 1."""

    def __init__(self, template: str) -> None:
        self.template = template
        pieces = _FIELD.split(template)
        self._literals: list[str] = pieces[::3]
        self._fields = list(map(_field, pieces[1::3], pieces[2::3]))
        names = [field.name for field in self._fields]
        if not names or len(set(names)) < len(names):
            raise InputError(
                "it needs {row}, {layer} and {column} once each, "
                'as in "{row:AB}-{layer:02}-{column:02}"'
            )
        shape = self._join(["a" if f.letters else "0" if f.width else "\0" for f in self._fields])
        if re.search("\0[0-9]*\0", shape):
            raise InputError("two numbers run together; give one a width, as in {column:03}")
        literals = map(re.escape, self._literals)
        patterns = [*(field.pattern for field in self._fields), ""]
        self._pattern = re.compile("".join(map(str.__add__, literals, patterns)), re.I)

    def check_covers(self, size: Position) -> None:
        """Refuse a template that cannot name every slot of a rack of this size."""
        most = dict.fromkeys(Position._fields, 1)
        for field in self._fields:
            most[field.name] = len(field.letters) or 10 ** (field.width or 9) - 1
        for name, needed in size._asdict().items():
            if needed > most[name]:
                raise InputError(
                    f"the rack has {needed} {name}s, but the template can name only {most[name]}; "
                    f"it needs a {{{name}}} with enough letters or digits"
                )

    def code_of(self, slot: Position) -> str:
        return self._join([field.write(getattr(slot, field.name)) for field in self._fields])

    def slot_of(self, code: str) -> Position | None:
        """None if the code does not fit. Letter case does not count."""
        if not (found := self._pattern.fullmatch(code)):
            return None
        parts = {f.name: f.read(text) for f, text in zip(self._fields, found.groups(), strict=True)}
        return Position(*(parts.get(name, 1) for name in Position._fields))

    def _join(self, parts: list[str]) -> str:
        return "".join(map(str.__add__, self._literals, [*parts, ""]))


def _field(name: str, form: str | None) -> _Field:
    if not form or re.fullmatch("0?[1-9]d?", form):
        return _Field(name, width=int((form or "0").rstrip("d")))
    if len(set(form.lower())) < len(form) or not form.isalnum():
        raise InputError(
            f"{{{name}:{form}}} needs a width such as 03, or different letters such as AB"
        )
    return _Field(name, letters=form)


def slot_codes(terminal: Terminal) -> Callable[[Position], str] | None:
    """Gives a slot's code, if the terminal has codes of its own."""
    return SlotFormat(terminal.slot_format).code_of if terminal.slot_format else None
