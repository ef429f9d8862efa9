"""Decides which rows train the model and which test it."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, hashable, named
from featureloom.contract import RowsSpec
from featureloom.durations import duration_micros
from featureloom.errors import FeatureloomError, Mistake
from featureloom.store.entry import SPLIT

# Whether a row is in the holdout.
HELD = "_split_held"
# The side of the rows that `gap` leaves out of training. They are still the past of later rows.
GAP = "gap"
_RANK = "_split_rank"
# Few enough ranks to sort on one executor, and enough that ties do not matter.
_RANDOM_RANKS = 1 << 20


def split_where(rows: DataFrame, is_test: Column) -> DataFrame:
    return rows.withColumn(SPLIT, F.when(is_test, "test").otherwise("train"))


def split_fraction(rows: DataFrame, fraction: float, spec: RowsSpec, id_columns: list[str]) -> DataFrame:
    """Tests on the latest rows or groups, or on random ones. File order and `HELD` rows play no part."""
    group = [] if goes_by_time(spec) else [named(name) for name in spec["group"]]
    is_open = ~F.col(HELD)
    if ROW_TIME in rows.columns:
        time = F.when(is_open, F.col(ROW_TIME))
        started = F.min(time).over(Window.partitionBy(*group)) if group else time
        rank = F.unix_micros(started)
    else:
        identity = group or [named(name) for name in id_columns] or _content_identity(rows)
        rank = F.pmod(F.xxhash64(F.lit(spec["seed"]), *identity), F.lit(_RANDOM_RANKS))
    ranked = rows.withColumn(_RANK, rank)
    units = ranked.where(is_open).select(*group, _RANK)
    units = units.distinct() if group else units
    return split_where(ranked, F.col(_RANK) >= _first_test_rank(units, fraction)).drop(_RANK)


def goes_by_time(spec: RowsSpec) -> bool:
    """Whether the project file asks for sides that follow each other in time, even where that divides groups."""
    return bool(spec["split"]["gap"] or spec["split"]["backtest"])


def leave_gap(rows: DataFrame, spec: RowsSpec) -> DataFrame:
    """The labels of the last training rows look into the test period."""
    if not goes_by_time(spec):
        return rows
    time, side = F.unix_micros(ROW_TIME), F.col(SPLIT)
    first, untimed = rows.agg(F.min(F.when(side == "test", time)), F.count_if(time.isNull())).collect()[0]
    if untimed:
        message = f"{untimed:,} rows have no time, so they cannot be placed before or after the test rows."
        raise Mistake("split", f"{message} Leave them out with the dataset's `where`.", code="bad-split")
    if first is None:
        return rows
    is_late = time > first - duration_micros(spec["split"]["gap"] or 0)
    return rows.withColumn(SPLIT, F.when((side == "train") & is_late, GAP).otherwise(side))


def is_in_order_of_time(rows: DataFrame) -> bool:
    """Whether no training row is later than a test row."""
    if ROW_TIME not in rows.columns:
        return False
    train, test = (F.when(F.col(SPLIT) == side, F.col(ROW_TIME)) for side in ("train", "test"))
    return bool(rows.agg(F.max(train) <= F.min(test)).collect()[0][0])


def _content_identity(rows: DataFrame) -> list[Column]:
    """A row is known by its values and, among equal rows, by which copy it is."""
    content = F.xxhash64(*(hashable(rows, name) for name in sorted(rows.columns) if name not in (ROW, HELD)))
    return [content, F.row_number().over(Window.partitionBy(content).orderBy(ROW))]


def _first_test_rank(units: DataFrame, fraction: float) -> int:
    """The cut that comes nearest to the fraction and leaves both sides something."""
    from_last = Window.orderBy(F.desc(_RANK)).rowsBetween(Window.unboundedPreceding, Window.currentRow)
    everything = from_last.rowsBetween(Window.unboundedPreceding, Window.unboundedFollowing)
    cuts = (
        units.groupBy(_RANK)
        .count()
        .select(_RANK, (F.sum("count").over(from_last) / F.sum("count").over(everything)).alias("share"))
    )
    miss = F.when(F.col("share") < 1, F.abs(F.col("share") - fraction))
    best, unranked = cuts.agg(F.min_by(_RANK, miss), F.bool_or(F.col(_RANK).isNull())).collect()[0]
    if unranked:
        remedy = "Leave them out with the dataset's `where`, or give `split` a `where`."
        raise FeatureloomError(
            "bad-split", f"Some rows have no time, so the latest rows are not known. {remedy}"
        )
    if best is None:
        remedy = "Check the dataset's `where` and `time`, and the experiment's `group`."
        raise FeatureloomError(
            "bad-split", f"There are not two rows, times or groups to split between. {remedy}"
        )
    return int(best)


def count_divided_groups(rows: DataFrame, group: list[str]) -> int:
    sides = rows.groupBy(*map(named, group)).agg(F.count_distinct(SPLIT).alias("_sides"))
    return sides.where("_sides > 1").count()
