"""A folder of files that is held in memory, and that the readers take as they take one on disk."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, Self

# pathlib cannot be subclassed before Python 3.12, so only the type checker is told that this is a Path.
# Any method that is not defined below fails, and cannot reach the disk by mistake.
if TYPE_CHECKING:
    _PathStandIn = Path
else:
    _PathStandIn = object

Parts = tuple[str, ...]  # a file's place below the top of its folder
Origin = tuple[str, int]  # the file or the Python call that gave a row, and the row's number there


@dataclass(frozen=True)
class MemoryFile:
    """A file's bytes. One that was made in Python has a `label`, by which messages name it."""

    content: bytes
    label: str | None = field(default=None, compare=False)
    origins: Mapping[int, Origin] = field(default_factory=dict, compare=False)  # by row number


@dataclass(frozen=True)
class MemoryPath(_PathStandIn):
    """A file or a folder among `files`, with those methods of `Path` that the readers use."""

    files: Mapping[Parts, MemoryFile] = field(compare=False, repr=False)
    top: Path = field(compare=False)  # what messages call the folder that holds them all
    place: Parts = ()

    @classmethod
    def lone_file(cls, content: bytes, label: str) -> Self:
        """A file that is in no folder."""
        return cls({(label,): MemoryFile(content, label)}, Path(), (label,))

    def __str__(self) -> str:
        return label_of(self) or str(self.top.joinpath(*self.place))

    def __lt__(self, other: Any) -> bool:
        return self.place < other.place

    def __truediv__(self, below: Any) -> Self:
        return replace(self, place=(*self.place, *Path(below).parts))

    @property
    def name(self) -> str:
        return self.place[-1] if self.place else self.top.name

    @property
    def parent(self) -> Self:
        return replace(self, place=self.place[:-1])

    def is_file(self) -> bool:
        return self.place in self.files

    def is_dir(self) -> bool:
        return any(self.iterdir())

    def exists(self) -> bool:
        return self.is_file() or self.is_dir()

    def iterdir(self) -> Iterator[Self]:  # type: ignore[override]
        depth = len(self.place)
        names = {place[depth] for place in self.files if len(place) > depth and place[:depth] == self.place}
        return (replace(self, place=(*self.place, name)) for name in sorted(names))

    def read_bytes(self) -> bytes:
        if not self.is_file():
            raise FileNotFoundError(str(self))
        return self.files[self.place].content

    def resolve(self, strict: bool = False) -> Self:
        return self

    def relative_to(self, folder: Self) -> PurePosixPath:  # type: ignore[override]
        return PurePosixPath(*self.place[len(folder.place) :])


def label_of(path: Path) -> str | None:
    """The name of the Python call that made the file, or None if it is as it was on disk."""
    return path.files[path.place].label if isinstance(path, MemoryPath) and path.is_file() else None


def origin_of(path: Path, row: int) -> Origin:
    """Where the user gave this row of the file."""
    origins = path.files[path.place].origins if isinstance(path, MemoryPath) else {}
    return origins.get(row) or (str(path), row)


def as_path(path: Path | str) -> Path:
    """`Path(path)`, which leaves a path in memory as it is."""
    return path if isinstance(path, MemoryPath) else Path(path)
