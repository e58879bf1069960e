"""Telling what a column of unknown meaning holds, from its heading and its values.

This serves warnings and the suggestions of `check`. It never decides how a table is read.
"""

import re
from collections.abc import Collection

from etvsched.inputs.tables.headings import words_of
from etvsched.inputs.values.durations import parse_duration
from etvsched.inputs.values.text import fold, lazy_pattern
from etvsched.inputs.values.timestamps import has_time_of_day, is_date

_NOT_TO_BE_DONE = lazy_pattern(
    r"(\w+[ _-])?(cancel\w*|canc|canx|cnl|cncl|cncld|cnx|cxl|cxld|storn\w*|annul\w*|anulad[oa]"
    r"|void(ed)?|deleted|removed|aborted|rejected|withdrawn|offloaded|no.?show|inactive|obsolete"
    r"|gelöscht|abgesagt|gestrichen|geannuleerd|отмен\w*|done|completed?|finished|closed|departed"
    r"|erledigt|abgeschlossen|terminée?|(on.)?hold)([ _-]by\b.*)?"
    r"|已?(取消|作废|完成|删除)|キャンセル|취소"
)
_YES = lazy_pattern("yes|y|true|x|1|ja|j|wahr|oui|是")
_BLOCKED = lazy_pattern(r"blocked|locked|defect(ive)?|damaged|out of (order|service)|gesperrt|锁定")
_PLACEHOLDER = lazy_pattern(
    r"n/?a|n\.a\.|nan|nat|null|none|nil|tb[adc]|empty|free|leer|frei|[-–—?./]+|空|无|\\n"
    r"|(9999|2999|2099|0000|0001|1900|1899)[-/.]\d\d.*|\d\d?[-/.]\d\d?[-/.](9999|2099|0000|1900).*"
    r"|99:99|--:--"
)
# Whole words of a heading, and then parts of one, for languages that run words together.
_HEADINGS = {
    "status": (
        "status|state|stat|cancell?ed|cancel|deleted|void|active|valid|done|completed|statut|estado",
        "status|storn|状态|狀態|状態|상태|статус",
    ),
    "date": ("date|day|dt|tag|jour|fecha|dia|data", "datum|日期|日付|날짜|дата"),
    "zone of time": ("tz|timezone|zeitzone", "timezone|utcoffset|时区"),
    "start": (
        "release|ready|early|earliest|start|begin|from|open|opens|avail|available|arrival|arrive"
        "|arrives|arrived|arr|eta|sta|ata|in|inbound|received|accepted|acceptance|ab|von|est|lb",
        "notbefore|bereit|ankunft|aankomst|eingang|einlager|frühest|arriv|llegada"
        "|到达|到货|入库|最早|开始|到着",
    ),
    "end": (
        "due|late|latest|deadline|end|until|till|to|by|close|closes|cutoff|departure|depart|departs"
        "|dep|etd|std|atd|out|outbound|needed|required|bis|lat|lft|ub",
        "cutoff|notafter|abflug|abfahrt|ausgang|auslager|spätest|fällig|frist|termin$|départ|salida"
        "|vertrek|截止|起飞|出库|最晚|结束|出発",
    ),
    "time": ("time|tw|window|when|hour|heure|hora", "zeit|时间|時間|時刻|시간|время"),
}


def heading_suggests(kind: str, heading: str) -> bool:
    """`kind` is a key of `_HEADINGS`."""
    return has_words(heading, *_HEADINGS[kind])


def start_or_end(heading: str) -> str | None:
    """`start` for a heading such as "Arrival date", `end` for "Due", and None if it is unclear."""
    kinds = [kind for kind in ("start", "end") if heading_suggests(kind, heading)]
    return kinds[0] if len(kinds) == 1 else None


def has_words(heading: str, whole_words: str, parts: str) -> bool:
    """Whether the heading has one of the words, or one of the parts. Both are patterns."""
    words = words_of(heading)
    return any(re.fullmatch(whole_words, w) for w in words) or bool(
        re.search(parts, "".join(words))
    )


def not_to_be_done(heading: str, values: Collection[str]) -> list[str]:
    """Those of the values that say cancelled, done or the like, or yes under such a heading."""
    words = [word for word in words_of(heading) if word not in ("is", "flag", "ind")]
    says_so = _YES if _NOT_TO_BE_DONE.fullmatch("".join(words)) else _NOT_TO_BE_DONE
    return [value for value in values if says_so.fullmatch(fold(value))]


def blocked(values: Collection[str]) -> list[str]:
    return [value for value in values if _BLOCKED.fullmatch(fold(value))]


def is_placeholder(value: str) -> bool:
    """Whether the value is a usual way to write "none": n/a, -, 9999-12-31."""
    return bool(_PLACEHOLDER.fullmatch(fold(value)))


def holds_dates(values: Collection[str]) -> bool:
    """Dates without a time of day, or all at midnight."""
    filled = _filled(values)
    days = [re.sub(r"[T ]00:00(:00)?$", "", value) for value in filled]
    return bool(filled) and 2 * sum(map(is_date, days)) > len(filled)


def holds_times(heading: str, values: Collection[str]) -> bool:
    """Clock times or durations, or numbers under a heading that speaks of time."""
    filled = _filled(values)
    times = sum(map(_is_time, filled))
    if any(heading_suggests(kind, heading) for kind in ("start", "end", "time")):
        times += sum(bool(re.fullmatch(r"-?[\d.,]+( ?(s|min|h))?", value)) for value in filled)
    return 2 * times > len(filled) > 0 and not holds_dates(values)


def _is_time(value: str) -> bool:
    is_window = re.search(r"\d:\d\d ?([-–~/]|to|bis) ?\d", value[:100])
    return bool(is_window) or has_time_of_day(value) or parse_duration(fold(value)) is not None


def _filled(values: Collection[str]) -> list[str]:
    return [value for value in list(values)[:50] if value and not is_placeholder(value)]
