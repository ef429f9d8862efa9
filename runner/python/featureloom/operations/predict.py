"""Scores new rows with a saved model. They stay in Spark throughout, so their size does not matter."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import NumericType, StructField

from featureloom.columns import ROW, match, named
from featureloom.contract import DatasetSource, Prediction, PredictRequest
from featureloom.engine.datasets import number_rows, scan
from featureloom.engine.features import Engine
from featureloom.engine.inference import Inference
from featureloom.errors import FeatureloomError
from featureloom.models import saved, training
from featureloom.models.examples import Examples
from featureloom.models.recipe import PER, score_column
from featureloom.operations.prediction_output import require_free, write_scores
from featureloom.store.scratch import Scratch
from featureloom.tables.spark_table import SparkTable
from featureloom.tables.stored import join_in_spark


def predict(engine: Engine, scratch: Scratch, request: PredictRequest) -> Prediction:
    require_free(engine.spark, request)
    model = saved.load(engine, scratch, request["model"])
    examples, labels = model.examples, model.examples.rows.spec["labels"]
    ids = examples.keyed("id", examples.rows.source["id"])
    read = {
        key: it
        for key, it in examples.model_columns.items()
        if key == PER or key not in examples.outcome_keys
    }
    sources = read | ids or examples.keyed("id", examples.rows.columns[:1])
    needed = [it.column for it in sources.values() if it.feature.extractor is None]
    inference = Inference(engine, "new", _read_input(examples, request["input"], needed), scratch)
    if not inference.count:
        raise FeatureloomError("no-data", f"{request['input']['origin']} holds no rows. Check --input.")

    table = SparkTable(join_in_spark("new", sources, inference.read), scratch, inference.count)
    engine.reporter.progress(f"Scoring {inference.count:,} rows")
    scores = _scores(model, table, list(ids))
    is_plain = labels[0]["column"] == "_label"
    columns = {source.column: key for key, source in ids.items()} or {ROW: ROW}
    columns |= {"score" if is_plain else label["name"]: score_column(label) for label in labels}
    engine.reporter.progress("Writing the scores")
    write_scores(
        scratch,
        scores.orderBy(ROW).select(*(F.col(key).alias(name) for name, key in columns.items())),
        request,
    )
    return {"out": request["out"], "rows": inference.count, "columns": list(columns)}


def _scores(model: saved.Saved, table: SparkTable, keep: list[str]) -> DataFrame:
    """A row whose value of `per` has no model keeps its place, without a score."""
    if None in model.models:
        scored = model.models[None].score(table, keep).settled()
        assert isinstance(scored, SparkTable)
        return scored.frame
    table = table.settled()
    scored = training.score(model.models, table).settled()
    assert isinstance(scored, SparkTable)
    if unscored := table.size - scored.frame.count():
        per = model.examples.learning["per"]
        message = f"{unscored:,} rows have no score, because no model was trained for their {per}."
        model.examples.engine.reporter.warn("no-model", message)
    return table.frame.select(ROW, *keep).join(scored.frame, ROW, "left")


def _read_input(examples: Examples, source: DatasetSource, needed: list[str]) -> DataFrame:
    """With the columns and types of the training rows."""
    rows, given = examples.rows, number_rows(scan(examples.engine.spark, "input", source), source)
    if missing := [name for name in needed if not match(name, given.columns) and name not in rows.masked]:
        found = ", ".join(name for name in given.columns if name != ROW)
        raise FeatureloomError(
            "unknown-column", f"The input lacks {', '.join(missing)}, which the model needs. It has {found}."
        )
    fields = (rows.entry.schema[name] for name in rows.columns)
    return given.select(
        ROW, *(_like(it, given, it.name in rows.masked).alias(it.name, metadata=it.metadata) for it in fields)
    )


def _like(trained: StructField, given: DataFrame, is_masked: bool) -> Column:
    name, type_ = match(trained.name, given.columns), trained.dataType
    if name is None:
        # Whether an extractor reads the column shows only when Spark comes to compute it.
        return (
            F.lit(None)
            if is_masked
            else F.raise_error(f"The input lacks {trained.name}, which an extractor reads.")
        ).cast(type_)
    found, column = given.schema[name].dataType, named(name)
    if found.simpleString() == type_.simpleString() or (
        isinstance(found, NumericType) and isinstance(type_, NumericType)
    ):
        return column
    converted = F.expr(f"try_cast(`{name.replace('`', '``')}` AS {type_.simpleString()})")
    misfit = F.concat(
        F.lit(f"In training {name} was of type {type_.simpleString()}, but the input has: "),
        column.cast("string"),
    )
    return F.when(column.isNotNull(), F.coalesce(converted, F.raise_error(misfit).cast(type_)))
