"""Fits `top` and `index`. The driver sees a histogram of the values' counts, and then only the values it keeps."""

import math
from collections import defaultdict
from functools import reduce

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.contract import MatrixSource
from featureloom.matrices.expressions import problem, refuse
from featureloom.matrices.keeping import DECIMALS, Categories, Kept, Tier
from featureloom.matrices.tables import FEATURE, VALUE, cell_of, literal_table, stacked
from featureloom.matrices.types import is_number

MOST_VALUES = 200_000


def fit_categories(rows: DataFrame, features: list[Categories], matrix: MatrixSource) -> None:
    """Fills in each feature's `tiers` and `kept`, in one pass; or two, if only some have `by`."""
    groups = [[it for it in features if (it.rule["by"] is None) == plain] for plain in (True, False)]
    counts = reduce(DataFrame.unionByName, (_count(rows, group) for group in groups if group)).persist()
    try:
        by_column = {it.extract.column: it for it in features}
        quantity = F.col("quantity")
        tiers = counts.groupBy(FEATURE, cell_of(quantity)).agg(
            F.max(quantity), F.min(quantity), F.count("*"), F.sum(quantity), F.sum("rows")
        )
        for column, _, *tier in sorted(tiers.collect(), key=lambda row: -row[1]):
            by_column[column].tiers.append(Tier(*tier))
        for feature in features:
            _require_keepable(feature, matrix)
        for column, candidates in _candidates(counts, features).items():
            by_column[column].keep(candidates)
    finally:
        counts.unpersist()


def _count(rows: DataFrame, features: list[Categories]) -> DataFrame:
    values = {it.extract.column: F.col(it.extract.column).cast("string") for it in features}
    quantities: list[Column] = [
        F.when(F.col(FEATURE) == it.extract.column, F.round(F.expr(by).cast("double"), DECIMALS))
        for it in features
        if (by := it.rule["by"])
    ]
    # `by` may read any column. Spark drops those that it does not.
    read = [name for name in rows.columns if name not in values] if quantities else []
    quantity = F.coalesce(*quantities, F.lit(0.0)) if quantities else F.count("*").cast("double")
    return (
        stacked(rows, values, read)
        .groupBy(FEATURE, VALUE)
        .agg(quantity.alias("quantity"), F.count("*").alias("rows"))
    )


def _require_keepable(feature: Categories, matrix: MatrixSource) -> None:
    name, rule = feature.extract.name, feature.rule
    if not all(tier.lowest >= 0 and math.isfinite(tier.quantity) for tier in feature.tiers):
        message = f"`{rule['by']}` is negative or not finite for some values. Count something that is not."
        raise refuse(problem(matrix, name, message, key="by"))
    if (values := feature.candidates()[1]) > MOST_VALUES:
        remedy = "Lower `cover`" if rule["transform"] == "top" else "Raise `support`"
        message = (
            f"It would keep about {values:,} values, and the limit is {MOST_VALUES:,}. "
            f"{remedy}, or extract something coarser, such as `pmod(hash(…), 10000)`."
        )
        raise refuse(problem(matrix, name, message, code="too-wide"))


def _candidates(counts: DataFrame, features: list[Categories]) -> dict[str, list[Kept]]:
    """By falling quantity. Ties go by value: numbers by size, and text by code point."""
    limits = [
        {FEATURE: it.extract.column, "least": least, "most": most, "numeric": is_number(it.extract.type)}
        for it in features
        for least, most in [it.candidates()]
        if most
    ]
    fields = f"{FEATURE}: string, least: double, most: long, numeric: boolean"
    as_number = F.when(F.col("numeric"), F.expr(f"try_cast({VALUE} as double)"))
    order = Window.partitionBy(FEATURE).orderBy(F.desc("quantity"), as_number, VALUE)
    ranked = (
        counts.join(literal_table(counts.sparkSession, limits, fields), FEATURE)
        .where("quantity >= least")
        .withColumn("rank", F.row_number().over(order))
        .where("rank <= most")
    )
    candidates = defaultdict(list)
    for column, _, *kept in sorted(ranked.select(FEATURE, "rank", VALUE, "quantity", "rows").collect()):
        candidates[column].append(Kept(*kept))
    return candidates
