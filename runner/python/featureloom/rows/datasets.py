"""Reads the project's datasets."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql.types import StringType, StructField, StructType

from featureloom.backend import backend_of
from featureloom.clicks.labels import write_labels
from featureloom.columns import ROW, match
from featureloom.contract import ClicksSpec, DatasetSource, Scope, SeenColumn, Snapshot
from featureloom.errors import FeatureloomError, suggest
from featureloom.files.filesystem import is_remote
from featureloom.lake.table import Table
from featureloom.missing import finding_null, without_nan
from featureloom.project_file import blame, mistake
from featureloom.rows.chance import is_random, settled
from featureloom.rows.numbering import number_parquet
from featureloom.rows.sources import Source, is_text, source_for
from featureloom.rows.tables import COPY, copy_name, early_condition
from featureloom.store.cache import Cache
from featureloom.store.entry import Draft, Entry

# Each typed dataset's schema, with the state of the files that it is from. Finding it takes a Spark job.
_SCHEMAS: dict[str, tuple[str, StructType]] = {}


class Datasets:
    def __init__(self, spark: SparkSession, scope: Scope, cache: Cache) -> None:
        self._spark, self._scope, self._cache = spark, scope, cache
        self._scans: dict[str, DataFrame] = {}
        self._filtering: list[str] = []
        self._input: Table | None = None

    def source(self, name: str) -> DatasetSource:
        sources = self._scope["datasets"]
        if name not in sources:
            raise FeatureloomError(
                "unknown-dataset", f'There is no dataset "{name}". {suggest(name, sources)}'
            )
        return sources[name]

    def read(
        self, name: str, *, numbered: bool = False, others: Callable[[str], DataFrame] | None = None
    ) -> DataFrame:
        """The rows that `where` keeps. `others` gives the datasets that it names."""
        if clicks := self.source(name)["clicks"]:
            return self._labelled(name, clicks, numbered=numbered)
        return self._stored(name, numbered=numbered, others=others or self.read)

    def read_if_newer(self, name: str, stored: Entry) -> DataFrame | None:
        """The numbered rows, unless they have gone or are those that the entry was made from."""
        source, origin = self.source(name), self.source(name)["origin"]
        if source["table"]:
            is_there = bool(self._cache.fingerprints.of("snapshot", name))
        else:
            is_there = (
                backend_of(self._spark).data_files().matches(origin) if is_remote(origin) else bool(origin)
            )
        is_newer = is_there and self._cache.is_outdated(stored, dataset=name)
        return self.read(name, numbered=True) if is_newer else None

    def unfiltered(self, name: str, *, numbered: bool = False) -> DataFrame:
        """It may lack rows that `where` would leave out."""
        self._cache.record("setting", f"dataset:{name}")
        source = source_for(self.source(name), self._cache, name)
        with self._blamed(name):
            state = source.watch()
            if name not in self._scans:
                self._scans[name] = self._scan(name, source, state)
        scanned = self._scans[name]
        if not numbered:
            return without_nan(scanned.drop(ROW))
        return without_nan(source.numbered(self._spark, scanned, self._among(name, scanned)))

    def read_input(self, source: DatasetSource, *, numbered: bool = True) -> DataFrame:
        """A request's own rows. They have a `where` if a dataset was named for them."""
        place = source_for(source, self._cache)
        self._input = Table.of(source) if source["table"] else None
        rows = place.scan(self._spark)
        if numbered:
            rows = place.numbered(
                self._spark, rows, early_condition(source, rows) if source["table"] else None
            )
        if source["where"] is None:
            return rows
        tables = {name: self.read(name) for name in source["reads"]}
        kept = backend_of(self._spark).filtered(without_nan(rows), finding_null(source["where"]), tables)
        return settled(kept, self._cache.scratch)

    def snapshots(self) -> list[Snapshot]:
        """Of the tables that the run has read, itself or through the cache."""
        lineage, found = self._cache.lineage(), self._cache.fingerprints.snapshots
        inputs = [*self._cache.inputs, *(it for entry in lineage.values() for it in entry.manifest["inputs"])]
        read = {it["name"] for it in inputs if it["kind"] == "snapshot"}
        shown: list[Snapshot] = []
        for name, source in self._scope["datasets"].items():
            if name not in read or not source["table"] or not (seen := found.if_seen(Table.of(source))):
                continue
            if seen.places:
                shown.append({"dataset": name, "version": seen.version, "copied": None})
            elif copy := lineage.get(f"{COPY}/{copy_name(source)}"):
                shown.append({"dataset": name, "version": None, "copied": f"{copy.built:%Y-%m-%dT%H:%M:%SZ}"})
        if self._input and (seen := found.of(self._input)).places:
            shown.append({"dataset": "input", "version": seen.version, "copied": None})
        return shown

    def columns_seen(self) -> dict[str, list[SeenColumn]]:
        """Of the datasets that the runner cannot open itself."""
        sources = ((name, self.source(name), rows) for name, rows in self._scans.items())
        return {
            name: seen_columns(rows)
            for name, it, rows in sources
            if is_remote(it["origin"]) or it["format"] != "parquet"
        }

    def _among(self, name: str, scanned: DataFrame) -> Column | None:
        source = self.source(name)
        # Parquet and text are numbered whole, so that a split by `_row` is that of earlier releases.
        if source["hasTwin"] or source["format"] == "parquet" or is_text(source):
            return None
        with blame(self._scope, f"datasets.{name}.where"):
            return early_condition(source, scanned)

    @contextmanager
    def _blamed(self, name: str) -> Iterator[None]:
        try:
            yield
        except FeatureloomError as error:
            if error.file or not self.source(name)["table"]:
                raise
            raise mistake(self._scope, f"datasets.{name}.path", error.message, error.code) from error

    def _labelled(self, name: str, clicks: ClicksSpec, *, numbered: bool) -> DataFrame:
        def build(draft: Draft) -> None:
            log = self._stored(name, numbered=False, others=self.read)
            with blame(self._scope, f"datasets.{name}.clicks"):
                write_labels(draft, log, clicks)

        entry = self._cache.obtain("clicks", name, build)
        rows = entry.read_table(self._spark, entry.manifest["tables"][0])
        return number_parquet(rows) if numbered else rows

    def _stored(self, name: str, *, numbered: bool, others: Callable[[str], DataFrame]) -> DataFrame:
        source, kept = self.source(name), self._kept(name, numbered=numbered, others=others)
        # What a `where` sees of other datasets depends on who asks, so its rows cannot be shared.
        if source["where"] is None or source["reads"] or not is_random(kept):
            return kept

        def draw(draft: Draft) -> None:
            draft.write_table(name, self._kept(name, numbered=True, others=others), [])

        entry = self._cache.obtain("drawn", name, draw)
        drawn = entry.read_table(self._spark, entry.manifest["tables"][0])
        return drawn if numbered else drawn.drop(ROW)

    def _kept(self, name: str, *, numbered: bool, others: Callable[[str], DataFrame]) -> DataFrame:
        return self._filter(name, self.unfiltered(name, numbered=numbered), others)

    def _scan(self, name: str, source: Source, state: str) -> DataFrame:
        if self.source(name)["table"]:
            return source.scan(self._spark)
        if is_text(self.source(name)):
            return self._scan_text(name, source)
        state = repr([self.source(name), self._cache.fingerprints.of("setting", f"dataset:{name}"), state])
        known_state, schema = _SCHEMAS.get(name, ("", None))
        scanned = source.scan(self._spark, schema if known_state == state else None)
        _SCHEMAS[name] = state, scanned.schema
        return scanned

    def _scan_text(self, name: str, source: Source) -> DataFrame:
        """Spark reads remote text itself. In a test set, its guess must not take training's "007" for 7."""
        guessed, spec = source.scan(self._spark), self._scope["rows"]
        if name != spec["split"]["dataset"] or name == spec["dataset"] or self.source(name)["columns"]:
            return guessed
        texts = [it.name for it in self.read(spec["dataset"]).schema if isinstance(it.dataType, StringType)]
        fields = [
            StructField(it.name, StringType()) if match(it.name, texts) else it for it in guessed.schema
        ]
        return source.scan(self._spark, StructType(fields))

    def _filter(self, name: str, frame: DataFrame, others: Callable[[str], DataFrame]) -> DataFrame:
        source, key = self.source(name), f"datasets.{name}.where"
        if source["where"] is None:
            return frame
        if name in self._filtering:
            chain = " → ".join([*self._filtering, name])
            raise mistake(self._scope, key, f"These datasets filter by each other: {chain}. Break the cycle.")
        self._filtering.append(name)
        try:
            views = {other: frame if other == name else others(other) for other in source["reads"]}
        finally:
            self._filtering.pop()
        with blame(self._scope, key):
            return backend_of(self._spark).filtered(frame, finding_null(source["where"]), views)


def seen_columns(rows: DataFrame) -> list[SeenColumn]:
    return [{"name": name, "type": type_} for name, type_ in rows.dtypes]
