"""Write docs/reference.md from the schemas and the settings: python -m tests.support.reference"""

from pathlib import Path
from typing import Literal, get_args, get_origin

from boundary_model.study.declared import analysis_tables, study_settings
from boundary_model.study.schemas import INPUTS, OPTIONAL_INPUTS, REQUIRED_TRACKS, TRACKS
from boundary_model.system import Settings

PAGE = Path(__file__).parents[2] / "docs" / "reference.md"
HEAD = """# Columns and settings

<!-- Written by `python -m tests.support.reference`. Edit the schemas, not this page. -->

Power is in MW, energy in MWh and money in the study's currency. A fraction may be written as 0.85 or 85%.
Every table may also have a column `notes`, which the model ignores. [Studies](studies.md) explains how the
tables fit together."""


def shown(value):
    return "" if value in (None, {}, ()) else f"`{str(value).lower() if isinstance(value, bool) else value}`"


def table(headers, rows):
    lines = [headers, ["---"] * len(headers), *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def one_of(choices):
    return f" One of {', '.join(map(shown, choices))}." if choices else ""


def columns(path, schema, optional):
    rows = [
        (f"`{c.name}`", c.unit, "required" if c.required else shown(c.default), c.meaning + one_of(c.choices))
        for c in schema.columns
        if c.name != "notes" and not c.meaning.startswith("Overrides")
    ]
    if len(rows) < len(schema.columns) - 1:
        rows.append(("any technology column", "", "the technology's", "Overrides it for this row."))
    return f"## `{path}`{' (optional)' * optional}\n\n{table(('Column', 'Unit', 'Default', 'Meaning'), rows)}"


def settings(model):
    def choices(field):
        return get_args(field.annotation) if get_origin(field.annotation) is Literal else ()

    rows = [
        (
            f"`{name}`",
            shown(field.get_default(call_default_factory=True)),
            field.description + one_of(choices(field)),
        )
        for name, field in model.model_fields.items()
    ]
    return table(("Setting", "Default", "Meaning"), rows)


def page():
    parts = [HEAD, f"## Settings\n\n{settings(Settings)}"]
    parts += [f"{group.__doc__}\n\n{settings(group)}" for group in study_settings().__bases__[1:]]
    parts += [
        columns(f"inputs/{name}.csv", schema, name in OPTIONAL_INPUTS) for name, schema in INPUTS.items()
    ]
    parts += [
        columns(f"tracks/{name}/NAME.csv", schema, name not in REQUIRED_TRACKS)
        for name, schema in TRACKS.items()
    ]
    parts += [columns(f"inputs/{name}.csv", schema, True) for name, schema in analysis_tables().items()]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
