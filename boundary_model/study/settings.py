"""Check settings from a file or from `--set`, and lay one set over another."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from boundary_model.faults import Findings, unknown

Model = TypeVar("Model", bound=BaseModel)


def line_of(mapping: object, key: object) -> int | None:
    """The line of a key in a mapping that was read from YAML."""
    return getattr(mapping, "lines", {}).get(key)


def valid_settings(
    model: type[BaseModel], given: object, source: Path | str, findings: Findings
) -> dict[str, Any]:
    """Those of the given settings that are valid. Each of the others is a fault."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        findings.fault(source, "settings must be written as `name: value` pairs")
        return {}
    valid: dict[str, Any] = {}
    for key, value in given.items():
        name, _, part = str(key).partition(".")
        nested = {part: value} if part else value
        if name not in model.model_fields:
            findings.fault(source, unknown("setting", name, model.model_fields), line_of(given, key))
            continue
        try:
            model.model_validate({name: nested})
        except ValidationError as error:
            cause = error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input", "it", 1)
            findings.fault(source, f"setting {key} cannot be {value!r}: {cause}", line_of(given, key))
        else:
            valid = overlaid(valid, {name: nested})
    return valid


def overlaid(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers win. A setting that is itself a mapping is laid over key by key."""
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
            merged[key] = {**merged[key], **value} if both else value
    return merged


def settings_from(model: type[Model], given: Mapping[str, Any] | None, findings: Findings) -> Model:
    """The settings of a command that has no scenarios file."""
    return model(**valid_settings(model, given, "--set", findings))
