"""Durations of several parts: PT1H30M (ISO 8601), 0 days 01:30:00 (pandas), 1 h 30 min."""

from fractions import Fraction

from etvsched.inputs.values.text import lazy_pattern

_NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,9})?"
_ISO = lazy_pattern(
    r"([-+]?)p(?=.*\d)(?:0y)?(?:0m)?(?:(#)w)?(?:(#)d)?(?:t(?:(#)h)?(?:(#)m)?(?:(#)s)?)?".replace(
        "#", _NUMBER
    )
)
_DAYS_AND_CLOCK = lazy_pattern(
    r"(-?[0-9]{1,6}) ?d(?:ays?)?,? \+?([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?"
)
_IN_UNITS = lazy_pattern(
    r"([-+]?)(?:(#) ?w ?)?(?:(#) ?d(?:ays?)? ?)?(?:(#) ?h(?:ours?|rs?)? ?)?"
    r"(?:(#) ?m(?:ins?|inutes?)? ?)?(?:(#) ?s(?:ecs?|econds?)?)?".replace("#", _NUMBER)
)
_SECONDS = (604_800, 86_400, 3600, 60, 1)


def parse_duration(text: str) -> Fraction | None:
    """Seconds, or None for any other text, a lone number with its unit too. `text` is folded."""
    if parts := _DAYS_AND_CLOCK.fullmatch(text):
        return _total((None, *parts.groups()))  # -1 days +23:00:00 is an hour ago
    parts = _ISO.fullmatch(text)
    if not parts and (parts := _IN_UNITS.fullmatch(text)) and parts.groups()[1:].count(None) > 3:
        return None
    return _total(parts.groups()[1:]) * (-1 if parts[1] == "-" else 1) if parts else None


def _total(amounts: tuple[str | None, ...]) -> Fraction:
    pairs = zip(amounts, _SECONDS, strict=True)
    return sum((Fraction(n.replace(",", ".")) * unit for n, unit in pairs if n), Fraction(0))
