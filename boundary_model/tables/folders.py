"""Finding tables in a folder, whatever their format."""

from pathlib import Path

from boundary_model.faults import Findings
from boundary_model.tables.memory import as_path
from boundary_model.tables.names import name_key

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_PROSE = ("readme", "licence", "license", "notice")


def table_stem(path: Path | str) -> str:
    """The table's name: `base` for `base.csv`, `base.XLSX` and `base.csv.gz`."""
    name = as_path(path).name
    if name.lower().endswith(".gz"):
        name = name[:-3]
    return Path(name).stem if name.lower().endswith(SUFFIXES) else name


def list_tables(folder: Path | str) -> list[Path]:
    """The folder's tables in order of name, without READMEs, hidden files and spreadsheets' lock files."""
    folder = as_path(folder)
    if not folder.is_dir():
        return []
    return sorted(filter(_is_table, folder.iterdir()), key=lambda path: (name_key(path.name), path.name))


def tables_named(folder: Path | str, stem: str) -> list[Path]:
    """The folder's tables of that name, in any format and letter case."""
    return [path for path in list_tables(folder) if name_key(table_stem(path)) == name_key(stem)]


def find_table(folder: Path | str, stem: str, findings: Findings) -> Path | None:
    """The table of that name, or None. Two of them is a fault, and the first is returned."""
    found = tables_named(folder, stem)
    if len(found) > 1:
        names = " and ".join(path.name for path in found)
        findings.fault(folder, f"{names} are the same table, '{stem}'; keep one of them")
    return found[0] if found else None


def files_named(folder: Path, stem: str) -> list[Path]:
    """The folder's files of that name with any suffix, for an input that may be XML or JSON too."""
    files = (path for path in folder.iterdir() if path.is_file())
    return sorted(
        path for path in files if name_key(Path(path.name.removesuffix(".gz")).stem) == name_key(stem)
    )


def in_any_case(path: Path) -> Path:
    """The file or folder whose name differs from this one's only in letter case, or else the path itself."""
    if path.exists() or not path.parent.is_dir():
        return path
    return min(
        (other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()), default=path
    )


def _is_table(path: Path) -> bool:
    name = path.name.lower()
    if name.startswith((".", "~$")) or table_stem(name).partition(".")[0] in _PROSE:
        return False
    return name.removesuffix(".gz").endswith(SUFFIXES) and not path.is_dir()
