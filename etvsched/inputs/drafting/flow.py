"""YAML in flow style, as a person would type it."""

import json
import re
from typing import Any

_PLAIN = re.compile(r"(?!(null|Null|NULL)$)(-?\w|[^\W\d])[\w ./()-]*(?<! )")


def to_flow(value: Any) -> str:
    """As YAML on one line, with quotes only where they are needed."""
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{to_flow(key)}: {to_flow(item)}" for key, item in value.items()) + "}"
        )
    if isinstance(value, list):
        return f"[{', '.join(map(to_flow, value))}]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and not value[0].isdigit():
        return value
    return json.dumps(value, ensure_ascii=not str(value).isprintable())
