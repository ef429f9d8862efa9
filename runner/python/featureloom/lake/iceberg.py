"""Iceberg tables, by path or in a catalog."""

import re

from pyspark.sql import DataFrame, SparkSession

from featureloom.backend import backend_of
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import is_remote, read_url
from featureloom.lake.table import Snapshot, Table

_PLACES = ("_file", "_pos")
_METADATA_FILE = re.compile(r"(?:^|/)v?(\d+)[^/]*\.metadata\.json(?:\.gz)?$")


def iceberg_snapshot(spark: SparkSession, table: Table) -> Snapshot:
    if table.format != "catalog":
        return _in_file(spark, table, _metadata_file(spark, table))
    # A catalog remembers a table for half a minute.
    spark.catalog.refreshTable(table.name)
    version = _version(spark.read.table(f"{table.name}.refs"), table)
    if version is not None:
        pinned = table.reader(spark).option("versionAsOf", version).table(table.name)
        # A snapshot has the columns of its own time, and to rename one makes no new snapshot.
        if table.spec["version"] or pinned.dtypes == spark.read.table(table.name).dtypes:
            return _snapshot(pinned, version)
    log = spark.read.table(f"{table.name}.metadata_log_entries").select("timestamp", "file").collect()
    return _in_file(spark, table, max(log)[1])


def _in_file(spark: SparkSession, table: Table, file: str) -> Snapshot:
    """A file of metadata never changes, so it holds one state of the table."""
    version = _version(table.reader(spark).format("iceberg").load(f"{file}#refs"), table)
    reader = table.reader(spark).format("iceberg")
    return _snapshot(
        (reader.option("versionAsOf", version) if table.spec["version"] else reader).load(file), version
    )


def _snapshot(rows: DataFrame, version: str | None) -> Snapshot:
    return Snapshot(lambda: rows, repr([version, rows.dtypes]), version, _PLACES)


def _version(refs: DataFrame, table: Table) -> str | None:
    """None for a table that has never had rows."""
    asked = table.spec["version"]
    if asked is not None and asked.isdigit():
        return asked
    ids = {name: str(id_) for name, id_ in refs.select("name", "snapshot_id").collect()}
    if asked is not None and asked not in ids:
        raise FeatureloomError("no-version", table.lacks_version())
    return ids.get(asked or "main")


def _metadata_file(spark: SparkSession, table: Table) -> str:
    """The one with the highest number. `version-hint.text` may lag behind, and most writers leave none."""
    if _METADATA_FILE.search(table.url):
        return table.url
    folder = f"{table.url}/metadata"
    glob = f"{table.url if is_remote(table.location) else read_url(table.location)}/metadata/*.metadata.json*"
    names = (it.path.rpartition("/")[2] for it in backend_of(spark).data_files().walk(glob))
    numbered = sorted((int(found[1]), name) for name in names if (found := _METADATA_FILE.search(name)))
    if not numbered:
        raise FeatureloomError("no-data", f"There is no Iceberg table at {table.name}. Check the path.")
    if len(numbered) > 1 and numbered[-2][0] == numbered[-1][0]:
        raise FeatureloomError(
            "table-format",
            f"Only its catalog knows whether {numbered[-2][1]} or {numbered[-1][1]} is the state of {table.name}. "
            "Name it as a `table`, or give that file as the `path`.",
        )
    return f"{folder}/{numbered[-1][1]}"
