"""Judges on successive test periods. Each is an experiment of its own, which trains on all that precedes it."""

from functools import reduce

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW_TIME
from featureloom.contract import Learning, Period, Selection
from featureloom.engine.features import Engine
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.resplit import Resplit
from featureloom.experiments.scoring import cached_scores
from featureloom.judging.periods import period_report
from featureloom.models.training import Scored, learnable_segments
from featureloom.store.entry import SPLIT
from featureloom.store.fingerprints import digest


class Backtest:
    """Without `backtest`, the experiment is its own only period."""

    def __init__(self, whole: StoredExamples) -> None:
        self._whole, count = whole, whole.spec["split"]["backtest"] or 1
        self._periods: list[StoredExamples] = []
        if count > 1:
            # A later period must not score a value of `per` that the first has no model for.
            only = [it for it in learnable_segments(whole, whole.reporter.warn) if it is not None]
            learning: Learning = {**whole.learning, "only": only}
            engines = (_PeriodEngine(whole.engine, number, count) for number in range(count))
            self._periods = [
                StoredExamples(it, whole.scratch, learning, whole.selections, copies=count) for it in engines
            ]

    def scores(self, selection: Selection, title: str) -> Scored:
        """Of all test rows, each by the model of its period. What is said of training is the first period's."""
        if not self._periods:
            return cached_scores(self._whole, selection, title)
        each = [cached_scores(period, selection, title) for period in self._periods]
        tables = []
        for period, scored in zip(self._periods, each, strict=True):
            self._depend_on_code(period.engine)
            place = self._whole.scratch.place()
            # By way of a file, since one period may lie in Spark and another in the driver.
            scored.scores.write(self._whole.scratch.files, place)
            tables.append(self._whole.read(place))
        fingerprint = digest("".join(it.fingerprint for it in each))
        return Scored(selection, each[0].fits, reduce(lambda a, b: a.above(b), tables), fingerprint)

    def periods(self, selections: list[Selection]) -> list[Period]:
        return [
            period_report(period, [cached_scores(period, it, "") for it in selections])
            for period in self._periods
        ]

    def _depend_on_code(self, period: Engine) -> None:
        """Such as a custom model's, which only the periods have run."""
        for entry in period.cache.lineage().values():
            for read in entry.manifest["inputs"]:
                if read["kind"] in ("code", "file"):
                    self._whole.engine.cache.record(read["kind"], read["name"])


class _PeriodEngine(Resplit):
    def __init__(self, whole: Engine, number: int, count: int) -> None:
        too_few = f"The test rows have too few different times for {count} periods. Lower `backtest`, or test on more."
        super().__init__(whole, f"Period {number + 1} of {count}", "split", too_few)
        self._shares = [number / count, (number + 1) / count]

    def divided(self) -> DataFrame:
        """Each period gets as many different times as the next."""
        rows, time, side = self.whole.rows, F.unix_micros(ROW_TIME), F.col(SPLIT)
        times = rows.read("test").select(time.alias("time")).distinct()
        start, end = times.agg(F.percentile("time", self._shares)).collect()[0][0]
        is_past = time <= start if self._shares[0] else side != "test"
        anew = (
            F.when((side == "holdout") | (time > end), "holdout")
            .when((side == "test") & ~is_past, "test")
            .otherwise("train")
        )
        sides = (rows.read(it).withColumn(SPLIT, F.lit(it)) for it in rows.splits)
        return reduce(DataFrame.unionByName, sides).withColumn(SPLIT, anew)
