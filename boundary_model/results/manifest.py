"""`manifest.json`: what a folder of results holds, and what made it."""

import json
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from boundary_model.faults import refusal
from boundary_model.version import __version__

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


def solver_label(names: Iterable[str]) -> str:
    """What the manifest calls the solvers that have these values of the setting `solver`."""
    labels = {"highs": "HiGHS", "sparse_simplex": "sparse simplex", "auto": "simplex or HiGHS"}
    return ", ".join(dict.fromkeys(labels.get(name, name) for name in names)) or "HiGHS"


def new_manifest(command: str, details: Mapping[str, Any]) -> dict[str, Any]:
    """The manifest of results made now. `solver_version` is that of HiGHS, which backs up the simplex."""
    by_scenario = (given for given in details.get("settings", {}).values() if isinstance(given, Mapping))
    return {
        "format_version": FORMAT_VERSION,
        "command": command,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "package_version": __version__,
        "solver": solver_label(given["solver"] for given in by_scenario if "solver" in given),
        "solver_version": version("highspy"),
        "pyomo_version": version("pyomo"),
        **details,
    }


def write_manifest(manifest: Mapping[str, Any], folder: Path) -> None:
    """Save the manifest in a folder of results."""
    (folder / MANIFEST).write_bytes(manifest_bytes(manifest))


def manifest_bytes(manifest: Mapping[str, Any]) -> bytes:
    """The manifest as its file holds it."""
    return (json.dumps(manifest, indent=1, ensure_ascii=False) + "\n").encode()


def read_manifest(folder: Path) -> dict[str, Any]:
    """The manifest of a folder of results. One that is damaged, or from a later release, is refused."""
    path = folder / MANIFEST
    if not path.is_file():
        raise refusal(
            folder, f"holds no results: it has no {MANIFEST}" if folder.is_dir() else "no such folder"
        )
    try:
        manifest = json.loads(path.read_bytes())
    except ValueError as error:
        raise refusal(path, f"is damaged: {error}") from None
    needed = {"format_version": int, "command": str, "tables": list, "hourly": list, "files": list}
    if not isinstance(manifest, dict) or not isinstance(manifest.get("format_version"), int):
        raise refusal(path, "was not written by boundary-model")
    if manifest["format_version"] > FORMAT_VERSION:
        raise refusal(
            path, f"has format {manifest['format_version']}, from a later release; upgrade boundary-model"
        )
    for key, kind in needed.items():
        if not isinstance(manifest.get(key), kind):
            raise refusal(path, f"is damaged: '{key}' is missing")
    return manifest
