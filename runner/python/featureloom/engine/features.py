"""Computes extractors through the cache, and resolves the names that they and experiments use."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pyspark.sql import DataFrame, SparkSession

from featureloom.backend import backend_of
from featureloom.columns import ROW, match, named
from featureloom.contract import ExtractorSource, Scope
from featureloom.engine.auxiliaries import Auxiliaries
from featureloom.engine.brief import spare_preparations
from featureloom.engine.calls import (
    LazyMapping,
    UnknownName,
    attributed_to,
    call_with_what_it_takes,
    calling,
    may_be_told_the_side,
    require_one_definition,
)
from featureloom.engine.feature_writing import Extracted, PlannedFeature
from featureloom.engine.outputs import OutputReader, expressions_in
from featureloom.engine.parallel_writing import store_features
from featureloom.engine.passes import Pass
from featureloom.engine.reach import note_reach
from featureloom.errors import suggest
from featureloom.isolation import is_changed, isolated
from featureloom.loading.code import ProjectCode
from featureloom.reporting import Reporter
from featureloom.rows.building import RowBuilder
from featureloom.rows.datasets import Datasets
from featureloom.rows.new_rows import NewRows
from featureloom.rows.rows import Rows
from featureloom.rows.so_far import RowsSoFar
from featureloom.store.cache import Cache
from featureloom.store.entry import Draft, Entry


@dataclass(frozen=True)
class Output:
    """Some or all of an extractor's columns."""

    extractor: str
    entry: Entry
    columns: list[str]


class Engine:
    """Lives for one run of one experiment."""

    # Whether there must be test rows.
    is_tested = True

    def __init__(self, spark: SparkSession, scope: Scope, reporter: Reporter) -> None:
        self.spark, self.scope, self.reporter = spark, scope, reporter
        self.cache, self.datasets, self.code = self._parts()
        self.extractors = {
            source["name"]: source for source in scope["extractors"] if source["kind"] == "feature"
        }
        # Every extractor that this run has read, directly or through another.
        self.outputs: dict[str, Output] = {}
        self._planned: dict[str, PlannedFeature] = {}

    @property
    def rows(self) -> Rows:
        spec = self.scope["rows"]
        entry = self.cache.obtain("rows", spec["dataset"], self._build_rows)
        return Rows(self.spark, entry, spec, self.datasets.source(spec["dataset"]))

    def pass_over(
        self, split: str, labelled: DataFrame | None = None, so_far: RowsSoFar | None = None
    ) -> Pass:
        """A pass over a stored split, or over the given rows as at inference."""
        rows = self.rows
        if labelled is not None:
            return Pass(self.scope, self.cache, self.datasets, rows, split, labelled, so_far)
        labelled, raw_data = rows.shared_frames(split)
        pass_ = Pass(self.scope, self.cache, self.datasets, rows, split, labelled)
        pass_.raw_data = raw_data
        return pass_

    def rows_so_far(self, new: NewRows | None, end: int | None) -> RowsSoFar:
        return RowsSoFar(self.rows, self.datasets, self.cache.scratch, self.reporter.warn, new, end)

    def auxiliaries(self, pass_: Pass) -> Auxiliaries:
        return Auxiliaries(pass_, self.code, self.reporter, lambda: self.pass_over("train"))

    def compute(self, names: list[str]) -> None:
        """Stores those of these extractors that are not cached, in as few Spark jobs as possible."""
        for name in names:
            require_one_definition(self.scope, name)
            if name not in self._planned and not self.cache.has("feature", name):
                self._planned[name] = self._plan(self.extractors[name])
        if any(name in self._planned for name in names):
            self._store_planned()

    def extract(self, name: str) -> Output:
        self.compute([name])
        entry = self.cache.read("feature", name)
        self.outputs[name] = Output(name, entry, [column for column in entry.schema.names if column != ROW])
        return self.outputs[name]

    def call(
        self,
        extractor: ExtractorSource,
        pass_: Pass,
        values_of: Callable[[Output], DataFrame],
        auxiliaries: Auxiliaries | None = None,
    ) -> Extracted:
        """One extractor's output on one pass. `values_of` gives another extractor's output on the same rows."""
        name, borrowed = extractor["name"], []
        with calling(self.code, extractor, pass_) as (function, style):

            def feature(wanted: str) -> object:
                output = self._feature_for(name, wanted)
                borrowed.append(values_of(output).select(ROW, *map(named, output.columns)))
                return style.feature(borrowed[-1], output.columns, pass_.raw_data)

            features = LazyMapping(
                feature, lambda: [c for o in self._earlier_outputs(name) for c in o.columns]
            )
            tables = (auxiliaries or self.auxiliaries(pass_)).mapping(style)
            arguments = style.rows(pass_.raw_data), features, tables, pass_.is_inference
            result = call_with_what_it_takes(function, *arguments)
            frame = OutputReader(name, pass_.raw_data, pass_.id_columns, borrowed).read(result)
            # Expressions are resolved again, after the call, when they share a `select`.
            expressions = {} if borrowed else expressions_in(name, result)
            if expressions and is_changed(self.spark):
                expressions = {}
            return Extracted(pass_, pass_.settled(frame), expressions, may_be_told_the_side(function))

    def output_named(self, name: str) -> Output | None:
        """An extractor by its name, or one of its columns as `extractor.column`."""
        extractor, dot, column = name.partition(".")
        self.cache.record("setting", f"extractor:{extractor}")
        if extractor not in self.extractors:
            return None
        output = self.extract(extractor)
        if not dot:
            return output
        if found := match(column, output.columns):
            return Output(extractor, output.entry, [found])
        raise UnknownName(
            "unknown-feature", f'{extractor} gives no "{column}". {suggest(column, output.columns)}'
        )

    def _parts(self) -> tuple[Cache, Datasets, ProjectCode]:
        spark, scope = self.spark, self.scope
        cache = Cache(spark, scope, self.reporter)
        return cache, Datasets(spark, scope, cache), ProjectCode(spark, scope, cache)

    def _feature_for(self, reader: str, name: str) -> Output:
        if output := self.output_named(name):
            own = match(name, output.columns)
            return Output(output.extractor, output.entry, [own]) if own else output
        known = [extractor for extractor in self.extractors if extractor != reader]
        for output in self._earlier_outputs(reader):
            if found := match(name, output.columns):
                return Output(output.extractor, output.entry, [found])
            known += output.columns
        hint = suggest(name, known)
        if match(name, self.rows.columns):
            hint = f'It is a column of the dataset: read it as raw_data["{name}"].'
        where = "among the extractors, or the columns of those listed earlier in the experiment"
        raise UnknownName("unknown-feature", f'There is no feature "{name}" {where}. {hint}')

    def _earlier_outputs(self, reader: str) -> Iterator[Output]:
        self.cache.record("setting", f"before:{reader}")
        listed = [name.partition(".")[0] for name in self.scope["features"]]
        earlier = listed[: listed.index(reader)] if reader in listed else listed
        return (self.extract(name) for name in dict.fromkeys(earlier) if name in self.extractors)

    def _build_rows(self, draft: Draft) -> None:
        self.reporter.progress(f"Reading {self.scope['rows']['dataset']}")
        self.cache.record("setting", "rows")
        RowBuilder(self.scope, self.datasets, is_tested=self.is_tested).build(draft)

    def _plan(self, extractor: ExtractorSource) -> PlannedFeature:
        def output_on(split: str) -> Extracted:
            pass_ = self.pass_over(split)
            self.reporter.progress(f"Extracting {extractor['name']}")
            return self.call(extractor, pass_, lambda other: other.entry.read_split(self.spark, split))

        draft = self.cache.begin("feature", extractor["name"])
        backend = backend_of(self.spark)
        with isolated(self.spark), self.cache.building(draft):
            splits, jobs = self.rows.splits, backend.jobs_started()
            outputs: dict[str, Extracted] = {
                split: output_on(split) for split in ("train", "test") if split in splits
            }
            with attributed_to(extractor):
                note_reach(draft, outputs, backend.jobs_started() - jobs)
                return PlannedFeature(draft, extractor, outputs)

    def _store_planned(self) -> None:
        planned, self._planned = list(self._planned.values()), {}
        self.reporter.progress(f"Extracting {', '.join(it.extractor['name'] for it in planned)}")
        with isolated(self.spark):
            if all(it.draft.stands_alone for it in planned):
                spare_preparations(self.spark, (it.outputs["train"].frame for it in planned))
            store_features(self.cache, planned)
