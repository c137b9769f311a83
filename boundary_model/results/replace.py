"""Put new results in the place of earlier ones, and touch nothing else in the folder."""

from contextlib import suppress
from pathlib import Path

from boundary_model.faults import refusal
from boundary_model.results.manifest import MANIFEST, read_manifest


def check_replaceable(out: Path, command: str) -> None:
    """Refuse before any work is done, where it is already plain that `out` cannot take the results."""
    if out.exists() and not out.is_dir():
        raise refusal(out, "is a file; --out takes a folder")
    if (out / MANIFEST).exists() and (earlier := read_manifest(out)["command"]) != command:
        raise refusal(
            out, f"holds the results of `{earlier}`, which would be lost; choose another folder with --out"
        )


def replace_results(new: Path, out: Path, spare: Path) -> None:
    """Move the files of `new` into `out`. Earlier results go to `spare`, and come back if anything fails.

    The manifest leaves first and arrives last, so a folder that has one is always whole.
    """
    if not out.exists():
        out.parent.mkdir(parents=True, exist_ok=True)
        new.rename(out)
        return
    earlier = [MANIFEST, *_own_files(out)] if (out / MANIFEST).exists() else []
    arriving = [*_own_files(new), MANIFEST]
    for name in set(arriving) - set(earlier):
        if (out / name).exists():
            raise refusal(
                out / name,
                "is no earlier result, and would be overwritten; move it or change --out",
            )

    moves = [(out / name, spare / name) for name in earlier] + [(new / name, out / name) for name in arriving]
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
    except BaseException as error:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.rename(source)
        if isinstance(error, OSError):
            cause = f"cannot be replaced ({error.strerror}); if it is open, close it. Nothing was changed"
            raise refusal(error.filename or out, cause) from None
        raise
    for folder in sorted({(out / name).parent for name in earlier} - {out}, reverse=True):
        with suppress(OSError):  # it is still in use
            folder.rmdir()


def _own_files(folder: Path) -> list[str]:
    """The files that the folder's manifest lists, and that really are inside it."""
    inside = folder.resolve()
    listed = (str(name) for name in read_manifest(folder)["files"])
    return [
        name for name in listed if (folder / name).is_file() and inside in (folder / name).resolve().parents
    ]
