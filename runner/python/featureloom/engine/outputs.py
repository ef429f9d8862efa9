"""Turns whatever an extractor returns into one Spark frame of `_row` and its features."""

import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import pandas as pd
from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import IntegralType, LongType, NullType

from featureloom.columns import ROW, match, named
from featureloom.errors import FeatureloomError
from featureloom.store.entry import SPLIT


@dataclass(frozen=True)
class OutputReader:
    name: str
    raw_data: DataFrame
    id_columns: list[str]
    # What the extractor took from `features`.
    borrowed: list[DataFrame]

    def read(self, result: object) -> DataFrame:
        if isinstance(result, Mapping):
            frame = self._from_named(dict(result))
        elif isinstance(result, Column) or _is_series(result):
            frame = self._from_named({self.name: result})
        elif table := as_spark_table(result):
            frame = self._from_frame(table[0])
        else:
            remedy = "Return a Column, a Series, a dict of them, or a DataFrame."
            raise FeatureloomError("bad-result", f"{self.name} returned {_describe(result)}. {remedy}")
        self._require_distinct(frame.columns)
        # Parquet cannot hold a column without a type.
        untyped = [field.name for field in frame.schema if isinstance(field.dataType, NullType)]
        return frame.withColumns({name: named(name).cast("double") for name in untyped}) if untyped else frame

    def _from_named(self, values: dict[object, object]) -> DataFrame:
        names = [name for name in values if isinstance(name, str) and name]
        if not values or len(names) < len(values):
            raise FeatureloomError(
                "bad-result", f"{self.name} must return a dict with a name for each feature."
            )
        self._require_distinct([ROW, *names])
        columns = {name: value for name in names if isinstance(value := values[name], Column)}
        series = {name: values[name] for name in names if name not in columns}
        if odd := next((name for name, value in series.items() if not _is_series(value)), None):
            message = f'{self.name} gave {_describe(series[odd])} for "{odd}". Give a Column or a Series.'
            raise FeatureloomError("bad-result", message)
        if not series:
            return self._select(columns)
        parts = [self._select(columns)] if columns else []
        parts += [self._keyed(frame) for frame in _series_frames(series)]
        # An inner join, so that rows which one part lost show as lost and not as nulls.
        return reduce(lambda left, right: left.join(right, ROW, "inner"), parts).select(
            ROW, *map(named, names)
        )

    def _select(self, columns: dict[str, Column]) -> DataFrame:
        selection = [F.col(ROW), *(column.alias(name) for name, column in columns.items())]
        try:
            return self.raw_data.select(*selection)
        except AnalysisException:
            if not self.borrowed:
                raise
        return reduce(lambda rows, more: rows.join(more, ROW, "left"), self.borrowed, self.raw_data).select(
            *selection
        )

    def _from_frame(self, frame: DataFrame) -> DataFrame:
        keyed = self._keyed(frame)
        given = [*self.raw_data.columns, *(name for borrowed in self.borrowed for name in borrowed.columns)]
        new = [name for name in keyed.columns if not match(name, given)]
        if not new:
            remedy = "Give each feature a name that neither `raw_data` nor a feature it reads has."
            raise FeatureloomError("bad-result", f"{self.name} returned a frame with no new column. {remedy}")
        self._require_distinct([name for name in keyed.columns if name == ROW or name in new])
        return keyed.select(ROW, *map(named, new))

    def _keyed(self, frame: DataFrame) -> DataFrame:
        if ROW in frame.columns and isinstance(type_ := frame.schema[ROW].dataType, IntegralType):
            is_narrow = frame.columns.count(ROW) == 1 and not isinstance(type_, LongType)
            return frame.withColumn(ROW, F.col(ROW).cast("long")) if is_narrow else frame
        if self.id_columns and all(match(name, frame.columns) for name in self.id_columns):
            ids = self.raw_data.select(ROW, *map(named, self.id_columns))
            return frame.drop(ROW).join(ids, self.id_columns, "left")
        key = ", ".join(self.id_columns or [ROW])
        other = next((name for name in frame.columns if match(name, self.raw_data.columns)), None)
        found = f'is keyed by "{other}", not by row ({key})' if other else f"has lost its row key ({key})"
        by = other or "key"
        raise FeatureloomError(
            "unkeyed-rows",
            f"The result of {self.name} {found}, so its values cannot be matched to rows. Join it back to the rows: "
            f'`raw_data.join(result, "{by}", "left")` in PySpark, or in the pandas style '
            f'`raw_data.reset_index().merge(result.reset_index(), on="{by}", how="left")`. '
            f"After `reset_index()` or `merge`, keep {key} as a column or set it as the index again.",
        )

    def _require_distinct(self, columns: list[str]) -> None:
        counts = Counter(name.lower() for name in [*columns, SPLIT])
        if repeated := [name for name, count in counts.items() if count > 1]:
            remedy = "Rename or drop one; joining on a list of names keeps one copy of the keys."
            message = f'{self.name} gives a column "{repeated[0]}", but that name is taken already. {remedy}'
            raise FeatureloomError("duplicate-column", message)


def expressions_in(name: str, result: object) -> dict[str, Column]:
    """The Columns that a result consists of, or none if it holds anything else."""
    values = dict(result) if isinstance(result, Mapping) else {name: result}
    columns = {key: value for key, value in values.items() if isinstance(value, Column)}
    return columns if len(columns) == len(values) else {}


def as_spark_table(value: object) -> tuple[DataFrame, list[str]] | None:
    """A frame of any kind as a Spark frame, with the columns that its named index became."""
    if isinstance(value, DataFrame):
        return value, []
    if not isinstance(value, pd.DataFrame) and "pyspark.pandas" not in sys.modules:
        return None
    import pyspark.pandas as ps

    frame = ps.DataFrame(value) if isinstance(value, pd.DataFrame) else value
    if not isinstance(frame, ps.DataFrame):
        return None
    index = [str(name) for name in frame.index.names if name is not None and name not in frame.columns]
    return (
        (frame.to_spark(index_col=index), index)
        if len(index) == frame.index.nlevels
        else (frame.to_spark(), [])
    )


def _is_series(value: object) -> bool:
    pandas_api = sys.modules.get("pyspark.pandas")
    return isinstance(value, pd.Series) or (pandas_api is not None and isinstance(value, pandas_api.Series))


def _series_frames(values: dict[str, object]) -> list[DataFrame]:
    """Series that come from one frame stay together, which saves a join for each."""
    if not values:
        return []
    import pyspark.pandas as ps
    from pyspark.pandas.utils import same_anchor

    families: list[list[ps.Series[object]]] = []
    for name, value in values.items():
        series = (value if isinstance(value, ps.Series) else ps.Series(value)).rename(name)
        family = next((members for members in families if same_anchor(members[0], series)), None)
        if family is None:
            families.append([series])
        else:
            family.append(series)
    tables = (
        as_spark_table(ps.DataFrame(members[0]._psdf._internal.with_new_columns(members)))
        for members in families
    )
    return [table[0] for table in tables if table]


def _describe(value: object) -> str:
    return "nothing" if value is None else f"a value of type {type(value).__name__}"
