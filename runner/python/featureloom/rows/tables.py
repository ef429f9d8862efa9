"""Reads a table at one snapshot. One that has no versions is copied, so that every job sees the same rows."""

from functools import cached_property

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import AtomicType, StructType

from featureloom.backend import backend_of
from featureloom.columns import ROW, hashable, match, named
from featureloom.contract import DatasetSource
from featureloom.lake.faults import explaining
from featureloom.lake.table import Snapshot, Table
from featureloom.missing import expression, without_nan
from featureloom.project_file import blame
from featureloom.rows.numbering import BLOCK, FILE, number_among, number_parquet, placed
from featureloom.store.cache import Cache
from featureloom.store.entry import Draft, Entry
from featureloom.store.fingerprints import digest

COPY = "copy"


class TableSource:
    """Without a `name` it is one request's input, which is read afresh."""

    def __init__(self, source: DatasetSource, cache: Cache, name: str | None) -> None:
        self._source, self._cache, self._name, self._table = source, cache, name, Table.of(source)

    def watch(self) -> str:
        assert self._name is not None
        state = self._snapshot.state
        self._cache.record("snapshot", self._name)
        if self._snapshot.places is None:
            self._copy()
        return state

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame:
        return self._table.chosen(self._whole(spark))

    def numbered(self, spark: SparkSession, scanned: DataFrame, among: Column | None) -> DataFrame:
        # Not from `scanned`, since to choose columns hides the metadata.
        whole, places = self._whole(spark), self._snapshot.places
        if places is None:
            return self._table.chosen(number_parquet(whole), ROW)
        rows = self._table.chosen(placed(whole, places), FILE, BLOCK)
        return number_among(rows, among)

    @property
    def _snapshot(self) -> Snapshot:
        return self._cache.fingerprints.snapshots.of(self._table)

    def _whole(self, spark: SparkSession) -> DataFrame:
        if self._snapshot.places:
            with explaining(self._table):
                return self._snapshot.read()
        if self._name is None:
            return self._for_one_run
        entry = self._copy()
        return entry.read_table(spark, entry.manifest["tables"][0])

    @cached_property
    def _for_one_run(self) -> DataFrame:
        return self._cache.scratch.keep(self._fetched())

    def _copy(self) -> Entry:
        """Its note is the refresh that it answers. Others who share the store then get it too."""
        asked = self._table.spec["refreshed"]

        def build(draft: Draft) -> None:
            self._cache.reporter.progress(f"Copying {self._name}")
            draft.write_table(COPY, self._fetched(), [])
            draft.notes.append(asked)

        return self._cache.obtain(
            COPY, copy_name(self._source), build, suffices=lambda it: it.manifest["notes"][0] >= asked
        )

    def _fetched(self) -> DataFrame:
        """In an order that goes by their values alone, so that the same rows get the same `_row` in every copy."""
        with explaining(self._table):
            rows = self._snapshot.read()
        if not self._source["hasTwin"]:
            rows = self._table.chosen(rows)
            with blame(self._cache.scope, f"datasets.{self._name}.where"):
                if (among := early_condition(self._source, rows)) is not None:
                    rows = without_nan(rows).where(among)
        with explaining(self._table):
            # A sort reads its rows twice.
            rows = self._cache.scratch.keep(rows)
        keys = [] if self._source["hasTwin"] else [match(it, rows.columns) for it in self._source["id"]]
        return rows.orderBy(*(_sortable(rows, it) for it in [*filter(None, keys), *rows.columns]))


def copy_name(source: DatasetSource) -> str:
    """Datasets of one table share a copy of all of it, in which a row has one `_row` for all of them."""
    own = [] if source["hasTwin"] else [source["where"], source["columns"], source["id"]]
    return digest(repr([Table.of(source).identity, own]))


def early_condition(source: DatasetSource, rows: DataFrame) -> Column | None:
    """The dataset's `where`, if rows may be chosen by it before they are numbered."""
    if source["where"] is None or source["reads"]:
        return None
    condition = expression(source["where"])
    return None if backend_of(rows.sparkSession).is_random(rows.where(condition)) else condition


def _sortable(rows: DataFrame, name: str) -> Column:
    type_ = rows.schema[name].dataType
    is_plain = isinstance(type_, AtomicType) and type_.simpleString() != "variant"
    return named(name) if is_plain else F.xxhash64(hashable(rows, name))
