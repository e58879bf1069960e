"""The `table` section: how to read the task and stock tables, and how to map an export's."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SECONDS
from etvsched.inputs.mistakes import did_you_mean, shown
from etvsched.inputs.settings.base import Section
from etvsched.inputs.values import fields
from etvsched.inputs.values.fields import from_text, one_of, to_text
from etvsched.inputs.values.text import fold
from etvsched.inputs.values.time_zones import fixed_zone, iana_name
from etvsched.inputs.values.units import TIME, parse_quantity
from etvsched.model.slot_format import SlotFormat

ALL_COLUMNS = "*"  # the key in `TableSection.empty` of a list that names no column


class ColumnSource(NamedTuple):
    """Where one of our columns comes from."""

    headings: tuple[str, ...]  # their cells are joined with spaces
    shift: float | None = None  # s, added to a time


def _to_texts(value: object) -> tuple[str, ...]:
    """A list, or one value. A comma is part of a heading or a value."""
    return tuple(map(to_text, value if isinstance(value, list) else [value]))


def _to_source(value: object) -> ColumnSource:
    shift = None
    if isinstance(value, dict):
        for key in value.keys() - {"from", "shift"}:
            hint = did_you_mean(key, ("from", "shift"))
            raise InputError(f"unknown key {shown(key)}{hint}; the keys are from and shift")
        if value.get("shift") is not None:
            shift = parse_quantity(to_text(value["shift"]), TIME, -MAX_SECONDS, MAX_SECONDS)
        value = value.get("from")
    headings = _to_texts(value)
    if not headings or not all(headings):
        raise InputError("give a heading, a list of headings, or {from: STD, shift: -90 min}")
    return ColumnSource(headings, shift)


def _to_translations(value: object) -> dict[str, str]:
    if not isinstance(value, dict):
        raise InputError(
            f"give a mapping from their values to ours, such as {{E: in}}, not {shown(value)}"
        )
    return {theirs: "|".join(_to_texts(ours)) for theirs, ours in value.items()}


def _entries(example: str) -> Callable[[object], object]:
    def check(value: object) -> object:
        if value is not None and not isinstance(value, dict):
            raise InputError(f"give a mapping such as {example}, not {shown(value)}")
        # Null takes an inherited entry away.
        return {key: item for key, item in (value or {}).items() if item is not None}

    return check


def _by_column(value: object) -> object:
    return _entries("")(value if isinstance(value, dict) else {ALL_COLUMNS: value})


def _to_slot_format(value: object, info: ValidationInfo) -> str | None:
    if isinstance(value, dict):
        raise InputError('put quotes around the template: "{row}-{layer}-{column}"')
    if value is None:
        return None
    template = SlotFormat(to_text(value))
    if info.context:
        template.check_covers(info.context)
    return template.template


def _to_zone(text: str) -> str:
    return text if fixed_zone(text) else iana_name(text)


Column = Annotated[str, from_text(fold)]
Texts = Annotated[tuple[str, ...], PlainValidator(_to_texts)]
Sources = Annotated[
    dict[Column, Annotated[ColumnSource, PlainValidator(_to_source)]],
    BeforeValidator(_entries("{load: ULD}")),
]
Translations = Annotated[
    dict[Column, Annotated[dict[str, str], PlainValidator(_to_translations)]],
    BeforeValidator(_entries("{direction: {E: in, A: out}}")),
]


class TableSection(Section):
    """How to read the task and stock tables, where their content does not settle it."""

    encoding: Annotated[str | None, from_text(fields.parse_encoding, optional=True)] = None
    sheet: Annotated[str | None, from_text(str, optional=True)] = None
    stock_sheet: Annotated[str | None, from_text(str, optional=True)] = None
    decimal: Annotated[str | None, from_text(fields.parse_decimal_mark, optional=True)] = None
    date_order: Annotated[str | None, one_of("dmy", "mdy", optional=True)] = None
    ignore_columns: Annotated[tuple[str, ...], PlainValidator(fields.to_names)] = ()
    columns: Sources = Field(default_factory=dict)
    stock_columns: Sources = Field(default_factory=dict)
    values: Translations = Field(default_factory=dict)
    skip: Annotated[dict[str, Texts], BeforeValidator(_entries("{Status: [CANCELLED]}"))] = Field(
        default_factory=dict
    )
    empty: Annotated[dict[str, Texts], BeforeValidator(_by_column)] = Field(default_factory=dict)
    slot_format: Annotated[str | None, PlainValidator(_to_slot_format)] = None
    time_zone: Annotated[str | None, from_text(_to_zone, optional=True)] = None
    order: Annotated[str, one_of("listed", "time")] = "listed"
