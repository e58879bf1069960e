"""A report's data in the types that JSON has."""

import math
from decimal import Decimal
from typing import Any


def to_plain(value: Any) -> Any:
    """Nested data as JSON's types. A number that no float can hold becomes None."""
    if isinstance(value, dict):
        return {name: to_plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        number = float(value)
        return number if math.isfinite(number) and bool(number) == bool(value) else None
    return value
