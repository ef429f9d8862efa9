"""Each fold is an experiment of its own, so that its features know no more of its held-out rows than of test rows."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, named
from featureloom.engine.features import Engine
from featureloom.experiments.resplit import Resplit
from featureloom.rows.splits import count_divided_groups, is_in_order_of_time
from featureloom.store.entry import SPLIT

_BLOCK = "_fold_block"


class FoldEngine(Resplit):
    """With `time`, fold k of n trains on the first k of n + 1 periods and holds out the next.

    Groups stay whole, unless the experiment itself tests them later than it learns from them.
    """

    def __init__(self, whole: Engine, fold: int, folds: int) -> None:
        too_few = f"The training rows hold too few rows, groups or times for {folds} folds. Lower `folds`."
        super().__init__(whole, f"Fold {fold + 1} of {folds}", "tune", too_few)
        self._fold, self._folds = fold, folds

    def divided(self) -> DataFrame:
        rows = self.whole.rows
        training, group = rows.read("train"), [named(name) for name in rows.spec["group"]]
        if ROW_TIME in training.columns:
            return self._by_time(training, [] if group and self._groups_recur() else group)
        unit = group or [named(name) for name in rows.source["id"]] or [F.col(ROW)]
        # Salted, or the hash that made the split or a target encoding's folds would decide these too.
        block = F.pmod(F.xxhash64(F.lit("tuning"), F.lit(rows.spec["seed"]), *unit), F.lit(self._folds))
        return training.withColumn(SPLIT, F.when(block == self._fold, "test").otherwise("train"))

    def _groups_recur(self) -> bool:
        rows = self.whole.rows
        train, test = (rows.read(it).withColumn(SPLIT, F.lit(it)) for it in ("train", "test"))
        both = train.unionByName(test)
        return (
            not rows.spec["query"]
            and is_in_order_of_time(both)
            and count_divided_groups(both, rows.spec["group"]) > 0
        )

    def _by_time(self, training: DataFrame, group: list[Column]) -> DataFrame:
        started = F.min(ROW_TIME).over(Window.partitionBy(*group)) if group else F.col(ROW_TIME)
        timed = training.withColumn(_BLOCK, F.unix_seconds(started))
        # Exact, so that the folds do not depend on how the rows are partitioned.
        shares = [(self._fold + later) / (self._folds + 1) for later in (1, 2)]
        start, end = timed.agg(F.percentile(_BLOCK, shares)).collect()[0][0] or (0, 0)
        side = F.when(F.col(_BLOCK) > end, "holdout").when(F.col(_BLOCK) > start, "test").otherwise("train")
        return timed.withColumn(SPLIT, side).drop(_BLOCK)
