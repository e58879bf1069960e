"""The `disturbances` section, which only `simulate` uses."""

from functools import partial
from typing import Annotated, Any

from pydantic import Field, model_validator

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SECONDS
from etvsched.inputs.settings.base import Section
from etvsched.inputs.values import units
from etvsched.inputs.values.fields import from_text, quantity
from etvsched.model.disturbances import Breakdowns, Disturbances

_MOST_VARIATION = 5
_LEAST_CYCLE = 10  # s: each breakdown is an event, and a week of shorter ones would take too long

Mean = Annotated[float, from_text(units.parse_time_span)]


class _Removable(Section):
    """A 0 in place of the whole mapping takes an inherited one away."""

    @model_validator(mode="before")
    @classmethod
    def _allow_zero(cls, values: Any) -> Any:
        return {} if str(values) == "0" else values


class BreakdownsSection(_Removable):
    """A mean of 0 turns them off, so that a sweep can begin without any."""

    every: Annotated[float, from_text(partial(units.parse_time_span, most=MAX_SECONDS))] = 0.0
    repair: Mean = 0.0

    @model_validator(mode="after")
    def _check_means(self) -> "BreakdownsSection":
        if len(self.model_fields_set) == 1 and (self.every or self.repair):
            raise InputError("it needs both means, as in {every: 8 h, repair: 15 min}")
        if self.every and self.repair and self.every + self.repair < _LEAST_CYCLE:
            raise InputError(
                f"every and repair must add up to at least {_LEAST_CYCLE} s; "
                "give them a unit, as in {every: 8 h, repair: 15 min}"
            )
        return self


class DisturbancesSection(_Removable):
    handling: Annotated[float, quantity(units.NUMBER, 0, _MOST_VARIATION)] = 0.0
    arrival_delay: Mean = 0.0
    breakdowns: BreakdownsSection = Field(default_factory=BreakdownsSection)

    def build(self) -> Disturbances:
        means = Breakdowns(self.breakdowns.every, self.breakdowns.repair)
        return Disturbances(self.handling, self.arrival_delay, means if all(means) else None)
