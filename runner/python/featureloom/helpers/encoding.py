"""Target encoding in which no row sees its own outcome."""

import re

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.classes import class_columns
from featureloom.columns import ROW, named
from featureloom.engine.passes import Pass
from featureloom.errors import FeatureloomError
from featureloom.helpers import keys as K
from featureloom.helpers.own_rows import IS_CURRENT, IS_TRAINING, OwnRows, default_name

# Rows that are not training rows are in no fold, so every fold serves them.
_NO_FOLD = -1


def target_encode(
    rows: DataFrame,
    by: K.Values,
    *,
    of: K.Value | None = None,
    smoothing: float = 20,
    folds: int = 5,
    name: str | None = None,
) -> DataFrame:
    """Adds the label's mean among the training rows with the same `by`, drawn towards its overall mean.

    That is `(sum + smoothing * overall) / (count + smoothing)`. For a training row, all three come from the
    other folds; folds keep the experiment's groups whole. Null is a category, and a new one gets `overall`.
    `by` holds dataset columns or expressions over them. `of` is a target, a column or an expression; by
    default every target is encoded, and several are named `<name>_<target>`. A multiclass label gives
    the share of each class, as `<name>_<class>`.
    """
    own = OwnRows.with_training("target_encode", rows)
    if folds < 2 or not smoothing >= 0 or not K.listed(by):
        message = "target_encode needs a column in `by`, `folds` of 2 or more, and `smoothing` of 0 or more."
        raise FeatureloomError("bad-argument", message)
    # A struct compares equal even where its fields are null.
    category = F.struct(*K.as_keys(own.known_beforehand("by", by))).alias("_category")
    name = name or f"{default_name('target_encode', *K.listed(by))}_encoded"
    targets = (_is_each_class(own) or own.targets) if of is None else {"": of}
    words = (re.sub(r"\W+", "_", target) for target in targets)
    features = [name] if len(targets) == 1 else class_columns(name, words)
    K.require_new(rows, features, "Give another `name=`.")

    values = {
        f"_value{number}": K.number(own.frame, own.column(target))
        for number, target in enumerate(targets.values())
    }
    training_fold = F.lit(0) if own.pass_.is_inference else fold_of(own.pass_, folds)
    fold = F.when(F.col(IS_TRAINING), training_fold).otherwise(_NO_FOLD).alias("_fold")
    cells = own.frame.where(IS_TRAINING).groupBy(category, fold)
    totals = cells.agg(
        *(F.sum(value).alias(f"{key}_sum") for key, value in values.items()),
        *(F.count(value).alias(f"{key}_count") for key, value in values.items()),
    )
    served = [_NO_FOLD] if own.pass_.is_inference else range(folds)
    others = totals.withColumn("_served", F.explode(F.array(*map(F.lit, served)))).where("_served != _fold")
    within = others.groupBy("_category", F.col("_served").alias("_fold")).agg(
        *(F.sum(f"{key}_{part}").alias(f"{key}_{part}") for key in values for part in ("sum", "count"))
    )
    overall = others.groupBy(F.col("_served").alias("_fold")).agg(
        *(F.try_divide(F.sum(f"{key}_sum"), F.sum(f"{key}_count")).alias(f"{key}_overall") for key in values)
    )

    asked = own.frame.where(IS_CURRENT).select(ROW, category, fold)
    known = asked.join(within, ["_category", "_fold"], "left").join(F.broadcast(overall), "_fold", "left")
    encoded = (
        _smoothed(key, smoothing).alias(feature) for key, feature in zip(values, features, strict=True)
    )
    return rows.join(known.select(ROW, *encoded), ROW, "left")


def _is_each_class(own: OwnRows) -> dict[str, Column]:
    return {
        str(it): (label.cast("string") if isinstance(it, str) else label) == it
        for label in own.targets.values()
        for it in own.pass_.rows.classes
    }


def fold_of(pass_: Pass, folds: int) -> Column:
    unit = pass_.group() or pass_.id_columns or [ROW]
    # Salted, or a random split by the same hash would decide the folds too.
    return F.pmod(F.xxhash64(F.lit("fold"), F.lit(pass_.rows.spec["seed"]), *map(named, unit)), F.lit(folds))


def _smoothed(key: str, smoothing: float) -> Column:
    overall = F.col(f"{key}_overall")
    mean = F.try_divide(F.col(f"{key}_sum") + smoothing * overall, F.col(f"{key}_count") + smoothing)
    return F.coalesce(mean, overall)
