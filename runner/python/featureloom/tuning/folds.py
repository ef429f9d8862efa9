"""Each fold is an experiment of its own, so that its features know no more of its held-out rows than of test rows."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, named
from featureloom.engine.features import Engine
from featureloom.experiments.resplit import Resplit
from featureloom.rows.rows import Rows
from featureloom.rows.splits import count_divided_groups, is_in_order_of_time
from featureloom.store.entry import SPLIT

BLOCK = "_fold_block"


class FoldEngine(Resplit):
    """With `time`, fold k of n trains on the first k of n + 1 periods and holds out the next."""

    def __init__(self, whole: Engine, fold: int, folds: int, blamed: str = "tune") -> None:
        remedy = "Lower `folds`." if blamed == "tune" else "Change `split` so that they hold more."
        too_few = f"The training rows hold too few rows, groups or times for {folds} folds. {remedy}"
        super().__init__(whole, f"Fold {fold + 1} of {folds}", blamed, too_few)
        self._fold, self._folds = fold, folds

    def divided(self) -> DataFrame:
        rows, block = in_blocks(self.whole.rows, self._folds), F.col(BLOCK)
        side = F.when(block == self._fold, "test")
        if ROW_TIME in rows.columns:
            side = side.when(block > self._fold, "holdout")
        return rows.withColumn(SPLIT, side.otherwise("train")).drop(BLOCK)


def in_blocks(rows: Rows, folds: int) -> DataFrame:
    """The training rows, each with the fold that holds it out. With `time`, the earliest have -1.

    Groups stay whole, unless the experiment itself tests them later than it learns from them.
    """
    training, group = rows.read("train"), [named(name) for name in rows.spec["group"]]
    if ROW_TIME in training.columns:
        return _by_time(training, [] if group and _groups_recur(rows) else group, folds)
    unit = group or [named(name) for name in rows.source["id"]] or [F.col(ROW)]
    # Salted, or the hash that made the split or a target encoding's folds would decide these too.
    drawn = F.xxhash64(F.lit("tuning"), F.lit(rows.spec["seed"]), *unit)
    return training.withColumn(BLOCK, F.pmod(drawn, F.lit(folds)))


def _groups_recur(rows: Rows) -> bool:
    train, test = (rows.read(it).withColumn(SPLIT, F.lit(it)) for it in ("train", "test"))
    both = train.unionByName(test)
    return (
        not rows.spec["query"]
        and is_in_order_of_time(both)
        and count_divided_groups(both, rows.spec["group"]) > 0
    )


def _by_time(training: DataFrame, group: list[Column], folds: int) -> DataFrame:
    started = F.min(ROW_TIME).over(Window.partitionBy(*group)) if group else F.col(ROW_TIME)
    timed = training.withColumn(BLOCK, F.unix_seconds(started))
    # Exact, so that the folds do not depend on how the rows are partitioned.
    shares = [(fold + 1) / (folds + 1) for fold in range(folds)]
    starts = timed.agg(F.percentile(BLOCK, shares)).collect()[0][0] or []
    passed = (F.when(F.col(BLOCK) > start, 1).otherwise(0) for start in starts)
    return timed.withColumn(BLOCK, sum(passed, F.lit(-1)))
