"""Joins to side tables that can neither lose nor repeat a row."""

import sys
from collections.abc import Sequence

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import named, require
from featureloom.durations import Duration, duration_micros
from featureloom.engine.passes import active_pass
from featureloom.errors import FeatureloomError
from featureloom.helpers import keys as K
from featureloom.helpers.own_rows import time_column
from featureloom.helpers.side_table import Join, On, added_columns, check_keys
from featureloom.times import micros_of


def lookup(
    rows: DataFrame, table: DataFrame, on: On, *, columns: Sequence[str] | None = None, prefix: str = ""
) -> DataFrame:
    """Adds the table's other columns, or just `columns`, by a left join. The run reports the match rate.

    `on` names the key columns, or maps each name in `rows` to its name in `table`. A key that is twice in
    the table stops the run. A null or NaN key matches nothing.
    """
    K.require_spark("lookup", rows, table)
    join = Join.between(rows, table, on)
    if not join.ours:
        raise FeatureloomError("bad-argument", "featureloom.lookup needs at least one key column in `on`.")
    added = added_columns(rows, table, join.names, columns, prefix)
    side = table.select(*K.as_keys(join.theirs), *(column.alias(name) for name, column in added.items()))
    _report(join.names, *check_keys(side, join.names, rows.select(*K.as_keys(join.ours))))
    return K.attach(rows, join.ours, side)


def lookup_as_of(
    rows: DataFrame,
    table: DataFrame,
    on: On,
    *,
    time: str | None = None,
    table_time: str | None = None,
    max_age: Duration | None = None,
    columns: Sequence[str] | None = None,
    prefix: str = "",
) -> DataFrame:
    """As `lookup`, from the key's latest table row at or before the row's time, at most `max_age` old.

    `time` is the dataset's own by default, and `table_time` is the table's column of the same name.
    Two table rows with the same key and time stop the run.
    """
    K.require_spark("lookup_as_of", rows, table)
    join = Join.between(rows, table, on)
    time = time_column("lookup_as_of", time)
    table_time = require(table_time or time, table.columns, "The table")
    added = added_columns(rows, table, [*join.names, table_time], columns, prefix)
    ours = [*join.ours, micros_of(rows, K.column_of(rows, time, "The frame of rows"))]
    their_time = micros_of(table, named(table_time))
    *key, moment = names = K.key_names(len(ours))

    values = (column.alias(f"value{position}") for position, column in enumerate(added.values()))
    entry = F.struct(their_time.alias("time"), *values).alias("_entry")
    side = table.select(*K.as_keys([*join.theirs, their_time]), entry)
    check_keys(side.withColumn(moment, F.timestamp_micros(moment)), [*join.names, table_time])

    asked = rows.select(*K.as_keys(ours)).distinct()
    so_far = Window.partitionBy(*key).orderBy(moment).rangeBetween(Window.unboundedPreceding, 0)
    timeline = side.unionByName(asked, allowMissingColumns=True).where(K.all_present(names))
    latest = timeline.withColumn("_latest", F.last("_entry", ignorenulls=True).over(so_far))
    found = latest.where(F.col("_entry").isNull())
    if max_age is not None:
        found = found.where(F.col(moment) - F.col("_latest.time") <= duration_micros(max_age))
    unpacked = (F.col(f"_latest.value{position}").alias(name) for position, name in enumerate(added))
    return K.attach(rows, ours, found.select(*names, *unpacked))


def _report(keys: list[str], matched: int, total: int) -> None:
    current = active_pass()
    subject = f"The lookup by {', '.join(keys)}"
    rows = f"{total:,} {current.rows_name if current else 'rows'}"
    # Rounded down, so that 100% means every row.
    rate = f"{subject} matched {matched:,} of {rows} ({matched * 1000 // max(total, 1) / 10:g}%)."
    if current is None:
        print(rate, file=sys.stderr)
    elif total and not matched:
        current.warnings.append({"code": "no-match", "message": f"{rate} Compare how the keys are written."})
    else:
        current.notes.append(rate)
