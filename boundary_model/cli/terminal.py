"""Progress bars and tables. Users' names are shown as text, never read as markup."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

import boundary_model
from boundary_model.report import blocks

if TYPE_CHECKING:
    from boundary_model.results import Results

_MOST_WARNINGS = 8


def _console() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200  # a log file should not have its figures cut short
    return console


def say(text: str = "", style: str | None = None) -> None:
    _console().print(text, style=style, soft_wrap=True)


def show(*parts: str | blocks.Table) -> None:
    """Print lines of text, and the same tables as a page has. A table with no rows is left out."""
    for part in parts:
        if isinstance(part, str):
            say(part)
        elif part.rows:
            if part.title:
                say(f"\n{part.title}")
            show_table(part.headers, part.rows, part.text_columns)


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
    """The first `text_columns` are aligned left, and the figures after them right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for index, header in enumerate(headers):
        table.add_column(Text(header), justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    say()
    _console().print(table)


def show_ending(results: "Results", warnings: Sequence[str] | None = None, where_all: str = "") -> None:
    """Every command's last lines: notes, the first few warnings, and where the results and the page are."""
    from boundary_model.report.document import PAGE

    warnings = results.warning_lines if warnings is None else warnings
    notes = results.manifest.get("notes", ())
    if warnings or notes:
        say()
    for note in notes:
        say(f"Note: {note}")
    show_warnings(warnings, "warnings.csv" if "warnings" in results.tables else "manifest.json")
    page = f": open {results.folder / PAGE}" if PAGE in results.manifest["files"] else ""
    say(f"\nResults are in {results.folder}{page}")


def show_warnings(messages: Sequence[str], where_all: str) -> None:
    for message in messages[:_MOST_WARNINGS]:
        say(f"Warning: {message}", "yellow")
    if len(messages) > _MOST_WARNINGS:
        say(f"{len(messages) - _MOST_WARNINGS} more warnings are in {where_all}.", "yellow")


def run_job(name: str, *arguments: Any, **options: Any) -> Any:
    """Call the public function of this name with a progress bar, and return its results."""
    with progress_bar() as progress:
        return getattr(boundary_model, name)(*arguments, progress=progress, **options)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A job's `progress` argument. The bar goes to standard error, and only if that is a terminal."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda label, done, total: bar.update(task, description=label, completed=done, total=total)
