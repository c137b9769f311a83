"""Writing profiles into case collections, each with a page that says where it came from."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from boundary_model.faults import Findings
from boundary_model.profiles.collection import Profiles
from boundary_model.results.saving import save_files
from boundary_model.tables import list_tables, name_key, table_stem, write_table


def check_free(targets: Iterable[tuple[Path, Path]], force: bool) -> None:
    """Refuse, before any work is done, every table and page that would replace or double one that exists."""
    findings = Findings()
    for table, page in targets:
        for path in (table, page):
            if path.is_dir():
                findings.fault(path, "is a folder, so the file cannot be written")
            elif path.exists() and not force:
                findings.fault(path, "already exists; add --force to replace it")
        for other in list_tables(table.parent):
            if other.name != table.name and name_key(table_stem(other)) == table.stem:
                findings.fault(other, f"would be the same table as {table.name}; move it away first")
    findings.raise_faults()


def write_profiles(
    profiles: Profiles, table: Path, page: Path, paragraphs: Sequence[str], foreign_table: Path | None = None
) -> None:
    """Write the table and its page, all or nothing. Foreign profiles go in `foreign_table`, if given."""
    apart = profiles.foreign if foreign_table else ()
    writers: dict[Path, Callable[[Path], object]] = {table: partial(write_table, profiles.hourly.drop(apart))}
    if foreign_table and apart:
        writers[foreign_table] = partial(write_table, profiles.hourly.select("time", *apart))
    writers[page] = lambda path: path.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")
    save_files(writers)
