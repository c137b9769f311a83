"""What settles an ambiguous file: options from the caller, or from a `formats.yaml` beside it."""

import json
import re
import zoneinfo
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.system.setting_types import Frozen
from boundary_model.tables.folders import in_any_case, table_stem
from boundary_model.tables.memory import label_of
from boundary_model.tables.names import name_key
from boundary_model.tables.settings import overlaid, valid_settings
from boundary_model.tables.yaml_files import YamlMapping, read_yaml

FORMATS_FILE = "formats.yaml"


def _time_zone(name: str) -> str:
    zones = {zone.lower(): zone for zone in zoneinfo.available_timezones() - {"localtime", "Factory"}}
    if name.lower() not in zones:
        raise ValueError(unknown("time zone", name, sorted(zones.values())))
    return zones[name.lower()]


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(unknown("encoding", name, ["utf-8", "utf-16", "cp1250", "cp1252"])) from None
    return name


def _decimal_mark(value: Any) -> Any:
    return {".": "point", ",": "comma"}.get(str(value).strip(), value)


# A name that YAML may have read as a number or a date, such as the sheet 2024.
Text = Annotated[str, BeforeValidator(lambda value: str(value).strip())]
TimeZone = Annotated[Text, AfterValidator(_time_zone)]


class ReadOptions(Frozen):
    """How to read a file that is ambiguous. Unless one is given, the evidence in the file decides.

    A command that reads users' files takes these as settings, by making its own group a subclass.
    """

    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="The order of a date's parts."
    )
    decimal: Annotated[Literal["point", "comma"] | None, BeforeValidator(_decimal_mark)] = Field(
        default=None, description="The decimal mark."
    )
    encoding: Annotated[Text, AfterValidator(_encoding)] | None = Field(
        default=None, description="The encoding of a text file, such as `cp1252`."
    )
    timezone: TimeZone | None = Field(
        default=None, description="The time zone of times that carry no offset."
    )
    sheet: Text | None = Field(default=None, description="The sheet of a workbook.")

    def changed(self, **options: str | None) -> Self:
        """A copy with these options."""
        return self.model_copy(update=options)

    def given_options(self) -> dict[str, str]:
        """The options that are set, without the other settings of a subclass."""
        return {name: value for name in OPTION_NAMES if (value := getattr(self, name))}


OPTION_NAMES = tuple(ReadOptions.model_fields)


def options_for(path: Path, given: ReadOptions | None, findings: Findings) -> ReadOptions:
    """The caller's options, over those for the file's name in `formats.yaml`, over those for a pattern."""
    layers = [*_from_formats_file(path, findings), given or ReadOptions()]
    return ReadOptions().changed(**overlaid(*(layer.given_options() for layer in layers)))


def formats_file_for(path: Path) -> Path:
    """Where the `formats.yaml` of this table is, if it has one."""
    return in_any_case(path.parent / FORMATS_FILE)


def remedy(path: Path, key: str, value: str) -> str:
    """The words that tell a user how to set an option for this file."""
    if label_of(path):
        return "give numbers and times as Python's own types and not as text, each time with its zone"
    name = path.name if re.fullmatch(r"\w[\w .-]*", path.name) else json.dumps(path.name, ensure_ascii=False)
    return (
        f"put the line `{name}: {{{key}: {value}}}` in a {FORMATS_FILE} beside the file "
        f"(or give `import` the flag --set {key}={value})"
    )


def _from_formats_file(path: Path, findings: Findings) -> list[ReadOptions]:
    """The entries of `formats.yaml` that apply to the file, weakest first."""
    file = formats_file_for(path)
    entries = read_yaml(file) if file.is_file() else None
    if entries is None:
        return []
    shape = "each line must be a file's name and its options, such as `base.csv: {decimal: comma}`"
    if not isinstance(entries, YamlMapping):
        raise refusal(file, shape)
    present = {name_key(name) for other in file.parent.iterdir() for name in (other.name, table_stem(other))}
    found = Findings()
    by_pattern = []
    by_name = []
    for pattern, values in entries.items():
        if not isinstance(values, dict):
            raise refusal(file, shape, entries.lines[pattern])
        options = valid_settings(ReadOptions, values, file, found, kind="option")
        key = name_key(str(pattern))
        if key in (name_key(path.name), name_key(table_stem(path))):
            by_name.append(options)
        elif fnmatchcase(name_key(path.name), key):
            by_pattern.append(options)
        elif not any(name == key or fnmatchcase(name, key) for name in present):
            findings.note(file, f"'{pattern}' matches no file in this folder, so it has no effect")
    found.raise_faults()
    return [ReadOptions(**options) for options in by_pattern + by_name]
