"""How many edges reach or leave a row's node."""

from typing import Literal

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import match
from featureloom.helpers import keys as K
from featureloom.helpers.own_rows import time_column
from featureloom.helpers.sweep import START, TIME, VALUE, Span, sweep
from featureloom.helpers.times import micros_of


def in_degree(
    rows: DataFrame,
    edges: DataFrame,
    of: str,
    *,
    distinct: bool = False,
    time: str | None = None,
    name: str | None = None,
) -> DataFrame:
    """Adds the number of `edges` whose `dst` is the row's `of`, or of `distinct` neighbours there.

    `edges` has the columns `src` and `dst`. If it also has `time`, only edges from strictly before the row's
    time count, so that a row sees neither its own edge nor the future. An unknown node has degree 0.
    """
    K.require_spark("in_degree", rows, edges)
    return _degree(rows, edges, of, "dst", distinct, time, name or f"{of}_in_degree")


def out_degree(
    rows: DataFrame,
    edges: DataFrame,
    of: str,
    *,
    distinct: bool = False,
    time: str | None = None,
    name: str | None = None,
) -> DataFrame:
    """As `in_degree`, for the edges whose `src` is the row's `of`."""
    K.require_spark("out_degree", rows, edges)
    return _degree(rows, edges, of, "src", distinct, time, name or f"{of}_out_degree")


def _degree(
    rows: DataFrame,
    edges: DataFrame,
    of: str,
    end: Literal["src", "dst"],
    distinct: bool,
    time: str | None,
    name: str,
) -> DataFrame:
    K.require_new(rows, [name], "Give another `name=`.")
    node = K.column_of(rows, of, "The frame of rows")
    near, far = (
        K.column_of(edges, side, "The edge list") for side in (end, "src" if end == "dst" else "dst")
    )
    K.require_comparable(of, K.type_of(rows, node), K.type_of(edges, near))
    key, moment = K.key_names(2)

    if time is None and not match("time", edges.columns):
        links = edges.select(near.alias(key), far.alias("_far")).where(K.all_present([key, "_far"]))
        degrees = (links.distinct() if distinct else links).groupBy(key).agg(F.count("*").alias("_degree"))
        degree = F.when(node.isNotNull(), F.coalesce("_degree", F.lit(0)))
        return K.attach(rows, [node], degrees).withColumn(name, degree).drop("_degree")

    formed = micros_of(edges, K.column_of(edges, "time", "The edge list"))
    links = edges.select(near.alias(key), far.alias("_far"), formed.alias(TIME))
    links = links.where(K.all_present(links.columns))
    if distinct:
        links = links.groupBy(key, "_far").agg(F.min(TIME).alias(TIME))
    events = links.select(key, TIME, (F.col(TIME) + 1).alias(START), F.lit(1).alias(VALUE))
    happened = K.column_of(
        rows, time_column("in_degree" if end == "dst" else "out_degree", time), "The frame of rows"
    )
    asked = [node, micros_of(rows, happened)]
    questions = rows.select(*K.as_keys(asked)).toDF(key, TIME).where(K.all_present([key, TIME])).distinct()
    degrees = sweep(events, questions, [key], [Span(None)])
    return K.attach(rows, asked, degrees.select(key, F.col(TIME).alias(moment), F.col("count0").alias(name)))
