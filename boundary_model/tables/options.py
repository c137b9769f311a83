"""What settles an ambiguous file: options from the caller, or from a `formats.yaml` beside it."""

import dataclasses
import json
import re
import zoneinfo
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.tables.folders import in_any_case, table_stem
from boundary_model.tables.names import name_key
from boundary_model.tables.yaml_files import YamlMapping, read_yaml

FORMATS_FILE = "formats.yaml"

_CHOICES = {
    "date_order": {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd"},
    "decimal": {"point": "point", ".": "point", "comma": "comma", ",": "comma"},
}


@dataclass(frozen=True)
class ReadOptions:
    """None leaves the matter to the evidence in the file."""

    date_order: str | None = None  # dmy, mdy or ymd
    decimal: str | None = None  # point or comma
    encoding: str | None = None
    timezone: str | None = None  # of times that carry no offset
    sheet: str | None = None


OPTION_NAMES = tuple(field.name for field in dataclasses.fields(ReadOptions))


def parse_options(values: Mapping[Any, Any], source: Path | str) -> ReadOptions:
    """Options from a user's keys and values, such as those of `--set`. Raises InputError."""
    findings = Findings()
    options = {}
    for key, value in values.items():
        try:
            if value is not None or key not in OPTION_NAMES:
                options[key] = _checked(str(key), str(value).strip())
        except ValueError as error:
            row = values.lines[key] if isinstance(values, YamlMapping) else None
            findings.fault(source, str(error), row)
    findings.raise_faults()
    return ReadOptions(**options)


def options_for(path: Path, given: ReadOptions | None, findings: Findings) -> ReadOptions:
    """The caller's options, over those for the file's name in `formats.yaml`, over those for a pattern."""
    layers = [*_from_formats_file(path, findings), parse_options(vars(given or ReadOptions()), path)]
    return ReadOptions(**{key: value for layer in layers for key, value in vars(layer).items() if value})


def formats_file_for(path: Path) -> Path:
    """Where the `formats.yaml` of this table is, if it has one."""
    return in_any_case(path.parent / FORMATS_FILE)


def remedy(path: Path, key: str, value: str) -> str:
    """The words that tell a user how to set an option for this file."""
    name = path.name if re.fullmatch(r"\w[\w .-]*", path.name) else json.dumps(path.name, ensure_ascii=False)
    return (
        f"put the line `{name}: {{{key}: {value}}}` in a {FORMATS_FILE} beside the file "
        f"(or give `import` the flag --set {key}={value})"
    )


def _from_formats_file(path: Path, findings: Findings) -> list[ReadOptions]:
    file = formats_file_for(path)
    entries = read_yaml(file) if file.is_file() else None
    if entries is None:
        return []
    shape = "each line must be a file's name and its options, such as `base.csv: {decimal: comma}`"
    if not isinstance(entries, YamlMapping):
        raise refusal(file, shape)
    present = {name_key(name) for other in file.parent.iterdir() for name in (other.name, table_stem(other))}
    by_pattern, by_name = [], []
    for pattern, values in entries.items():
        if not isinstance(values, dict):
            raise refusal(file, shape, entries.lines[pattern])
        options, key = parse_options(values, file), name_key(str(pattern))
        if key in (name_key(path.name), name_key(table_stem(path))):
            by_name.append(options)
        elif fnmatchcase(name_key(path.name), key):
            by_pattern.append(options)
        elif not any(name == key or fnmatchcase(name, key) for name in present):
            findings.note(file, f"'{pattern}' matches no file in this folder, so it has no effect")
    return by_pattern + by_name


def _checked(key: str, value: str) -> str:
    if key not in OPTION_NAMES:
        raise ValueError(unknown("option", key, OPTION_NAMES))
    if key in _CHOICES:
        if value.lower() not in _CHOICES[key]:
            choices = " or ".join(dict.fromkeys(_CHOICES[key].values()))
            raise ValueError(f"{key} must be {choices}, not '{value}'")
        return _CHOICES[key][value.lower()]
    if key == "encoding":
        try:
            "a".encode(value)
        except (LookupError, ValueError):
            raise ValueError(unknown("encoding", value, ["utf-8", "utf-16", "cp1250", "cp1252"])) from None
    if key == "timezone":
        zones = {zone.lower(): zone for zone in zoneinfo.available_timezones() - {"localtime", "Factory"}}
        if value.lower() not in zones:
            raise ValueError(unknown("time zone", value, sorted(zones.values())))
        return zones[value.lower()]
    return value
