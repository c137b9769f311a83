"""Label tables with their run, and average them over case collections."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from boundary_model.results.units import limit_label
from boundary_model.study.reader import MEAN_CASE

RUN_KEY = ("scenario", "year", "case")


def labelled(frame: pl.DataFrame, key: Mapping[str, str | int]) -> pl.DataFrame:
    """The frame, with the columns of `key` in front. Its text is an enum if the frame's own labels are."""
    enums = any(isinstance(dtype, pl.Enum) for dtype in frame.dtypes)
    labels = {
        name: pl.lit(value, pl.Int64 if isinstance(value, int) else pl.Enum([value]) if enums else pl.String)
        for name, value in key.items()
    }
    return frame.with_columns(**labels).select(*key, *frame.columns)


def with_mean(frames: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """The tables of one scenario and year, one for each case, followed by their mean if there are several.

    The cases have the same rows in the same order. Adding them column by column repeats bit for bit,
    which a grouped mean need not.
    """
    if len(frames) == 1:
        return frames[0]
    figures = [name for name, dtype in frames[0].schema.items() if dtype.is_float()]
    means = [
        pl.Series(name, np.mean([frame[name].to_numpy() for frame in frames], axis=0)) for name in figures
    ]
    return pl.concat([*frames, frames[0].with_columns(*means, case=pl.lit(MEAN_CASE))])


def headline_rows(frame: pl.DataFrame) -> pl.DataFrame:
    """For each scenario and year: the mean of its cases, or its only case."""
    is_mean = pl.col("case") == MEAN_CASE
    return frame.filter(is_mean | ~is_mean.any().over("scenario", "year"))


def with_limit_labels(frame: pl.DataFrame) -> pl.DataFrame:
    """A table by `boundary` and `direction`, with a `label` such as "B6 (reverse)"."""
    labels = list(map(limit_label, frame["boundary"], frame["direction"]))
    return frame.with_columns(label=pl.Series(labels, dtype=pl.String))
