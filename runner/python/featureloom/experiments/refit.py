"""Trains a tested model again, on all rows."""

from functools import reduce

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.contract import Params
from featureloom.engine.features import Engine
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.resplit import Resplit
from featureloom.models import training
from featureloom.store.entry import SPLIT


def refit(
    tested: StoredExamples, trained: training.Trained, tuned: dict[str | None, Params]
) -> tuple[StoredExamples, training.Trained]:
    """With as many rounds as the tested model has: to stop early again would hold out the newest rows."""
    examples = StoredExamples(_Everything(tested.engine), tested.scratch, tested.learning, tested.selections)
    examples.reporter.progress("Training the model")
    [selection], warn = examples.selections, examples.reporter.warn
    return examples, training.train(examples, selection, warn, tuned=tuned, rounds=trained.rounds())


class _Everything(Resplit):
    is_tested = False

    def __init__(self, whole: Engine) -> None:
        super().__init__(whole, "On all rows", "split", "There are no rows to train on.")

    def divided(self) -> DataFrame:
        rows = self.whole.rows
        return reduce(DataFrame.unionByName, map(rows.read, rows.splits)).withColumn(SPLIT, F.lit("train"))
