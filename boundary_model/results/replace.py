"""Put new results in the place of earlier ones, and touch nothing else in the folder."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from boundary_model.faults import Fault, InputError, refusal
from boundary_model.results.manifest import MANIFEST, read_manifest
from boundary_model.results.saving import cannot_replace, free_name, patiently

# Inside a staging folder: the results that are arriving, and those that they replace.
NEW = "new"
OLD = "old"


def check_replaceable(out: Path, command: str) -> None:
    """Refuse before any work is done, where it is already plain that `out` cannot take the results."""
    if out.exists() and not out.is_dir():
        raise refusal(out, "is a file; --out takes a folder")
    if (out / MANIFEST).exists() and (earlier := read_manifest(out)["command"]) != command:
        raise refusal(
            out, f"holds the results of `{earlier}`, which would be lost; choose another folder with --out"
        )


def replace_results(staging: Path, out: Path) -> None:
    """Move the new results of a staging folder into `out`.

    If `out` cannot take them, it is left as it was, they go to a folder of their own, and the `InputError`
    says which.
    """
    try:
        _swap(staging, out)
    except (InputError, OSError) as error:
        undo_swap(staging, out)
        if isinstance(error, InputError):
            faults = error.faults
        else:
            faults = (cannot_replace(_blocked_path(error, staging, out), error),)
        kept = _set_aside(staging / NEW, out)
        raise InputError([*faults, Fault(str(out), f"is unchanged. The new results are in {kept}")]) from None


def undo_swap(staging: Path, out: Path) -> None:
    """Put back all that a swap had moved when it was cut short. It can itself be cut short, and repeated."""
    new = staging / NEW
    old = staging / OLD
    if (out / MANIFEST).exists() or not old.exists():
        return
    if (new / MANIFEST).exists():
        arrived = [name for name in _own_files(out, listed_in=new) if not (new / name).exists()]
        _move(arrived, out, new)
        _remove_empty_folders(arrived, out)
    if (old / MANIFEST).exists():
        _move([*(name for name in _own_files(old) if not (out / name).exists()), MANIFEST], old, out)
    shutil.rmtree(old, ignore_errors=True)


def _swap(staging: Path, out: Path) -> None:
    """Move the earlier results out and the new ones in.

    The manifest leaves first and arrives last, so a folder that has one is always whole.
    """
    new = staging / NEW
    old = staging / OLD
    if not out.exists():
        out.parent.mkdir(parents=True, exist_ok=True)
        patiently(new.rename, out)
        return
    earlier = [MANIFEST, *_own_files(out)] if (out / MANIFEST).exists() else []
    arriving = [*_own_files(new), MANIFEST]
    if in_the_way := sorted(name for name in set(arriving) - set(earlier) if (out / name).exists()):
        cause = "is no earlier result, and would be overwritten; move it or change --out"
        raise InputError(Fault(str(out / name), cause) for name in in_the_way)
    old.mkdir()
    _move(earlier, out, old)
    _move(arriving, new, out)
    _remove_empty_folders(earlier, out)


def _move(names: Iterable[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        patiently((source / name).rename, target / name)


def _remove_empty_folders(names: Iterable[str], out: Path) -> None:
    for folder in sorted({parent for name in names for parent in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):  # it is still in use
            (out / folder).rmdir()


def _blocked_path(error: OSError, staging: Path, out: Path) -> Path:
    """The end of a failed move that the user knows: the one outside the staging folder."""
    ends = (Path(name) for name in (error.filename, error.filename2) if name)
    return next((end for end in ends if staging not in end.parents), out)


def _set_aside(new: Path, out: Path) -> Path:
    """Move finished results to a free folder beside `out`, or failing that inside it, and return it."""
    is_current_folder = out.resolve() == Path.cwd()
    if not is_current_folder:
        with suppress(OSError):
            beside = free_name(out.resolve().parent / f"{out.resolve().name}-{NEW}")
            patiently(new.rename, beside)
            return beside
    return Path(shutil.move(new, free_name(out / NEW)))


def _own_files(folder: Path, listed_in: Path | None = None) -> list[str]:
    """The files that a manifest lists, by default the folder's own, and that really are inside the folder."""
    inside = folder.resolve()
    listed = (str(name) for name in read_manifest(listed_in or folder)["files"])
    return [
        name for name in listed if (folder / name).is_file() and inside in (folder / name).resolve().parents
    ]
