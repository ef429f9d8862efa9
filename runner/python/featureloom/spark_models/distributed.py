"""Trains one XGBoost model on several Spark tasks."""

from dataclasses import replace
from functools import partial

import numpy as np
import xgboost
from pyspark.sql import Window
from pyspark.sql import functions as F

from featureloom.backend import backend_of
from featureloom.columns import ROW, ROW_TIME, WEIGHT, named
from featureloom.contract import Label
from featureloom.measures.outcomes import Values
from featureloom.models.boosting import XGBoost
from featureloom.models.boosting_params import best_rounds, booster_params, is_basic
from featureloom.models.encoding import Encoder, encode
from featureloom.models.model import BadModel
from featureloom.models.recipe import Recipe
from featureloom.models.stopping import (
    HELD,
    ONE_IN,
    PATIENCE,
    held_after,
    patience_of,
    require_both,
    units_of,
)
from featureloom.spark_models.spark_rows import learner_frame
from featureloom.spark_models.workers import workers_for
from featureloom.tables.spark_table import SparkTable
from featureloom.tables.table import Table


class XGBoostAnywhere(XGBoost):
    def boost(
        self,
        recipe: Recipe,
        encoders: list[Encoder],
        kinds: list[str],
        table: Table,
        label: Label,
        origin: float,
    ) -> tuple[xgboost.Booster, Values | None]:
        if not isinstance(table, SparkTable):
            return super().boost(recipe, encoders, kinds, table, label, origin)
        shifted = table.frame.withColumn(label["column"], named(label["column"]) - origin)
        return _train(recipe, encoders, kinds, replace(table, frame=shifted), label), None


def _train(
    recipe: Recipe, encoders: list[Encoder], kinds: list[str], table: SparkTable, label: Label
) -> xgboost.Booster:
    from xgboost.spark import SparkXGBRanker, SparkXGBRegressor

    remedy = "or train in the driver: with no `workers`, and a larger `memory_budget`."
    if recipe.query and WEIGHT in table.columns:
        raise BadModel(f"XGBoost on Spark cannot weigh queries. Remove `weight`, {remedy}")
    (params, trees), patience = booster_params(recipe), patience_of(recipe.model["params"])
    if is_basic(params):
        raise BadModel(
            f"XGBoost on Spark has neither `tree_method: exact` nor `gblinear`. Choose another, {remedy}"
        )
    keep = recipe.query
    if patience:
        table, keep = held_in_spark(recipe, table), [*keep, HELD]
        params |= {PATIENCE: patience, "validation_indicator_col": HELD}
    # Spark gives each task its cores.
    params = {name: value for name, value in params.items() if name not in ("nthread", "n_jobs")}
    workers = workers_for(table.scratch.spark, recipe.model["workers"], table.size * min(len(kinds), 256))
    is_sparse = any(encoder.input.is_sparse for encoder in encoders)
    frame = learner_frame(
        table.scratch, table, partial(encode, encoders), label, is_sparse=is_sparse, keep=keep
    )
    columns = {"weight_col": "weight"} if WEIGHT in table.columns else {}
    if recipe.query:
        frame = frame.withColumn("qid", F.pmod(F.xxhash64(*recipe.query), F.lit(2**31 - 1)).cast("int"))
        columns["qid_col"] = "qid"
    # The regressor takes any objective, and unlike the classifier spends no job on counting classes.
    learner = (SparkXGBRanker if recipe.query else SparkXGBRegressor)(
        num_workers=workers, force_repartition=True
    )
    learner.setParams(
        n_estimators=trees,
        feature_types=kinds,
        enable_sparse_data_optim=is_sparse,
        missing=0.0 if is_sparse else np.nan,
        verbose=False,
        **columns,
        **params,
    )
    with backend_of(table.scratch.spark).holding_slots(workers):
        booster: xgboost.Booster = learner.fit(frame).get_booster()
    if patience:
        booster = booster[: best_rounds(booster)]
    booster.set_param("nthread", "0")
    return booster


def held_in_spark(recipe: Recipe, table: SparkTable) -> SparkTable:
    """With the column `HELD`, by the rule of models/stopping.py."""
    units = units_of(recipe, table)
    if ROW_TIME in table.columns:
        start = F.min(ROW_TIME).over(Window.partitionBy(*units)) if units else F.col(ROW_TIME)
        frame = table.frame.withColumn(HELD, start.cast("double"))
        if (after := held_after(replace(table, frame=frame))) is not None:
            return replace(table, frame=frame.withColumn(HELD, F.coalesce(F.col(HELD) > after, F.lit(False))))
    # Salted, or the hash that made the split would decide this too.
    drawn = F.xxhash64(F.lit("stopping"), F.lit(recipe.seed), *(units or [ROW]))
    frame = table.frame.withColumn(HELD, F.pmod(drawn, F.lit(ONE_IN)) == 0)
    require_both({side for (side,) in frame.select(HELD).distinct().collect()})
    return replace(table, frame=frame)
