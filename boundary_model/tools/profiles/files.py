"""Writing profiles into case collections, each with a page that says where it came from."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from boundary_model.profiles.collection import Profiles
from boundary_model.results.saving import save_files
from boundary_model.tables import write_table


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
