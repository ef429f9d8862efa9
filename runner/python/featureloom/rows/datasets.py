"""Reads the project's datasets."""

from collections.abc import Callable

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StringType, StructField, StructType

from featureloom.backend import backend_of
from featureloom.clicks.labels import write_labels
from featureloom.columns import ROW, match
from featureloom.contract import ClicksSpec, DatasetSource, Scope
from featureloom.errors import FeatureloomError, suggest
from featureloom.files.filesystem import is_remote
from featureloom.missing import expression, without_nan
from featureloom.project_file import blame, mistake
from featureloom.rows.chance import is_random
from featureloom.rows.sources import Source, number_by_position, source_for
from featureloom.store.cache import Cache
from featureloom.store.entry import Draft, Entry

# Each Parquet dataset's schema, with the state of the files that it is from. Finding it takes a Spark job.
_SCHEMAS: dict[str, tuple[str, StructType]] = {}


class Datasets:
    def __init__(self, spark: SparkSession, scope: Scope, cache: Cache) -> None:
        self._spark, self._scope, self._cache = spark, scope, cache
        self._scans: dict[str, DataFrame] = {}
        self._filtering: list[str] = []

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
        origin = self.source(name)["origin"]
        is_there = backend_of(self._spark).files().matches(origin) if is_remote(origin) else bool(origin)
        is_newer = is_there and self._cache.is_outdated(stored, dataset=name)
        return self.read(name, numbered=True) if is_newer else None

    def unfiltered(self, name: str, *, numbered: bool = False) -> DataFrame:
        self._cache.record("setting", f"dataset:{name}")
        source = source_for(name, self.source(name))
        state = source.watch(self._cache)
        if name not in self._scans:
            self._scans[name] = self._scan(name, source, state)
        return without_nan(source.numbered(self._scans[name]) if numbered else self._scans[name].drop(ROW))

    def _labelled(self, name: str, clicks: ClicksSpec, *, numbered: bool) -> DataFrame:
        def build(draft: Draft) -> None:
            log = self._stored(name, numbered=False, others=self.read)
            with blame(self._scope, f"datasets.{name}.clicks"):
                write_labels(draft, log, clicks)

        entry = self._cache.obtain("clicks", name, build)
        rows = entry.read_table(self._spark, entry.manifest["tables"][0])
        return number_by_position(rows, is_parquet=True) if numbered else rows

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
        if self.source(name)["format"] != "parquet":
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
            views = {f"`{other}`": frame if other == name else others(other) for other in source["reads"]}
        finally:
            self._filtering.pop()
        for view, rows in views.items():
            rows.createOrReplaceTempView(view)
        try:
            with blame(self._scope, key):
                return frame.where(expression(source["where"]))
        finally:
            for view in views:
                self._spark.sql(f"DROP VIEW IF EXISTS {view}")
