"""Finds the present state of a table, and holds a run to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import dropwhile
from urllib.parse import unquote

from pyspark.sql import DataFrame, SparkSession

from featureloom.errors import FeatureloomError
from featureloom.lake.delta import delta_snapshot
from featureloom.lake.faults import explaining, lost_file, vacuumed
from featureloom.lake.iceberg import iceberg_snapshot
from featureloom.lake.table import Snapshot, Table


class Snapshots:
    """One run's. Datasets that read one version of one table alike get the same snapshot."""

    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark
        self._found: dict[str, tuple[Table, Snapshot]] = {}

    def of(self, table: Table) -> Snapshot:
        if table.identity not in self._found:
            self._found[table.identity] = table, snapshot_of(self._spark, table)
        return self._found[table.identity][1]

    def if_seen(self, table: Table) -> Snapshot | None:
        return self.of(table) if table.identity in self._found else None

    @contextmanager
    def blamed_for_lost_files(self) -> Iterator[None]:
        """That a snapshot's files are gone shows only in whichever job reads them first."""
        try:
            yield
        except Exception as error:
            for table, snapshot in self._found.values() if (file := lost_file(error)) else ():
                if snapshot.places and _holds(table, file):
                    raise vacuumed(table, snapshot.version) from error
            raise


def snapshot_of(spark: SparkSession, table: Table) -> Snapshot:
    """A database is not asked anything yet."""
    if table.format == "jdbc":
        return Snapshot(lambda: table.reader(spark).format("jdbc").load())
    with explaining(table):
        format_ = _provider(spark, table.name) if table.format == "catalog" else table.format
        if format_ in ("delta", "iceberg"):
            return (delta_snapshot if format_ == "delta" else iceberg_snapshot)(spark, table)
    if table.spec["version"] is not None:
        raise FeatureloomError(
            "no-version", f"{table.name} is no Delta or Iceberg table. Remove its `version`."
        )

    def read() -> DataFrame:
        # Spark remembers which files a table had.
        spark.catalog.refreshTable(table.name)
        return table.reader(spark).table(table.name)

    return Snapshot(read)


def _provider(spark: SparkSession, name: str) -> str:
    # This refuses any text that is more than a name.
    spark.read.table(name)
    rows = (it[:2] for it in spark.sql(f"DESCRIBE TABLE EXTENDED {name}").collect())
    details = dict(dropwhile(lambda it: it[0] != "# Detailed Table Information", rows))
    return str(details.get("Provider", "")).lower()


def _holds(table: Table, file: str) -> bool:
    """Where a catalog keeps a table is not known here, but it is not in the store."""
    return (
        table.url.rpartition("/")[2] in unquote(file)
        if table.format != "catalog"
        else "/entries/" not in file
    )
