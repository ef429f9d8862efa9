"""The datasets that a bundle reads: those that its caller gives, and the others where training had them."""

import json
import os
import re
import secrets
from collections.abc import Callable, Mapping
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import NullType, StringType, StructField, StructType

from featureloom.backend import backend_of
from featureloom.bundles.format import BundledDataset
from featureloom.columns import ROW, match, named
from featureloom.contract import Scope, TableSpec, Whereabouts
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import FileInfo, is_remote, read_url, write_url
from featureloom.lake.faults import explaining
from featureloom.lake.snapshots import snapshot_of
from featureloom.lake.table import Table
from featureloom.missing import without_nan
from featureloom.reporting import Warn
from featureloom.rows.datasets import Datasets
from featureloom.rows.new_rows import NewRows
from featureloom.rows.sources import reader_for
from featureloom.rows.table_formats import refuse_logged_table, table_format
from featureloom.rows.tables import early_condition
from featureloom.store.cache import Cache
from featureloom.store.entry import Entry
from featureloom.store.fingerprints import digest

Given = DataFrame | str | os.PathLike[str]

_CSV = {"header": "true", "escape": '"', "mode": "FAILFAST"}
_FORMATS = {"csv": "csv", "tsv": "csv", "txt": "csv", "json": "json", "jsonl": "json", "ndjson": "json"}


class GivenDatasets(Datasets):
    def __init__(
        self,
        spark: SparkSession,
        scope: Scope,
        cache: Cache,
        described: dict[str, BundledDataset],
        given: Mapping[str, Given],
        warn: Warn,
    ) -> None:
        super().__init__(spark, scope, cache)
        self._described, self._given, self._warn = described, given, warn

    def read_if_newer(self, name: str, stored: Entry) -> DataFrame | None:
        if name not in self._given and not self._has_moved_on(self._described[name]):
            return None
        # Only what the bundle holds of the stored rows is looked back on.
        newer = in_shape(name, self._as_given(name), _fields(self._described[name]), self._warn)
        held = [it for it in newer.frame.columns if it not in (*newer.lacking, *stored.left_out)]
        rows = self._filter(name, newer.frame, self.read).select(*map(named, held))
        return self._cache.scratch.keep(rows.withColumn(ROW, F.monotonically_increasing_id()))

    def unfiltered(self, name: str, *, numbered: bool = False) -> DataFrame:
        if name not in self._scans:
            rows, fields = self._as_given(name), _fields(self._described[name])
            self._scans[name] = in_shape(name, rows, fields, self._warn).frame
        return self._scans[name]

    def _stored(self, name: str, *, numbered: bool, others: Callable[[str], DataFrame]) -> DataFrame:
        return self._kept(name, numbered=numbered, others=others)

    def _has_moved_on(self, dataset: BundledDataset) -> bool:
        location = dataset["whereabouts"]["location"]
        if location is None or not (is_remote(location) or backend_of(self._spark).is_local()):
            return False
        return state_of(self._spark, location, dataset["whereabouts"]) not in (None, dataset["listing"])

    def _as_given(self, name: str) -> DataFrame:
        described = self._described[name]
        whereabouts, given = described["whereabouts"], self._given.get(name)
        if isinstance(given, DataFrame):
            return backend_of(self._spark).adopted(given)
        location = whereabouts["location"] if given is None else resolved(given)
        remedy = f'Give it as a frame or a path, as in `datasets={{"{name}": frame}}`.'
        if location is None:
            raise FeatureloomError("no-data", f'The bundle cannot read "{name}" where training did. {remedy}')
        if table := self._table_at(location, whereabouts if given is None else None):
            return self._read_table(name, table)
        if not (files := _files_at(self._spark, location)):
            raise FeatureloomError("no-data", f'The dataset "{name}" is not at {location}. {remedy}')
        reading = whereabouts if given is None else _reading_of(files[0].path, whereabouts)
        return read_at(self._spark, location, reading, _fields(described))

    def _table_at(self, location: str, trained: Whereabouts | None) -> Table | None:
        """`trained` is None for a place that the caller has given. A bundle of the first release has no `table`."""
        if trained:
            return Table.at(location, trained) if trained.get("table") else None
        format_ = (
            "catalog" if location.startswith("table://") else table_format(self._spark, _url_of(location))
        )
        spec: TableSpec = {"version": None, "known": None, "secrets": {}, "connection": "", "refreshed": ""}
        return (
            Table(format_, location, {}, None, spec) if format_ in ("catalog", "delta", "iceberg") else None
        )

    def _read_table(self, name: str, table: Table) -> DataFrame:
        snapshot = self._cache.fingerprints.snapshots.of(table)
        with explaining(table):
            rows = table.chosen(snapshot.read())
            if snapshot.places:
                return rows
            among = early_condition(self.source(name), rows)
            return self._cache.scratch.keep(rows if among is None else without_nan(rows).where(among))


def resolved(location: str | os.PathLike[str]) -> str:
    text = os.fspath(location)
    return text.rstrip("/") if is_remote(text) else str(Path(text).expanduser().absolute())


def in_shape(name: str, rows: DataFrame, fields: list[StructField], warn: Warn) -> NewRows:
    title = f'The dataset "{name}"'
    misfits = not_text(rows, fields, title)
    return NewRows.of(
        rows.drop(ROW), fields, origin=title, outcomes=[], misfits=misfits, warn=warn, title=title
    )


def not_text(rows: DataFrame, trained: list[StructField], title: str) -> dict[str, str]:
    """Where a reader has guessed a type, the spelling is gone: 7 may have been "007", a category of its own."""
    given = rows.schema
    texts = (match(it.name, given.names) for it in trained if isinstance(it.dataType, StringType))
    return {
        name: f'{title}, column "{name}": it is of type {given[name].dataType.simpleString()}, but was text in '
        "training. Read it as text, or cast it if no spelling has been lost."
        for name in texts
        if name and not isinstance(given[name].dataType, StringType | NullType)
    }


def read_at(
    spark: SparkSession, location: str, reading: Whereabouts, trained: list[StructField]
) -> DataFrame:
    """Delimited text stays text, so that training's types apply and not a guess."""
    url, format_ = _url_of(location), reading["format"]
    if format_ == "parquet":
        refuse_logged_table(spark, url)
    if format_ != "csv":
        return reader_for(spark, format_, reading["options"], None).load(url)
    is_headless = reading["options"].get("header") != "true"
    names = (
        dict.fromkeys(reading["columns"] or (it.name for it in trained), "string") if is_headless else None
    )
    rows = reader_for(spark, "csv", {**reading["options"], "inferSchema": "false"}, names).load(url)
    # Spellings that the project file lists hold for text too.
    are_listed = bool(reading["options"].get("nullValue"))
    typed = (
        match(it.name, rows.columns)
        for it in trained
        if are_listed or not isinstance(it.dataType, StringType)
    )
    nulls = reading["nulls"]
    return rows.withColumns({it: F.when(~F.trim(named(it)).isin(nulls), named(it)) for it in typed if it})


def _fields(described: BundledDataset) -> list[StructField]:
    return StructType.fromJson(json.loads(described["schema"])).fields


def _url_of(location: str) -> str:
    """A path that names no file is a glob."""
    return read_url(location) if not is_remote(location) and Path(location).exists() else write_url(location)


def state_of(spark: SparkSession, location: str, reading: Whereabouts) -> str | None:
    """Changes whenever the rows there may have. None if there are none."""
    if reading.get("table"):
        try:
            snapshot = snapshot_of(spark, Table.at(location, reading))
        except FeatureloomError as error:
            if error.code == "no-data":
                return None
            raise
        return snapshot.state or secrets.token_hex()
    files = _files_at(spark, location)
    return digest(repr(files)) if files else None


def _files_at(spark: SparkSession, location: str) -> list[FileInfo]:
    files = backend_of(spark).data_files().walk(_url_of(location))
    return [it for it in files if not it.path.rpartition("/")[2].startswith(("_", "."))]


def _reading_of(file: str, trained: Whereabouts) -> Whereabouts:
    """As in training, unless a file's name says that it is of another format."""
    extension = found[1].lower() if (found := re.search(r"\.(\w+?)(\.gz)?$", file)) else ""
    format_ = (
        extension if extension in ("parquet", "orc", "avro") else _FORMATS.get(extension, trained["format"])
    )
    if format_ == trained["format"] and not trained.get("table"):
        return trained
    if format_ == "csv":
        return {**trained, "format": "csv", "options": {**_CSV, "sep": "\t" if extension == "tsv" else ","}}
    if format_ == "json":
        return {**trained, "format": "json", "options": {"mode": "FAILFAST"}}
    if format_ in ("orc", "avro"):
        return {**trained, "format": "orc" if format_ == "orc" else "avro", "options": {}}
    return {**trained, "format": "parquet", "options": {"mergeSchema": "true"}}
