"""`boundary-model import`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.importers import KINDS


def import_file(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"What the files are: {', '.join(KINDS)}.")],
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The files, as they were published.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the tables into.")],
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="How to read the files, such as date_order=dmy."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace tables that are already in DIR.")] = False,
) -> None:
    """Turn published files into case collections and tracks."""
    from boundary_model.faults import refusal
    from boundary_model.jobs.import_file import import_file as run_import
    from boundary_model.tables import OPTION_NAMES, parse_yaml

    settings: dict[str, object] = {}
    for assignment in assignments or ():
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals and value):
            raise refusal("--set", f"'{assignment}' must be KEY=VALUE, such as date_order=dmy")
        if key in settings:
            raise refusal("--set", f"'{key}' is given twice")
        # The reader's options are text as typed: a sheet may be called 5.10.
        settings[key] = value if key in OPTION_NAMES else parse_yaml(value, f"--set {key}")
    imported = run_import(kind, files, out, settings=settings, force=force)
    sections = {
        "Read": imported.read,
        "Left out": imported.left_out,
        "Notes": imported.notes,
        "Wrote": imported.written,
    }
    for title, lines in sections.items():
        if lines:
            typer.echo("\n  ".join([title, *map(str, lines)]))
