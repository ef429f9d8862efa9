"""What every lookup checks about its side table."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, named, require
from featureloom.engine.passes import active_pass
from featureloom.errors import FeatureloomError
from featureloom.helpers import keys as K

On = str | Sequence[str] | Mapping[str, str]


@dataclass(frozen=True)
class Join:
    ours: list[Column]
    theirs: list[Column]
    # As the table spells them.
    names: list[str]

    @staticmethod
    def between(rows: DataFrame, table: DataFrame, on: On) -> "Join":
        pairs = (
            on if isinstance(on, Mapping) else {name: name for name in ([on] if isinstance(on, str) else on)}
        )
        ours = [K.column_of(rows, name, "The frame of rows") for name in pairs]
        names = [require(name, table.columns, "The table") for name in pairs.values()]
        keys = [
            K.comparable_keys(it, rows, key, table, named(it)) for it, key in zip(names, ours, strict=True)
        ]
        return Join([key for key, _ in keys], [key for _, key in keys], names)


def added_columns(
    rows: DataFrame, table: DataFrame, keys: list[str], columns: Sequence[str] | None, prefix: str
) -> dict[str, Column]:
    if columns is None:
        columns = [name for name in table.columns if name not in (ROW, *keys)]
    names = [
        require(name, table.columns, "The table")
        for name in ([columns] if isinstance(columns, str) else columns)
    ]
    K.require_new(rows, (prefix + name for name in names), "Choose with `columns=`, or give a `prefix=`.")
    return {prefix + name: named(name) for name in names}


def check_keys(side: DataFrame, shown: list[str], asked: DataFrame | None = None) -> tuple[int, int]:
    """Refuses repeated keys and, in the same job, counts the asked rows that match and all of them."""
    names = K.key_names(len(shown))
    both = side.where(K.all_present(names)).select(*names, F.lit(True).alias("_is_entry"))
    if asked is not None:
        both = both.unionByName(asked.withColumn("_is_entry", F.lit(False)))
    counts = both.groupBy(*names).agg(
        F.count_if("_is_entry").alias("entries"), F.count_if(~F.col("_is_entry")).alias("rows")
    )
    summary = counts.agg(
        F.count_if(F.col("entries") > 1),
        F.max(F.struct("entries", *(F.col(name).cast("string") for name in names))),
        F.sum(F.when(F.col("entries") > 0, F.col("rows"))),
        F.sum("rows"),
    )
    with pass_.aside() if (pass_ := active_pass()) else nullcontext():
        repeated, worst, matched, total = summary.collect()[0]
    if repeated:
        example = ", ".join(f"{name}={value}" for name, value in zip(shown, worst[1:], strict=True))
        raise FeatureloomError(
            "duplicate-keys",
            f"The table repeats {repeated:,} of its keys, such as {example} ({worst[0]:,} rows). Add a "
            "column to `on`, or make one row for each key with `groupBy`.",
        )
    return matched or 0, total or 0
