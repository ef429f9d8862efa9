"""`_row`: a row's position in the files, taken in name order, however Spark splits them."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import ROW
from featureloom.missing import without_nan

FILE, BLOCK = "_featureloom_file", "_featureloom_block"
_PATH, _START = "_metadata.file_path", "_metadata.file_block_start"


def number_parquet(scanned: DataFrame) -> DataFrame:
    return _shifted(
        scanned.withColumns(
            {FILE: F.col(_PATH), BLOCK: F.lit(0).cast("long"), ROW: F.col("_metadata.row_index")}
        )
    )


def number_text(scanned: DataFrame) -> DataFrame:
    """A text file has no row index, but ids count up by one inside each block of it."""
    return _shifted(placed(scanned).withColumn(ROW, F.monotonically_increasing_id()))


def placed(scanned: DataFrame, places: tuple[str, str] = (_PATH, _START)) -> DataFrame:
    """`places` is SQL for a row's file, and for where in it the row or its block starts."""
    return scanned.withColumns({FILE: F.expr(places[0]), BLOCK: F.expr(places[1])})


def number_among(rows: DataFrame, condition: Column | None) -> DataFrame:
    """Of `placed` rows, those that meet the condition. Files that hold none of them need not be opened."""
    if condition is not None:
        rows = without_nan(rows).where(condition)
    # A table may hand its files to other tasks in each job, so an id tells only the order within a block.
    in_order = Window.partitionBy(FILE).orderBy(BLOCK, ROW)
    counted = rows.withColumn(ROW, F.monotonically_increasing_id()).withColumn(
        ROW, F.row_number().over(in_order).cast("long")
    )
    sizes = rows.groupBy(FILE).agg(F.lit(0), F.lit(1), F.count("*"))
    return _shifted(counted.withColumn(BLOCK, F.lit(0).cast("long")), sizes)


def _shifted(rows: DataFrame, sizes: DataFrame | None = None) -> DataFrame:
    """`sizes` has each file and block with its first `_row` and its count."""
    if sizes is None:
        sizes = rows.groupBy(FILE, BLOCK).agg(F.min(ROW), F.count("*"))
    shifts, before = [], 0
    for file, block, first, count in sorted(sizes.collect()):
        shifts.append((file, block, before - first))
        before += count
    table = rows.sparkSession.createDataFrame(shifts, f"{FILE} string, {BLOCK} long, _shift long")
    shifted = rows.join(F.broadcast(table), [FILE, BLOCK]).withColumn(ROW, F.col(ROW) + F.col("_shift"))
    return shifted.drop(FILE, BLOCK, "_shift")
