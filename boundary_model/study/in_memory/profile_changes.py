"""Changes to a study's case collections and their profiles."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.study.cases import period_of, profiles_by_hour, read_case, read_common_profiles
from boundary_model.study.in_memory.contents import case_times
from boundary_model.study.in_memory.editor import FROM_PYTHON, StudyEditor
from boundary_model.tables import find_table, in_any_case, list_tables, name_key, read_series, table_stem
from boundary_model.tables.frames import TableLike, as_file, as_frame
from boundary_model.tables.series import is_time_header
from boundary_model.tables.write import table_bytes


def put_case(editor: StudyEditor, case: str, profiles: TableLike, first_year: int) -> None:
    """Make the profiles a case collection. Without times, they start on 1 January of `first_year`."""
    given = _given_profiles(editor, profiles)
    if not _has_times(given):
        first = pl.datetime(first_year, 1, 1, time_zone="UTC")
        given = given.select(first + pl.duration(hours=pl.int_range(pl.len())), pl.all())
    frame = _series(editor, given)
    if "time" not in frame.columns:
        raise refusal(editor.label, "a case collection needs hours, so its profiles need a `time` column")
    for path in in_any_case(editor.folder / "case_collections" / case).iterdir():
        editor.delete(path)
    editor.put(Path("case_collections", case, "profiles.parquet"), table_bytes(frame, ".parquet"))


def add_profiles(editor: StudyEditor, profiles: TableLike, cases: Iterable[str]) -> None:
    """Add profiles to case collections, in place of any of their names. The hours stay as they are."""
    given = _given_profiles(editor, profiles)
    timed = _series(editor, given) if _has_times(given) else None
    common = read_common_profiles(editor.folder, editor.findings)
    for name in cases:
        place = Path("case_collections", name)
        case = read_case(editor.folder / place, common, editor.findings)
        editor.findings.raise_faults()
        assert case is not None
        time = case_times(case)
        frame = _in_hours(editor, _untimed(editor, given, time, name) if timed is None else timed, time, name)
        _drop_profiles(editor, place, {name_key(column) for column in frame.columns} - {"time"})
        editor.put(place / f"{editor.free_stem(place)}.parquet", table_bytes(frame, ".parquet"))


def _given_profiles(editor: StudyEditor, profiles: TableLike) -> pl.DataFrame:
    given = as_frame(profiles, editor.label)
    if given.is_empty():
        raise refusal(editor.label, "no profile is given")
    return given


def _series(editor: StudyEditor, given: pl.DataFrame) -> pl.DataFrame:
    frame = read_series(as_file(given, editor.label), editor.findings, FROM_PYTHON)
    editor.findings.raise_faults()
    return frame


def _untimed(editor: StudyEditor, given: pl.DataFrame, time: pl.Series, case: str) -> pl.DataFrame:
    """Profiles that were given with no times: one value for each hour, or one for them all."""
    if given.height not in (1, len(time)):
        message = f"{given.height:,} values have no times, and {case} has {len(time):,} hours"
        raise refusal(editor.label, f"{message}; give one for each hour, or add a `time` column")
    return _series(editor, time.to_frame().hstack(given[[0] * len(time)] if given.height == 1 else given))


def _in_hours(editor: StudyEditor, frame: pl.DataFrame, time: pl.Series, case: str) -> pl.DataFrame:
    """Profiles by hour, month or week, in the hours of one case collection."""
    if "time" not in frame.columns:
        profiles = profiles_by_hour([(editor.folder, frame)], time, editor.findings).values()
        return time.to_frame().hstack([pl.Series(profile.name, profile.values) for profile in profiles])
    within = frame.filter(pl.col("time").is_between(time[0], time[-1]))
    if within.height < len(time):
        message = f"covers {period_of(frame['time'])}, but {case} covers {period_of(time)}"
        raise refusal(editor.label, f"{message}; for other hours, use `with_case_collection`", column="time")
    return within


def _drop_profiles(editor: StudyEditor, place: Path, names: set[str]) -> None:
    """Take the profiles with these name keys out of a case collection's files."""
    for path in list_tables(editor.folder / place):
        frame = read_series(path, Findings())
        kept = frame.select(column for column in frame.columns if name_key(column) not in names)
        if kept.width == frame.width:
            continue
        label = str(path)
        editor.delete(path)
        if kept.width > 1:
            stem = table_stem(path)
            stem = editor.free_stem(place) if find_table(editor.folder / place, stem, Findings()) else stem
            editor.put(place / f"{stem}.parquet", table_bytes(kept, ".parquet"), label=label)


def _has_times(given: pl.DataFrame) -> bool:
    return any(is_time_header(cells.name) or cells.dtype.is_temporal() for cells in given)
