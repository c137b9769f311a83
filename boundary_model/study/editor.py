"""Changes to a study in memory. Each is made as ordinary files, so a changed study is read like any other."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.study.cases import period_of, profiles_by_hour, read_case, read_common_profiles
from boundary_model.study.columns import FIRST_YEAR
from boundary_model.study.contents import case_times, read_files, scenarios_of, schema_of, table_files
from boundary_model.study.declared import study_settings
from boundary_model.study.locate import SCENARIOS_FILE
from boundary_model.study.scenarios import Scenario, parse_scenarios
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS, TRACKS
from boundary_model.study.selection import Selection, cell_keys
from boundary_model.study.table_names import TableName, only_in_input, only_in_track, table_named
from boundary_model.tables import (
    ReadOptions,
    Schema,
    find_table,
    in_any_case,
    list_tables,
    name_key,
    read_series,
    read_table,
    read_yaml,
    table_stem,
)
from boundary_model.tables.folders import files_named
from boundary_model.tables.frames import TableLike, as_file, as_frame
from boundary_model.tables.headers import match_header
from boundary_model.tables.memory import MemoryFile, MemoryPath, Origin, Parts, label_of, origin_of
from boundary_model.tables.options import formats_file_for, options_for
from boundary_model.tables.series import is_time_header
from boundary_model.tables.settings import overlaid, valid_settings
from boundary_model.tables.table import empty_table
from boundary_model.tables.write import table_bytes
from boundary_model.tables.yaml_files import plain_data, yaml_bytes

_FROM_PYTHON = ReadOptions(decimal="point")
_NEW_FILES = "from_python"  # the stem of the tracks and profiles that changes add
_ORIGIN = ("origin_file", "origin_row")  # columns that say where the user gave each row


class StudyEditor:
    """A copy of a study's files, and the changes that one call makes to it.

    `label` is that call, as faults name it. Each method raises InputError if what it is given has a fault.
    """

    def __init__(self, folder: MemoryPath, label: str) -> None:
        self._files = dict(folder.files)
        self.folder = replace(folder, files=self._files)
        self.label = label
        self.findings = Findings()

    def add_rows(self, table: str, rows: TableLike) -> None:
        """Lay rows over a kind of track in every scenario, or merge them into one file by its key."""
        for name, given in self._by_table(table, rows):
            if name.is_track and not name.track:
                self._add_layer(name, self._checked(given, TRACKS[name.stem]), on_top=True)
                continue
            files = self._files_to_edit(name)
            schema = schema_of(name, files, self.label)
            new = self._checked(given, schema)
            old = self._read(files, schema)
            if schema.key:
                replaced = set(cell_keys(new, schema.key))
                kept = [key not in replaced for key in cell_keys(old, schema.key)]
                old = old.filter(pl.Series(kept, dtype=pl.Boolean))
            self._put_table(name, pl.concat([old.select(new.columns), new]), schema)

    def replace_table(self, table: str, rows: TableLike) -> None:
        """Put the rows in place of a table, or of every scenario's tracks of a kind."""
        for name, given in self._by_table(table, rows):
            if name.is_track and not name.track:
                self._add_layer(name, self._checked(given, TRACKS[name.stem]), on_top=False)
            else:
                self.put_rows(name, given)

    def put_tables(self, table: str, rows: TableLike, track: str, also_valid: Iterable[str]) -> None:
        """Add a table that no scenario names yet. `track` is its name if it is a track and has none."""
        table_named(table, self.folder, self.label, also_valid=also_valid)
        for name, given in self._by_table(table, rows):
            name = replace(name, track=name.track or track) if name.is_track else name
            if twin := find_table(self.folder / name.folder, name.track or name.stem, self.findings):
                raise refusal(self.label, f"this table is also given as {twin}")
            self.put_rows(name, given)

    def put_rows(self, name: TableName, given: pl.DataFrame) -> None:
        """Make the rows one file, in place of any of that name."""
        if name.schema is not None:
            self._put_table(name, self._checked(given, name.schema), name.schema)
            return
        for path in files_named(self.folder / name.folder, name.stem):
            self._delete(path)
        self._put(name.folder / f"{name.stem}.parquet", as_file(given, self.label).read_bytes())

    def set_values(self, table: str, values: Mapping[str, Any], selection: Selection) -> None:
        """Give the chosen rows these cells."""

        def change(rows: pl.DataFrame, _: pl.DataFrame, schema: Schema) -> pl.DataFrame:
            return rows.with_columns(**{name: pl.lit(cell) for name, cell in self._cells(values, schema)})

        self._edit(table, values, selection, change)

    def scale(self, table: str, columns: Sequence[str], factor: float, selection: Selection) -> None:
        """Multiply columns of the chosen rows. A plant's blank is scaled from its technology's value."""

        def change(rows: pl.DataFrame, filled: pl.DataFrame, schema: Schema) -> pl.DataFrame:
            numbers = [column.name for column in schema.columns if column.kind == "number"]
            for column in columns:
                if column not in numbers:
                    raise refusal(self.label, unknown("column of numbers", column, numbers))
            if all(filled[column].is_null().all() for column in columns):
                raise refusal(self.label, "the chosen rows are all blank there, so nothing would change")
            return rows.with_columns(filled[column] * factor for column in dict.fromkeys(columns))

        self._edit(table, columns, selection, change)

    def remove(self, table: str, selection: Selection) -> None:
        """Take out the chosen rows. A boundary's capabilities go with it."""
        removed = self._edit(table, (), selection, lambda rows, *_: rows.clear())
        if table_named(table, self.folder, self.label, selection.cells) == TableName("boundaries"):
            boundaries = Selection((removed["boundary"].to_list(),), {}, must_match=False)
            for path in list_tables(self.folder / "tracks" / "boundaries"):
                self.remove(f"boundaries/{table_stem(path)}", boundaries)

    def set_settings(self, settings: Mapping[str, Any]) -> None:
        """Lay the settings over every scenario's own."""
        given = valid_settings(study_settings(), plain_data(settings), self.label, self.findings)

        def change(entry: dict[str, Any], _: Scenario) -> None:
            own = valid_settings(study_settings(), entry.get("settings"), self.label, self.findings)
            entry["settings"] = overlaid(own, given)

        self._edit_scenarios(change)

    def put_scenario(self, name: str, entry: Mapping[str, Any]) -> None:
        """Add a scenario, in place of any of that name."""
        document = self._scenarios_document()
        spelt = {name_key(str(other)): other for other in document["scenarios"]}
        document["scenarios"][spelt.get(name_key(name), name)] = entry
        self.put_scenarios(document)

    def put_scenarios(self, document: Mapping[str, Any]) -> None:
        """Make the document the study's scenarios file."""
        parse_scenarios(plain_data(document), self.label, self.findings)
        self.findings.raise_faults()
        path = in_any_case(self.folder / SCENARIOS_FILE)
        self._files[self._place(path)] = MemoryFile(yaml_bytes(document), "the study's scenarios")

    def put_case(self, case: str, profiles: TableLike, first_year: int) -> None:
        """Make the profiles a case collection. Without times, they start on 1 January of `first_year`."""
        given = self._given_profiles(profiles)
        if not _has_times(given):
            first = pl.datetime(first_year, 1, 1, time_zone="UTC")
            given = given.select(first + pl.duration(hours=pl.int_range(pl.len())), pl.all())
        frame = self._series(given)
        if "time" not in frame.columns:
            raise refusal(self.label, "a case collection needs hours, so its profiles need a `time` column")
        for path in in_any_case(self.folder / "case_collections" / case).iterdir():
            self._delete(path)
        self._put(Path("case_collections", case, "profiles.parquet"), table_bytes(frame, ".parquet"))

    def add_profiles(self, profiles: TableLike, cases: Iterable[str]) -> None:
        """Add profiles to case collections, in place of any of their names. The hours stay as they are."""
        given = self._given_profiles(profiles)
        timed = self._series(given) if _has_times(given) else None
        common = read_common_profiles(self.folder, self.findings)
        for name in cases:
            place = Path("case_collections", name)
            case = read_case(self.folder / place, common, self.findings)
            self.findings.raise_faults()
            assert case is not None
            time = case_times(case)
            frame = self._in_hours(self._untimed(given, time, name) if timed is None else timed, time, name)
            self._drop_profiles(
                self.folder / place, {name_key(column) for column in frame.columns} - {"time"}
            )
            self._put(place / f"{self._free_stem(place)}.parquet", table_bytes(frame, ".parquet"))

    def _by_table(self, table: str, rows: TableLike) -> list[tuple[TableName, pl.DataFrame]]:
        """The given rows and their table. Boundaries with both zones and capabilities are two tables."""
        name = table_named(table, self.folder, self.label)
        given = as_frame(rows, self.label, name.schema)
        if name.is_track:
            return [(name, _as_track(given, name))]
        if name_key(table) != "boundaries" or not given.width:
            return [(name, given)]
        track = TableName("boundaries", is_track=True)
        limits = given.drop(only_in_input(given.columns))
        if limits.width == given.width:
            return [(track, _as_track(given, track))]
        if not only_in_track(given.columns):
            return [(name, given)]
        # A boundary is defined once, however many years it has. Blanking repeats keeps the rows' numbers.
        defined = given.drop(only_in_track(given.columns))
        defined = defined.select(pl.when(pl.struct(pl.all()).is_first_distinct()).then(pl.all()))
        return [(name, defined), (track, _as_track(limits, track))]

    def _checked(self, given: pl.DataFrame, schema: Schema) -> pl.DataFrame:
        """The rows as the reader of files understands them, each with its origin."""
        frame = empty_table(schema)
        if given.width:
            frame = read_table(as_file(given, self.label), schema, self.findings, _FROM_PYTHON)
        self.findings.raise_faults()
        return frame.with_columns(origin_file=pl.lit(self.label), origin_row="row").drop("row")

    def _cells(self, values: Mapping[str, Any], schema: Schema) -> list[tuple[str, Any]]:
        """Each value, checked and in its column's unit, by the name of that column."""
        given = as_frame([values], self.label)
        names = [column.name for column in schema.columns]
        columns = []
        for header in given.columns:
            if (match := match_header(header, schema.columns)) is None:
                raise refusal(self.label, unknown("column", header, names))
            columns.append(match.column)
        # A row of blanks would be passed over, so it is given a cell that is not.
        given = given.with_columns(not_blank=True)
        checked = self._checked(given, Schema(tuple(columns), allow_extra=True))
        return [(column.name, checked[column.name].first()) for column in columns]

    def _files_to_edit(self, name: TableName) -> list[Path]:
        files = table_files(self.folder, name, self.label)
        if name.schema is None and any(options_for(path, None, Findings()).given_options() for path in files):
            # Its times stay text, which would lose their meaning in a file of another name.
            raise refusal(
                self.label, "formats.yaml says how to read this table; replace it with `with_table`"
            )
        return files

    def _read(self, files: list[Path], schema: Schema) -> pl.DataFrame:
        """The files' rows, each with its track and its origin."""
        frame = read_files(files, schema)
        paths = {table_stem(path): path for path in files}
        origins = [origin_of(paths[track], row) for track, row in frame.select("track", "row").iter_rows()]
        return frame.drop("row").with_columns(
            origin_file=pl.Series([file for file, _ in origins], dtype=pl.String),
            origin_row=pl.Series([row for _, row in origins], dtype=pl.Int64),
        )

    def _edit(
        self,
        table: str,
        columns: Iterable[str],
        selection: Selection,
        change: Callable[[pl.DataFrame, pl.DataFrame, Schema], pl.DataFrame],
    ) -> pl.DataFrame:
        """Rewrite each file that has chosen rows, and return those rows as they were.

        `change` takes them, the same with plants' blanks filled in, and their schema.
        """
        name = table_named(table, self.folder, self.label, [*columns, *selection.cells])
        files = self._files_to_edit(name)
        schema = schema_of(name, files, self.label)
        rows = self._read(files, schema).with_row_index("position")
        filled = self._with_technologies(rows) if name.stem == "plants" else rows
        chosen = selection.among(filled, schema, self.label)
        changed = change(rows.filter(chosen), filled.filter(chosen), schema)
        changed = changed.with_columns(pl.col("origin_file") + f" after {self.label}")
        every = pl.concat([rows.filter(~chosen), changed], how="vertical_relaxed").sort("position")
        for track in rows.filter(chosen)["track"].unique(maintain_order=True):
            own = every.filter(track=track).drop("track", "position")
            self._check_again(own, schema)
            self._put_table(replace(name, track=track) if name.is_track else name, own, schema)
        return rows.filter(chosen)

    def _with_technologies(self, plants: pl.DataFrame) -> pl.DataFrame:
        """The plants, with each blank filled from their technology."""
        name = TableName("technologies")
        files = table_files(self.folder, name, self.label)
        technologies = read_files(files, schema_of(name, files, self.label))
        position = {key: index for index, key in enumerate(cell_keys(technologies, ["technology"]))}
        of_plant = pl.Series(
            [position.get(key) for key in cell_keys(plants, ["technology"])], dtype=pl.UInt32
        )
        return plants.with_columns(
            plants[column.name].fill_null(technologies[column.name].gather(of_plant))
            for column in TECHNOLOGY_COLUMNS
        )

    def _check_again(self, rows: pl.DataFrame, schema: Schema) -> None:
        """Check changed rows. A fault names the place where the row was first given."""
        found = Findings()
        read_table(as_file(rows.drop(_ORIGIN), self.label), schema, found, _FROM_PYTHON)
        origins = dict(enumerate(rows.select(_ORIGIN).iter_rows(), 1))
        # One change spoils many rows alike, so the first in each column is enough.
        for fault in found.faults:
            if all(fault.column != earlier.column for earlier in self.findings.faults):
                file, row = origins.get(fault.row or 0, (self.label, None))
                cause = fault.message.partition(", write ")[0]  # the advice is for one who typed the cell
                self.findings.fault(file, cause, row, fault.column)

    def _add_layer(self, name: TableName, rows: pl.DataFrame, on_top: bool) -> None:
        """Make the rows a new track of every scenario: on top of its others, or in their place."""
        folder = self.folder / name.folder
        # An empty track that only kept a scenario complete is no longer needed.
        idle = [
            path
            for path in list_tables(folder)
            if label_of(path) and not self._files[self._place(path)].origins
        ]
        for path in idle:
            self._delete(path)
        track = self._free_stem(name.folder)
        self._put_table(replace(name, track=track), rows, TRACKS[name.stem])
        gone = {name_key(table_stem(path)) for path in idle}

        def change(entry: dict[str, Any], scenario: Scenario) -> None:
            below = [
                stem for stem in scenario.tracks.get(name.stem, ()) if on_top and name_key(stem) not in gone
            ]
            entry["tracks"] = {**(entry.get("tracks") or {}), name.stem: [*below, track]}

        self._edit_scenarios(change)

    def _edit_scenarios(self, change: Callable[[dict[str, Any], Scenario], None]) -> None:
        """Change each scenario that can run. One that is only there to be extended must stay incomplete."""
        scenarios = scenarios_of(self.folder)
        document = self._scenarios_document()
        for name, entry in document["scenarios"].items():
            if str(name) in scenarios:
                change(entry, scenarios[str(name)])
        self.put_scenarios(document)

    def _scenarios_document(self) -> dict[str, Any]:
        return plain_data(read_yaml(in_any_case(self.folder / SCENARIOS_FILE)))

    def _put_table(self, name: TableName, rows: pl.DataFrame, schema: Schema) -> None:
        """Make checked rows a file, without the columns that say nothing."""
        stem = name.track or name.stem
        for path in list_tables(self.folder / name.folder):
            if name_key(table_stem(path)) == name_key(stem):
                self._delete(path)
        stated = [
            column.name
            for column in schema.columns
            if column.required or name.schema is None or rows[column.name].ne_missing(column.default).any()
        ]
        frame = rows.select(stated)
        # As text, a formats.yaml would be applied to it, and a row that starts with '# ' taken for a comment.
        unsafe = formats_file_for(self.folder / name.folder / stem).is_file() or any(
            str(cell).startswith(("# ", "```")) for cell in rows[stated[0]]
        )
        suffix = ".parquet" if unsafe else ".csv"
        first_row = 1 if unsafe else 2
        origins = dict(enumerate(rows.select(_ORIGIN).iter_rows(), first_row))
        self._put(name.folder / f"{stem}{suffix}", table_bytes(frame, suffix), origins)

    def _put(self, place: Path, content: bytes, origins: Mapping[int, Origin] | None = None) -> None:
        self._files[place.parts] = MemoryFile(content, self.label, origins or {})

    def _delete(self, path: Path) -> None:
        del self._files[self._place(path)]

    def _place(self, path: Path) -> Parts:
        return path.relative_to(self.folder).parts

    def _free_stem(self, place: Path) -> str:
        taken = {name_key(table_stem(path)) for path in list_tables(self.folder / place)}
        stems = (f"{_NEW_FILES}_{number}" for number in range(1, len(taken) + 2))
        return next(stem for stem in stems if stem not in taken)

    def _given_profiles(self, profiles: TableLike) -> pl.DataFrame:
        given = as_frame(profiles, self.label)
        if given.is_empty():
            raise refusal(self.label, "no profile is given")
        return given

    def _series(self, given: pl.DataFrame) -> pl.DataFrame:
        frame = read_series(as_file(given, self.label), self.findings, _FROM_PYTHON)
        self.findings.raise_faults()
        return frame

    def _untimed(self, given: pl.DataFrame, time: pl.Series, case: str) -> pl.DataFrame:
        """Profiles that were given with no times: one value for each hour, or one for them all."""
        if given.height not in (1, len(time)):
            message = f"{given.height:,} values have no times, and {case} has {len(time):,} hours"
            raise refusal(self.label, f"{message}; give one for each hour, or add a `time` column")
        return self._series(time.to_frame().hstack(given[[0] * len(time)] if given.height == 1 else given))

    def _in_hours(self, frame: pl.DataFrame, time: pl.Series, case: str) -> pl.DataFrame:
        """Profiles by hour, month or week, in the hours of one case collection."""
        if "time" not in frame.columns:
            profiles = profiles_by_hour([(self.folder, frame)], time, self.findings).values()
            return time.to_frame().hstack([pl.Series(profile.name, profile.values) for profile in profiles])
        within = frame.filter(pl.col("time").is_between(time[0], time[-1]))
        if within.height < len(time):
            message = f"covers {period_of(frame['time'])}, but {case} covers {period_of(time)}"
            raise refusal(
                self.label, f"{message}; for other hours, use `with_case_collection`", column="time"
            )
        return within

    def _drop_profiles(self, folder: MemoryPath, names: set[str]) -> None:
        for path in list_tables(folder):
            frame = read_series(path, Findings())
            kept = frame.select(column for column in frame.columns if name_key(column) not in names)
            if kept.width == frame.width:
                continue
            rewritten = MemoryFile(table_bytes(kept, ".parquet"), str(path))
            self._delete(path)
            if kept.width > 1:
                self._files[(*folder.place, f"{table_stem(path)}.parquet")] = rewritten


def _as_track(given: pl.DataFrame, name: TableName) -> pl.DataFrame:
    """Rows for a track, which hold in every year if they state none. `Study.table` adds a `track` column."""
    columns = TRACKS[name.stem].columns
    stated = {match.column.name for header in given.columns if (match := match_header(header, columns))}
    given = given.drop("track", strict=False)
    if "year" in stated or not given.width:
        return given
    return given.with_columns(year=pl.when(pl.any_horizontal(pl.all().is_not_null())).then(FIRST_YEAR))


def _has_times(given: pl.DataFrame) -> bool:
    return any(is_time_header(cells.name) or cells.dtype.is_temporal() for cells in given)
