"""The frames that a custom model is given, and how its scores are matched to rows again."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pyspark.sql import Column, DataFrame, Observation
from pyspark.sql import functions as F

from featureloom.classes import class_at, class_columns
from featureloom.columns import ROW, WEIGHT, match, named
from featureloom.engine.outputs import OutputReader
from featureloom.engine.styles import Style, annotation_names, style_of
from featureloom.errors import FeatureloomError
from featureloom.models.inputs import ModelInput
from featureloom.models.recipe import Recipe
from featureloom.tables.spark_table import SparkTable
from featureloom.tables.table import Table


@dataclass(frozen=True)
class CustomFrames:
    recipe: Recipe
    # The dataset's id columns, by their names in a table.
    ids: dict[str, str]
    # None for plain pandas.
    style: Style | None

    @classmethod
    def for_(cls, ids: dict[str, str], recipe: Recipe, fit: Callable[..., object]) -> "CustomFrames":
        """As for an extractor, the annotation of `fit`'s first parameter chooses the kind of frame."""
        annotation = next(iter(inspect.signature(fit).parameters.values())).annotation
        is_pandas = annotation_names(annotation, pd.DataFrame, fit)
        return cls(recipe, ids, None if is_pandas else style_of(fit, list(ids.values())))

    def labelled(self, table: Table) -> object:
        classes = self.recipe.classes
        labels = [
            (class_at(classes, F.col(it["column"])) if classes else F.col(it["column"])).alias(it["name"])
            for it in self.recipe.labels
        ]
        weight = [F.col(WEIGHT)] if WEIGHT in table.columns else []
        return self._shown(self._select(table, labels + weight))

    def scores(self, table: Table, keep: list[str], predict: Callable[[object], object]) -> Table:
        assert isinstance(table, SparkTable)
        # One frame for both, since a Column that `predict` gives belongs to the frame that it got.
        features, classes = self._select(table, []), self.recipe.classes
        result = predict(given := self._shown(features))
        names = class_columns("probability", classes) or [label["name"] for label in self.recipe.labels]
        remedy = f"Give a column of scores for each of {', '.join(names)}."
        if isinstance(result, np.ndarray) and isinstance(given, pd.DataFrame):
            result = result.reshape(len(result), -1)
            if (width := result.shape[1]) != len(names):
                raise FeatureloomError("bad-scores", f"`predict` gave an array of width {width}. {remedy}")
            result = pd.DataFrame(result, given.index, names)
        elif isinstance(result, pd.DataFrame):
            result = result.rename(columns=dict(zip(classes, names, strict=False)))
        frame = OutputReader("predict", features, list(self.ids.values()), []).read(result)
        new = [name for name in frame.columns if name != ROW]
        found = new if len(new) == len(names) == 1 else [match(name, new) or "" for name in names]
        if not all(found):
            raise FeatureloomError("bad-scores", f"`predict` gave {', '.join(new)}. {remedy}")
        columns = dict(zip(self.recipe.score_columns, found, strict=True))
        scores = frame.select(ROW, *(named(old).cast("double").alias(new) for new, old in columns.items()))
        joined, seen = table.frame.select(ROW, *keep).join(scores, ROW, "left"), Observation()
        unscored = F.count_if(F.greatest(F.lit(False), *map(F.isnull, columns))).alias("unscored")
        kept = table.scratch.keep(joined.observe(seen, F.count("*").alias("rows"), unscored))
        if (missing := seen.get["unscored"]) or seen.get["rows"] != table.frame.count():
            fault = f"no score for {missing:,} rows" if missing else "several scores for some rows"
            raise FeatureloomError("bad-scores", f"`predict` gave {fault}. Give one for each row.")
        return replace(table, frame=kept)

    def _select(self, table: Table, more: list[Column]) -> DataFrame:
        assert isinstance(table, SparkTable)
        # recsys-2021 lists the extractor of its targets among the features.
        taken = [*self.ids.values(), *(label["name"] for label in self.recipe.labels)]
        features = [_column(it) for it in self.recipe.inputs if not match(it.name, taken)]
        return table.frame.select(
            ROW, *(F.col(key).alias(name) for key, name in self.ids.items()), *features, *more
        )

    def _shown(self, frame: DataFrame) -> object:
        if self.style:
            return self.style.rows(frame)
        rows = frame.toPandas().sort_values(ROW)
        return rows.set_index(list(self.ids.values())).drop(columns=ROW) if self.ids else rows.set_index(ROW)


def _column(input_: ModelInput) -> Column:
    if input_.slots is not None or isinstance(input_.zeroed, list):
        raise FeatureloomError(
            "usage", f"A custom model reads all of {input_.name} or none, not single slots."
        )
    blank = F.lit(0.0) if input_.kind == "number" else F.when(F.lit(False), F.col(input_.key))
    return (blank if input_.zeroed else F.col(input_.key)).alias(input_.name)
