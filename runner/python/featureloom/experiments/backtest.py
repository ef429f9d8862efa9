"""Judges on successive test periods. Each is an experiment of its own, which trains on all that precedes it."""

from dataclasses import dataclass, replace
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


@dataclass(frozen=True)
class Tested:
    # Of all test rows, each by the model of its period. What is said of training is the first period's.
    whole: Scored
    periods: list[Scored]


class Backtest:
    """Without `backtest`, the experiment is its own only period."""

    def __init__(self, whole: StoredExamples) -> None:
        self.whole, count = whole, whole.spec["split"]["backtest"] or 1
        self._periods: list[StoredExamples] = []
        if count > 1:
            # A later period must not score a value of `per` that the first has no model for.
            only = [it for it in learnable_segments(whole, whole.reporter.warn) if it is not None]
            learning: Learning = {**whole.learning, "only": only}
            engines = (_PeriodEngine(whole.engine, number, count) for number in range(count))
            self._periods = [
                StoredExamples(it, whole.scratch, learning, whole.selections, copies=count) for it in engines
            ]

    def tested(self, selection: Selection, title: str) -> Tested:
        if not self._periods:
            return Tested(cached_scores(self.whole, selection, title), [])
        each = [cached_scores(period, selection, title) for period in self._periods]
        for period in self._periods:
            self._depend_on_code(period.engine)
        scores = reduce(lambda a, b: a.above(b), (_moved(it, self.whole).scores for it in each))
        return Tested(
            Scored(selection, each[0].fits, scores, digest("".join(it.fingerprint for it in each))), each
        )

    def placed(self, other: Tested) -> Tested:
        """What another backtest of the same rows has tested."""
        pairs = zip(other.periods, self._periods, strict=True)
        return Tested(_moved(other.whole, self.whole), [_moved(*it) for it in pairs])

    def periods(self, tested: list[Tested]) -> list[Period]:
        return [period_report(it, [each.periods[n] for each in tested]) for n, it in enumerate(self._periods)]

    def _depend_on_code(self, period: Engine) -> None:
        """Such as a custom model's, which only the periods have run."""
        for entry in period.cache.lineage().values():
            for read in entry.manifest["inputs"]:
                if read["kind"] in ("code", "file"):
                    self.whole.engine.cache.record(read["kind"], read["name"])


def _moved(scored: Scored, to: StoredExamples) -> Scored:
    """By way of a file, since one experiment's rows may lie in Spark and another's in the driver."""
    place = to.scratch.place()
    scored.scores.write(to.scratch.files, place)
    return replace(scored, scores=to.read(place))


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
