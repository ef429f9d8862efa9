"""Delta tables, by path or in a catalog."""

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from featureloom.columns import quoted
from featureloom.errors import FeatureloomError
from featureloom.lake.table import Snapshot, Table

# Only a table with deletion vectors has `row_index`.
_PLACES = ("_metadata.file_path", "_metadata.file_block_start")


def delta_snapshot(spark: SparkSession, table: Table) -> Snapshot:
    known = table.spec["known"]
    version, state = (known["version"], known["state"]) if known else _commit(spark, table)

    def read() -> DataFrame:
        reader = table.reader(spark).option("versionAsOf", version)
        return (
            reader.table(table.name) if table.format == "catalog" else reader.format("delta").load(table.url)
        )

    return Snapshot(read, state, version, _PLACES)


def _commit(spark: SparkSession, table: Table) -> tuple[str, str]:
    """Its time tells it from the same version of a table that was made anew."""
    name = table.name if table.format == "catalog" else f"delta.{quoted(table.url)}"
    if (asked := table.spec["version"]) is None:
        history = spark.sql(f"DESCRIBE HISTORY {name} LIMIT 1")
    else:
        history = spark.sql(f"DESCRIBE HISTORY {name}").where(F.col("version").cast("string") == asked)
    for version, time in history.select("version", F.unix_micros("timestamp")).collect():
        return str(version), f"{version} {time}"
    raise FeatureloomError("no-version", table.lacks_version())
