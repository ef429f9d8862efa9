"""The features and scores of one set of new rows. They stay in Spark throughout, so their size does not matter."""

from collections.abc import Mapping
from functools import cached_property

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.classes import class_at, class_columns, place_in
from featureloom.columns import ROW, match, named
from featureloom.engine.inference import Inference
from featureloom.errors import FeatureloomError
from featureloom.experiments.saved import Saved
from featureloom.models import training
from featureloom.models.recipe import PER, Recipe, score_column
from featureloom.rows.new_rows import NewRows
from featureloom.tables.spark_table import SparkTable
from featureloom.tables.stored import Source, join_in_spark


class Batch:
    def __init__(self, model: Saved, given: DataFrame, origin: str, misfits: Mapping[str, str]) -> None:
        """`given` has `_row`. `misfits` says why some of its columns cannot be read as training's."""
        self._model, self._examples = model, model.examples
        engine, description = model.examples.engine, model.description
        self.rows = self._checked(given, origin, misfits)
        so_far = engine.rows_so_far(self.rows, description["end"]) if "end" in description else None
        self._inference = Inference(
            engine, "new", self.rows.frame, so_far, description.get("needingCompany", [])
        )

    @property
    def count(self) -> int:
        return self._inference.count

    @cached_property
    def table(self) -> SparkTable:
        """What the model reads."""
        frame = join_in_spark("new", self._sources, self._inference.read)
        return SparkTable(frame, self._examples.scratch, self.count)

    def features(self) -> DataFrame:
        """`_row`, and under their own names the columns that extractors and matrices give the model."""
        names = {it.key: it.name for it in self._recipe.inputs if self._sources[it.key].feature.extractor}
        return self.table.select({name: key for key, name in names.items()}).frame

    def scores(self, *, with_ids: bool = False) -> DataFrame:
        """`_row`, the `id` columns by their keys, and those of `outputs`."""
        ids = list(self._examples.ids) if with_ids else []
        scored = (it.alias(name) for name, it in outputs(self._recipe).items())
        return self._scored(ids).select(ROW, *map(named, ids), *scored)

    @property
    def _recipe(self) -> Recipe:
        return self._examples.recipe(self._model.description["selection"])

    @cached_property
    def _sources(self) -> dict[str, Source]:
        examples = self._examples
        columns = examples.model_columns.items()
        read = {key: it for key, it in columns if key == PER or key not in examples.outcome_keys}
        return read | examples.ids or examples.keyed("id", examples.rows.columns[:1])

    def _checked(self, given: DataFrame, origin: str, misfits: Mapping[str, str]) -> NewRows:
        trained, warn = self._examples.rows, self._examples.reporter.warn
        own = (it.column for it in self._sources.values() if it.feature.extractor is None)
        needed = [name for name in dict.fromkeys(own) if name not in trained.masked]
        if missing := [name for name in needed if not match(name, given.columns)]:
            found = ", ".join(name for name in given.columns if name != ROW)
            message = f"The input lacks {', '.join(missing)}, which the model needs. It has {found}."
            raise FeatureloomError("unknown-column", message)
        rows = NewRows.of(
            given, trained.fields, origin=origin, outcomes=trained.masked, misfits=misfits, warn=warn
        )
        if misfit := next((rows.misfits[name] for name in needed if name in rows.misfits), None):
            raise FeatureloomError("column-type", misfit)
        return rows

    def _scored(self, keep: list[str]) -> DataFrame:
        """A row whose value of `per` has no model keeps its place, without a score."""
        models, table = self._model.models, self.table
        self._examples.reporter.progress(f"Scoring {self.count:,} rows")
        if not self.count:
            return table.frame.withColumns(
                {it: F.lit(None).cast("double") for it in self._recipe.score_columns}
            )
        if None in models:
            scored = models[None].score(table, keep).settled()
            assert isinstance(scored, SparkTable)
            return scored.frame
        table = table.settled()
        scored = training.score(models, table).settled()
        assert isinstance(scored, SparkTable)
        if unscored := table.size - scored.frame.count():
            per = self._examples.learning["per"]
            message = f"{unscored:,} rows have no score, because no model was trained for their {per}."
            self._examples.reporter.warn("no-model", message)
        return table.frame.select(ROW, *keep).join(scored.frame, ROW, "left")


def outputs(recipe: Recipe) -> dict[str, Column]:
    """What a row is given, from the recipe's score columns."""
    if not recipe.classes:
        return {
            "score" if it["column"] == "_label" else it["name"]: F.col(score_column(it))
            for it in recipe.labels
        }
    scores = [F.col(name) for name in recipe.score_columns]
    likeliest = place_in(F.array(*scores), F.greatest(*scores))
    return {
        "class": class_at(recipe.classes, likeliest),
        **dict(zip(class_columns("probability", recipe.classes), scores, strict=True)),
    }
