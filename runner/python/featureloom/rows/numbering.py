"""`_row`: a row's position in the files, taken in name order, however Spark splits them."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW
from featureloom.missing import without_nan

IN_PARQUET = ("_metadata.file_path", "_metadata.row_index")
FILE, BLOCK = "_featureloom_file", "_featureloom_block"


def placed(scanned: DataFrame, places: tuple[str, str] | None) -> DataFrame:
    """`places` is SQL for a row's file and its index there. Without an index, a row is known by its block."""
    if places is None:
        return scanned.withColumns({FILE: F.col(IN_PARQUET[0]), BLOCK: F.col("_metadata.file_block_start")})
    return scanned.withColumns(
        {FILE: F.expr(places[0]), BLOCK: F.lit(0).cast("long"), ROW: F.expr(places[1])}
    )


def numbered(rows: DataFrame, *, is_indexed: bool, among: Column | None = None) -> DataFrame:
    """Of `placed` rows. Those that fail `among` are left out first, so that files without any need not be opened."""
    if among is not None:
        rows = without_nan(rows).where(among)
    if not is_indexed:
        # These ids count up by one inside each block.
        rows = rows.withColumn(ROW, F.monotonically_increasing_id())
    shifts, before = [], 0
    for file, block, first, last in sorted(rows.groupBy(FILE, BLOCK).agg(F.min(ROW), F.max(ROW)).collect()):
        shifts.append((file, block, before - first))
        # Not their count: rows that were deleted or left out leave gaps.
        before += last - first + 1
    table = rows.sparkSession.createDataFrame(shifts, f"{FILE} string, {BLOCK} long, _shift long")
    shifted = rows.join(F.broadcast(table), [FILE, BLOCK]).withColumn(ROW, F.col(ROW) + F.col("_shift"))
    return shifted.drop(FILE, BLOCK, "_shift")


def number_parquet(scanned: DataFrame) -> DataFrame:
    return numbered(placed(scanned, IN_PARQUET), is_indexed=True)
