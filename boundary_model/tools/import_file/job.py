"""The `import` job: published files in, the model's own tables out."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import cast

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers import KINDS
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.imported import Imported, Importer
from boundary_model.results.saving import save_files
from boundary_model.study.study import StudyLike
from boundary_model.tables import OPTION_NAMES, list_tables, name_key, parse_options, table_stem, write_table
from boundary_model.wording import for_caller


def import_file(
    kind: str,
    files: Path | str | Iterable[Path | str],
    *,
    out: Path | str | None = None,
    study: StudyLike = None,
    settings: Mapping[str, object] | None = None,
    force: bool = False,
) -> Imported:
    """Convert files of one kind, as their publisher issues them, and write the tables into `out` if given.

    `settings` holds the reader's options, such as `date_order`, and any of the kind's own. `study` gives the
    zones, boundaries and technologies of the kinds that need them. A file that is already in `out` is
    replaced only with `force`. Raises InputError, and then nothing is written.
    """
    module = KINDS.get(name_key(kind).replace("_", "-"))
    if module is None:
        raise refusal("import", unknown("kind", kind, KINDS))
    importer = cast(Importer, import_module(f"boundary_model.importers.{module}"))
    paths = [Path(file) for file in ([files] if isinstance(files, Path | str) else files)]
    if not paths:
        raise refusal("import", "no file was given")
    if len({path.resolve() for path in paths}) < len(paths):
        raise refusal("import", "a file is given twice")
    findings, settings = Findings(), settings or {}
    valid = (*OPTION_NAMES, *importer.SETTINGS)
    for key in settings:
        if key not in valid:
            findings.fault("--set", unknown("setting", key, valid))
    findings.raise_faults()
    options = parse_options({key: settings[key] for key in OPTION_NAMES if key in settings}, "--set")
    own = Choices({key: settings[key] for key in importer.SETTINGS if key in settings}, study)

    imported = importer.convert(paths, options, own, findings)
    findings.raise_faults()
    written = () if out is None else _write(imported, Path(out), paths, force)
    return replace(
        imported,
        read=tuple(map(for_caller, imported.read)),
        left_out=tuple(map(for_caller, imported.left_out)),
        notes=(*map(for_caller, imported.notes), *findings.notes),
        written=written,
    )


def _write(imported: Imported, out: Path, sources: list[Path], force: bool) -> tuple[Path, ...]:
    if out.exists() and not out.is_dir():
        raise refusal(out, "this is a file, and --out needs a folder")
    targets = {out / name: frame for name, frame in imported.tables.items()}
    findings = Findings()
    for target in targets:
        for table in list_tables(target.parent):
            if name_key(table_stem(table)) != name_key(table_stem(target)):
                continue
            if any(table.samefile(source) for source in sources):
                findings.fault(table, "this is the file being imported; choose another folder with --out")
            elif table.name != target.name:
                findings.fault(table, f"{target.name} would be a second table of this name; move this one")
            elif not force:
                findings.fault(table, "this file already exists; give --force to replace it")
    findings.raise_faults()
    save_files({target: partial(write_table, frame) for target, frame in targets.items()})
    return tuple(targets)
