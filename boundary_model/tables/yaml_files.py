"""YAML as people mean it: `NO` is Norway, `6e3` is a number, and a repeated key is a mistake."""

import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from boundary_model.faults import Fault, Findings, InputError, refusal
from boundary_model.tables.encodings import decode, read_bytes
from boundary_model.tables.memory import label_of

MAX_YAML_BYTES = 1_000_000
MAX_DEPTH = 40
MAX_VALUES = 200_000

_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17}|[1-9][0-9]{0,2}(_[0-9]{3}){1,5})")
_FLOAT = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


class YamlMapping(dict[Any, Any]):
    """A mapping that knows the line of each of its keys."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.lines: dict[Any, int] = {}


def read_yaml(path: Path) -> object:
    """The file's one document, or None if it is empty. Raises InputError."""
    text = decode(read_bytes(path, MAX_YAML_BYTES), path, Findings(), remedy="save the file as UTF-8")
    document = parse_yaml(text, path)
    # The lines of a file that was made in Python are none that the user has seen.
    return plain_data(document) if label_of(path) else document


def yaml_bytes(document: object) -> bytes:
    """A file from which `read_yaml` gives the document back."""
    return yaml.dump(
        plain_data(document),
        Dumper=_Dumper,
        sort_keys=False,
        default_flow_style=None,
        encoding="utf-8",
        allow_unicode=True,
    )


def plain_data(value: Any) -> Any:
    """A deep copy in dicts, lists, numbers, truth values and text, whatever types held them."""
    if isinstance(value, Mapping):
        return {plain_data(key): plain_data(item) for key, item in value.items()}
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        return plain_data(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain_data(item) for item in value]
    return value if value is None or type(value) in (bool, int, float) else str(value)


def parse_yaml(text: str, source: Path | str) -> object:
    """The value that the text spells, of plain types only. `source` names it in faults."""
    if len(text) > MAX_YAML_BYTES:
        raise refusal(source, f"longer than the limit of {MAX_YAML_BYTES:,} characters")
    try:
        return _Builder(text, str(source)).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        problem = f"not valid YAML: {error.problem}"
        if "'\\t'" in problem:
            problem = "not valid YAML: it has a tab; indent with spaces"
        elif error.context and error.context_mark:
            problem += f" ({error.context}, from row {error.context_mark.line + 1})"
        raise refusal(source, problem, mark.line + 1 if mark else None) from None
    except yaml.reader.ReaderError as error:
        row = text.count("\n", 0, error.position) + 1
        raise refusal(source, "not valid YAML: it has a control character", row) from None


class _Dumper(yaml.SafeDumper):
    """A writer that also quotes the text that only this reader would take for a number, such as `6e3`."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if _plain(text) == text else "'")


_Dumper.add_representer(str, _Dumper.represent_text)


class _Builder:
    """A builder of values from the parser's events, so that no tag can construct an object."""

    def __init__(self, text: str, source: str) -> None:
        self.events: Any = yaml.parse(text, yaml.SafeLoader)
        self.source = source
        self.anchors: dict[str, tuple[object, int, int]] = {}
        self.faults: list[Fault] = []
        self.values = 0
        self.deepest = 0

    def document(self) -> object:
        """The text's one document, or None."""
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self.value(next(self.events), 0)
                if value is not None:
                    documents.append(value)
                if len(documents) > 1:
                    raise self.refusal("a second document starts here; remove the '---'", event)
        if self.faults:
            raise InputError(self.faults)
        return documents[0] if documents else None

    def value(self, event: Any, depth: int) -> object:
        """The value that starts with this event."""
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(
                    f"'*{event.anchor}' names no anchor above it; quote it if it is text", event
                )
            value, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, event)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.refusal(f"tags such as '{event.tag}' are not allowed", event)
        before = self.values
        deepest = self.deepest
        self.deepest = depth
        self.count(1, depth, event)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _plain(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            items = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                items.append(self.value(item, depth + 1))
            value = items
        else:
            value = self.mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before, self.deepest - depth)
        self.deepest = max(deepest, self.deepest)
        return value

    def mapping(self, depth: int) -> YamlMapping:
        """The mapping that has just started, with any that `<<` merges into it."""
        mapping = YamlMapping()
        merged: list[Any] = []
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.value(event, depth)
            row = event.start_mark.line + 1
            value = self.value(next(self.events), depth)
            if isinstance(key, list | dict):
                raise self.refusal("a key must be a name, not a list or a mapping", event)
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
                if not all(isinstance(other, YamlMapping) for other in merged):
                    raise self.refusal("'<<' merges mappings only", event)
            elif key in mapping:
                message = f"'{key}' is given twice: it is also on row {mapping.lines[key]}"
                self.faults.append(Fault(self.source, message, row))
            else:
                mapping[key] = value
                mapping.lines[key] = row
        for other in merged:
            for key in other:
                if key not in mapping:
                    mapping[key] = other[key]
                    mapping.lines[key] = other.lines[key]
        return mapping

    def count(self, values: int, depth: int, event: Any) -> None:
        """Add to the count of values, and refuse a document that is too large or too deep."""
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self.refusal(f"nested deeper than the limit of {MAX_DEPTH} levels", event)
        if self.values > MAX_VALUES:
            raise self.refusal(f"more than the limit of {MAX_VALUES:,} values, aliases included", event)

    def refusal(self, message: str, event: Any) -> InputError:
        return refusal(self.source, message, event.start_mark.line + 1)


def _plain(text: str) -> object:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    return text
