"""`boundary-model import`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.cli.options import Set, parse_settings
from boundary_model.importers import KINDS


def import_file(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"What the files are: {', '.join(KINDS)}.")],
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The files, as they were published.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the tables into.")],
    study: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The study whose zones and technologies to use. Unless given: this folder if it is a study, "
            "else the bundled GB one.",
        ),
    ] = None,
    assignments: Set = None,
    force: Annotated[bool, typer.Option("--force", help="Replace tables that are already in DIR.")] = False,
) -> None:
    """Turn published files into case collections and tracks."""
    from boundary_model.jobs.import_file import import_file as run_import

    imported = run_import(kind, files, out, study=study, settings=_settings(assignments or []), force=force)
    sections = {
        "Read": imported.read,
        "Left out": imported.left_out,
        "Notes": imported.notes,
        "Wrote": imported.written,
    }
    for title, lines in sections.items():
        if lines:
            typer.echo("\n  ".join([title, *map(str, lines)]))


def _settings(pairs: list[str]) -> dict[str, object]:
    from boundary_model.faults import refusal
    from boundary_model.tables import OPTION_NAMES

    settings: dict[str, object] = {}
    for pair in pairs:
        key, _, value = (part.strip() for part in pair.partition("="))
        if key in settings:
            raise refusal("--set", f"'{key}' is given twice")
        # The reader's options are text as typed: a sheet may be called 5.10.
        settings |= {key: value} if key in OPTION_NAMES and value else parse_settings([pair])
        if settings[key] is None:
            raise refusal("--set", f"'{pair}' has no value: it must be of the form KEY=VALUE")
    return settings
