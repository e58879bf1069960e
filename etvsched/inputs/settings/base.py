"""What all sections of a configuration share."""

from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationInfo, model_validator

from etvsched.inputs.values.fields import to_position
from etvsched.inputs.values.positions import check_inside
from etvsched.model.layout import Position


class Section(BaseModel):
    """A section of a configuration. Its validation context is the rack's size, if known."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    stored_if_set: ClassVar[tuple[str, ...]] = ()  # keys that stored settings lack while None

    @model_validator(mode="before")
    @classmethod
    def _allow_bare_heading(cls, values: Any) -> Any:
        return {} if values is None else values


def position_in_rack(value: object, info: ValidationInfo) -> Position:
    position = to_position(value)
    if info.context:
        check_inside(position, info.context)
    return position


RackPosition = Annotated[Position, PlainValidator(position_in_rack)]
