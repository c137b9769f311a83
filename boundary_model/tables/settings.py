"""Settings from a file or from `--set`: checking them against their group, and laying one set over another.

A group is a subclass of `Frozen`, with a described `Field` for each setting.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from boundary_model.faults import Findings, unknown
from boundary_model.system.setting_types import spelt_as_choices
from boundary_model.tables.names import name_key

Model = TypeVar("Model", bound=BaseModel)


def line_of(mapping: object, key: object) -> int | None:
    """The line of a key in a mapping that was read from YAML."""
    return getattr(mapping, "lines", {}).get(key)


def valid_settings(
    model: type[BaseModel], given: object, source: Path | str, findings: Findings, kind: str = "setting"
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
        if name not in model.model_fields:
            findings.fault(source, unknown(kind, name, model.model_fields), line_of(given, key))
            continue
        nested = spelt_as_choices({part: value} if part else value, model.model_fields[name].annotation)
        try:
            model.model_validate({name: nested})
        except ValidationError as error:
            cause = error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input", "it", 1)
            findings.fault(source, f"{kind} {key} cannot be {value!r}: {cause}", line_of(given, key))
        else:
            valid = overlaid(valid, {name: nested})
    return valid


def overlaid(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """The layers' settings as one. Later ones win, and a mapping is merged key by key, in any case."""
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
            merged[key] = _laid_over(merged[key], value) if both else value
    return merged


def _laid_over(lower: Mapping[Any, Any], upper: Mapping[Any, Any]) -> dict[Any, Any]:
    spelt = {name_key(key): key for key in lower if isinstance(key, str)}
    respelt = {
        spelt.get(name_key(key), key) if isinstance(key, str) else key: item for key, item in upper.items()
    }
    return {**lower, **respelt}


def settings_from(model: type[Model], given: Mapping[str, Any] | None, findings: Findings) -> Model:
    """The settings of a command that has no scenarios file."""
    return model(**valid_settings(model, given, "--set", findings))


def read_settings(model: type[Model], given: Mapping[str, Any] | None) -> Model:
    """`settings_from`, for a command with nothing else to check. Raises InputError with every fault."""
    findings = Findings()
    settings = settings_from(model, given, findings)
    findings.raise_faults()
    return settings
