"""An experiment's stored rows and features, as tables for models and judging."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property

from pyspark.sql import DataFrame

from featureloom.backend import backend_of
from featureloom.columns import ROW_TIME, WEIGHT, require
from featureloom.contract import Formula, Learning, ModelClass, Selection
from featureloom.engine.features import Engine
from featureloom.engine.inference import Inference
from featureloom.engine.selection import Feature, compute_features, select_features
from featureloom.errors import Mistake, suggest
from featureloom.experiments.budget import excess
from featureloom.experiments.inputs import inputs_of, key_of, kind_of
from featureloom.experiments.learners import learner_for
from featureloom.experiments.model_class import running
from featureloom.experiments.shown import ranking_columns, slice_source
from featureloom.experiments.subjects import subjects_of
from featureloom.files.filesystem import read_url
from featureloom.models.inputs import ModelInput
from featureloom.models.recipe import PER, Recipe
from featureloom.project_file import blame, mistake
from featureloom.spark_models.workers import check_workers
from featureloom.store.scratch import Scratch
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.spark_table import SparkTable
from featureloom.tables.stored import Source, join_in_spark, load_in_driver, read_rows
from featureloom.tables.table import Table

# The label as it is stored, where its own column holds the number of its class.
TRUE_CLASS = "_class"
_MOST_CELLS = 20_000_000


class StoredExamples:
    """Serves several selections of features at once, so that they share one reading and lie in one place."""

    def __init__(
        self,
        engine: Engine,
        scratch: Scratch,
        learning: Learning,
        selections: list[Selection],
        copies: int = 1,
    ) -> None:
        # Before any feature is computed, which may take hours.
        if isinstance(workers := learning["model"].get("workers"), int):
            check_workers(engine.spark, workers)
        self.engine, self.scratch, self.learning, self.selections = engine, scratch, learning, selections
        self.rows, self.reporter, self._copies = engine.rows, engine.reporter, copies
        self.spec, self.learner = self.rows.spec, learner_for(learning["model"], self, scratch)
        # Every extractor runs before any model, so that a mistake in one shows at once.
        compute_features(engine, [name for selection in selections for name in selection["features"]])
        chosen = [select_features(engine, selection["features"]) for selection in selections]
        self._inputs = [
            inputs_of(it, s["without"], learning["zeroed"]) for it, s in zip(chosen, selections, strict=True)
        ]
        self._features = {
            key_of(it, name): Source(it, name) for each in chosen for it in each for name in it.columns
        }
        self._tables: dict[str, Table] = {}
        self._judged: dict[str, Table] = {}

    @cached_property
    def in_spark(self) -> bool:
        inputs = {it.key: it for inputs in self._inputs for it in inputs}
        model, count = self.learning["model"], self._copies * (self.count("train") + self.count("test"))
        too_many = excess(self.engine.spark, model, list(inputs.values()), count, self.rows)
        folds = f"in {self._copies} folds, " if self._copies > 1 else ""
        if too_many and model["type"] == "xgboost" and backend_of(self.engine.spark).is_server():
            message = (
                f"Over Spark Connect, XGBoost trains on this machine, and the rows do not fit: {folds}{too_many}. "
                "Raise the model's `memory_budget`, or use --sample."
            )
            raise Mistake("model", message, code="too-large")
        if too_many and self.learner.place == "driver":
            message = (
                f"A {model['type']} model trains in the driver's memory, and the rows do not fit: {folds}{too_many}. "
                "Raise the model's `memory_budget`, use --sample, or choose `type: xgboost`, which can train in Spark."
            )
            raise Mistake("model", message, code="too-large")
        return too_many is not None or (model["workers"] or 1) > 1

    def recipe(self, selection: Selection | None = None) -> Recipe:
        spec, model = self.spec, self.learning["model"]
        inputs = [] if selection is None else self._inputs[self.selections.index(selection)]
        if model["formula"] and selection:
            model = {**model, "formula": self._completed(model["formula"])}
        query = list(self.keyed("query", spec["query"]))
        return Recipe(
            spec["task"],
            self.learning["metric"],
            model,
            spec["seed"],
            spec["labels"],
            query,
            inputs,
            self.rows.classes,
        )

    @cached_property
    def outcome_keys(self) -> dict[str, Source]:
        """What fitting and measuring need beside features and scores."""
        spec, per = self.spec, self.learning["per"]
        keys = {
            it["column"]: replace(self._own(it["column"]), classes=self.rows.classes) for it in spec["labels"]
        }
        if spec["weight"] is not None:
            keys[WEIGHT] = self._own(WEIGHT)
        keys |= self.keyed("query", spec["query"])
        return keys if per is None else {**keys, PER: self._per(per)}

    @property
    def time_key(self) -> dict[str, Source]:
        return {ROW_TIME: self._own(ROW_TIME)} if self.rows.source["time"] else {}

    @cached_property
    def ids(self) -> dict[str, Source]:
        return self.keyed("id", self.rows.source["id"])

    @cached_property
    def groups(self) -> dict[str, Source]:
        return self.keyed("group", self.spec["group"])

    @property
    def id_columns(self) -> dict[str, str]:
        return {key: source.column for key, source in self.ids.items()}

    def running(self, source: ModelClass) -> AbstractContextManager[type]:
        return running(self.engine, source)

    def count(self, split: str) -> int:
        return self.rows.count(split)

    @cached_property
    def model_columns(self) -> dict[str, Source]:
        """What a model may read of a row."""
        ids = self.ids if self.learner.place == "spark" else {}
        labels = {it["column"]: self.outcome_keys[it["column"]] for it in self.spec["labels"]}
        narrowed = {
            key: replace(it, may_narrow=self.learner.is_self_contained)
            for key, it in (labels | self._features).items()
        }
        return {**self.outcome_keys, **ids, **narrowed}

    def keyed(self, key: str, columns: list[str]) -> dict[str, Source]:
        """The dataset's columns that a key of the project file lists, as `_key0`, `_key1` and so on."""
        with blame(self.engine.scope, key):
            return {
                f"_{key}{n}": self._own(require(it, self.rows.columns, "The dataset"))
                for n, it in enumerate(columns)
            }

    def table(self, split: str) -> Table:
        if split not in self._tables:
            in_spark = self.in_spark or self.learner.place == "spark"
            # Early stopping holds out training rows by their groups and times.
            columns = self.model_columns | (self.groups | self.time_key if split == "train" else {})
            self._tables[split] = self.load(split, columns, in_spark=in_spark).settled()
        return self._tables[split]

    def judged(self, split: str) -> Table:
        if split in self._judged:
            return self._judged[split]
        sources = self.outcome_keys | self.time_key | self.ids | self.groups
        if split == "test":
            sources |= self.keyed("subject", subjects_of(self.engine, self.own_columns))
            if self.rows.classes:
                sources[TRUE_CLASS] = self._own(self.spec["labels"][0]["column"])
            for number, spec in enumerate(self.learning["slices"]):
                sources[f"_slice{number}"] = slice_source(self.engine, spec)
            if self.spec["query"]:
                for key, columns in ranking_columns(self.rows, self.learning).items():
                    sources |= self.keyed(key, columns)
        return self._judged.setdefault(split, self.load(split, sources))

    def load(self, split: str, sources: dict[str, Source], *, in_spark: bool | None = None) -> Table:
        engine, in_spark = self.engine, self.in_spark if in_spark is None else in_spark
        is_stored = split != "holdout" or not any(it.feature.extractor for it in sources.values())
        if is_stored and not in_spark:
            return load_in_driver(engine.cache.files, split, sources)

        def read(feature: Feature) -> DataFrame:
            return feature.entry.read_split(engine.spark, split) if is_stored else self._holdout.read(feature)

        table = SparkTable(join_in_spark(split, sources, read), self.scratch, self.rows.count(split))
        return table if in_spark else self.placed(table)

    def own_columns(self, names: list[str], split: str = "test") -> Table:
        """Stored columns of the rows under their own names, wherever there is room for them."""
        in_spark = self.count(split) * len(names) > _MOST_CELLS
        return self.load(split, {name: self._own(name) for name in names}, in_spark=in_spark)

    def read(self, location: str) -> Table:
        """Scores that were written earlier."""
        if self.in_spark:
            return SparkTable(
                self.engine.spark.read.parquet(read_url(location)), self.scratch, self.rows.count("test")
            )
        return DriverTable(read_rows(self.engine.cache.files, location))

    def placed(self, table: Table) -> Table:
        if self.in_spark or not table.is_distributed:
            return table
        place = self.scratch.place()
        table.write(self.scratch.files, place)
        return self.read(place)

    @cached_property
    def _holdout(self) -> Inference:
        return Inference(
            self.engine, "holdout", self.rows.read("holdout"), self.engine.rows_so_far(None, None)
        )

    def _own(self, column: str) -> Source:
        return Source(Feature(column, self.rows.entry, [column]), column)

    def _per(self, name: str) -> Source:
        [source] = self.keyed("per", [name]).values()
        field = self.rows.entry.schema[source.column]
        is_whole = field.dataType.simpleString() in (
            "boolean",
            "date",
            "tinyint",
            "smallint",
            "int",
            "bigint",
        )
        if source.column in self.rows.masked or not (is_whole or kind_of(field) == "text"):
            message = (
                f"`per` needs text, whole numbers or dates that are known beforehand. {name} is not that."
            )
            raise mistake(self.engine.scope, "per", message)
        return replace(source, as_text=True)

    def _completed(self, formula: Formula) -> Formula:
        """A feature under trial that the formula does not name would change nothing, so it is added as a term."""
        known = [it for inputs in self._inputs for it in inputs]
        names = {name for term in [*formula["terms"], *formula["removed"]] for name in term}
        for name in names - {"."}:
            if not any(it.goes_by(name) for it in known):
                hint = suggest(name, [it.name for it in known])
                raise mistake(
                    self.engine.scope, "model", f'The formula names "{name}", which is no feature. {hint}'
                )
        in_baseline = {it.key for it in self._inputs[0]}

        def is_new(input_: ModelInput) -> bool:
            return input_.key not in in_baseline and not any(map(input_.goes_by, names))

        return {**formula, "terms": [*formula["terms"], *([it.name] for it in known if is_new(it))]}
