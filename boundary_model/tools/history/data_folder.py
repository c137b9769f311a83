"""The folder of published files from which a period is built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from boundary_model.faults import InputError, refusal
from boundary_model.importers.common.import_job import Imported
from boundary_model.importers.convert import convert_files
from boundary_model.study.locate import bundled_study
from boundary_model.tables import list_tables


@dataclass(frozen=True)
class DataFolder:
    """A file is named by its subfolder and the start of its name, as `generation/fuelhh`, in any format."""

    path: Path

    @classmethod
    def at(cls, path: Path) -> "DataFolder":
        """The folder itself, or its `gb` folder. Raises InputError if it is neither."""
        if not path.is_dir():
            raise refusal(path, "no such folder")
        for folder in (path, path / "gb"):
            if (folder / "generation").is_dir():
                return cls(folder)
        raise refusal(path, "this is not the GB data: it holds neither generation/ nor gb/generation/")

    def files(self, *starts: str) -> list[Path]:
        """The files that begin so, in the order of `starts` and then of their names."""
        found = []
        for start in starts:
            subfolder, _, stem = start.partition("/")
            folder = self.path / subfolder
            tables = {*list_tables(folder), *folder.glob("*.json")} if folder.is_dir() else set()
            found += [file for file in sorted(tables) if file.name.lower().startswith(stem.lower())]
        return found

    def read(
        self, kind: str, starts: Sequence[str], settings: Mapping[str, object] | None = None
    ) -> Imported | None:
        """What the importer makes of these files, or None if there are none. A later file wins."""
        files = self.files(*starts)
        return convert_files(kind, files, settings or {}, bundled_study()) if files else None

    def read_each(self, kind: str, starts: Sequence[str]) -> list[Imported]:
        """What the importer makes of each of these files alone, so that they need not join up."""
        return [convert_files(kind, [file], {}, bundled_study()) for file in self.files(*starts)]

    def lacks(self, starts: Sequence[str], what: str) -> InputError:
        """The error for a series that a period cannot do without."""
        return refusal(self.path, f"there is no {what}. It is read from {named(starts)}")


def named(starts: Sequence[str]) -> str:
    """Some files, for a message."""
    return " or ".join(f"{start}*" for start in starts)
