"""Time zones by IANA name, offset or abbreviation, and local times that occur twice or never."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache

from etvsched.errors import InputError
from etvsched.inputs.mistakes import did_you_mean, shown
from etvsched.inputs.values.text import fold, lazy_pattern

LOCAL = "local"  # the zone of a time that is marked as local, such as 0605L
IANA_NAME = (
    r"(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)"
    r"/[\w+/-]+"
)
ABBREVIATION = r"[a-z]{2,3}[sd]t|[cew]et|[a-z][sd]t|hkt|sgt|ict|myt|pkt|[we]at|brt|mes?z|msk|wib"

_OFFSET = lazy_pattern(r"z|zulu|utc|gmt|(?:utc|gmt)? ?([-+])([01]?[0-9])(?::?([0-5][0-9]))?")
_NO_PLACES = ("localtime", "posixrules", "Factory")  # in the database, but differ by machine
_IN_ENGLISH = {"mez": "cet", "mesz": "cest"}
# Hours ahead of UTC. CST, IST, BST and others have several meanings, and are left out.
_HOURS = {
    **{"wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3, "sast": 2},
    **{"hkt": 8, "sgt": 8, "myt": 8, "ict": 7, "wib": 7, "jst": 9, "kst": 9, "pkt": 5},
    **{"awst": 8, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "wat": 1, "eat": 3},
    **{"est": -5, "edt": -4, "mdt": -6, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "brt": -3},
}


@lru_cache(maxsize=256)
def fixed_zone(text: str) -> timezone | None:
    """The zone of Z, UTC, +08:00 or GMT-5, and None for any other text."""
    if not (parts := _OFFSET.fullmatch(fold(text))):
        return None
    offset = timedelta(hours=int(parts[2] or 0), minutes=int(parts[3] or 0))
    return timezone(-offset if parts[1] == "-" else offset)


@lru_cache(maxsize=256)
def iana_name(text: str) -> str:
    """The name as the database spells it: Europe/Berlin for europe/berlin."""
    import zoneinfo

    if text not in _NO_PLACES:
        with suppress(LookupError, ValueError, OSError):
            return zoneinfo.ZoneInfo(text).key
    names = sorted(zoneinfo.available_timezones().difference(_NO_PLACES))
    wanted = fold(text).replace(" ", "_")
    if found := [name for name in names if name.lower() == wanted]:
        return found[0]
    cities = [name for name in names if name.lower().endswith(f"/{wanted}")]
    hint = did_you_mean(cities[0] if cities else text, names)
    raise InputError(
        f"{shown(text)} is an unknown time zone{hint}; give an IANA name such as Europe/Berlin"
    )


@lru_cache(maxsize=256)
def zone_named(text: str) -> tzinfo:
    """The zone of an offset or an IANA name."""
    from zoneinfo import ZoneInfo

    return fixed_zone(text) or ZoneInfo(iana_name(text))


def abbreviated_zone(word: str, local: datetime, known: list[tzinfo]) -> tzinfo:
    """The offset that `word`, such as cest, means at this local time. `known` zones come first."""
    word = _IN_ENGLISH.get(word, word)
    for zone in known:
        for second_time in (0, 1):
            moment = local.replace(tzinfo=zone, fold=second_time)
            if fold(moment.tzname() or "") == word:
                return timezone(moment.utcoffset() or timedelta(0))
    for zone in known:
        if word in (fold(zone.tzname(datetime(local.year, m, 1)) or "") for m in (1, 7)):
            raise InputError(
                f"is in {word.upper()}, but {zone} has {zone.tzname(local)} on that day; "
                "mend it, or check table.time_zone"
            )
    if word not in _HOURS:
        raise InputError(
            f"is in {word.upper()}, which is no single zone; set table.time_zone to the IANA name "
            "of the zone that uses it, such as Asia/Shanghai"
        )
    return timezone(timedelta(hours=_HOURS[word]))


def to_utc(local: datetime, zone: tzinfo) -> datetime:
    """The instant at which the clocks of `zone` show `local`, if there is exactly one."""
    first, second = zone.utcoffset(local), zone.utcoffset(local.replace(fold=1))
    assert first is not None and second is not None
    if first > second:
        choices = (local.replace(tzinfo=timezone(o)).isoformat()[-6:] for o in (first, second))
        raise InputError(
            f"occurs twice in {zone}, where the clocks go back on {local.date()}; "
            f"add {' or '.join(choices)} to say which"
        )
    if first < second:
        raise InputError(f"never occurs in {zone}, where the clocks go forward on {local.date()}")
    return (local - first).replace(tzinfo=UTC)
