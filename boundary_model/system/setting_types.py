"""The base class and the types of value from which every group of settings is declared."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo, field_validator


def no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("a number is wanted")
    return value


def _names(value: Any) -> Any:
    """One name, names joined by commas, or a list."""
    names = value.split(",") if isinstance(value, str) else value
    return [str(name).strip() for name in names] if isinstance(names, list | tuple) else value


def lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _currency_code(name: str) -> str:
    """Three letters are a code such as EUR, which is written in capitals."""
    return name.upper() if len(name) == 3 and name.isascii() else name


def _choices(annotation: Any) -> list[str]:
    """The words of every `Literal` in a type."""
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def spelt_as_choices(value: Any, annotation: Any) -> Any:
    """A setting's value, with each word that is among its type's choices in that choice's letter case."""
    if isinstance(value, Mapping):
        return {key: spelt_as_choices(item, annotation) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    return next((choice for choice in _choices(annotation) if choice.lower() == lower_case(value)), value)


Currency = Annotated[str, AfterValidator(_currency_code)]
Number = Annotated[float, BeforeValidator(no_boolean)]
Whole = Annotated[int, BeforeValidator(no_boolean)]
NameList = Annotated[tuple[str, ...], BeforeValidator(_names)]


class Frozen(BaseModel):
    """Settings that cannot change, and that refuse unknown keys. A choice may be in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        return spelt_as_choices(value, cls.model_fields[info.field_name or ""].annotation)
