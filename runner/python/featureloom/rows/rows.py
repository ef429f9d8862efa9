"""An experiment's rows: numbered, labelled, split, and stored once for every extractor to read."""

from dataclasses import dataclass
from functools import cached_property

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructField

from featureloom.classes import Classes
from featureloom.columns import ROW, ROW_TIME, WEIGHT, blank, named
from featureloom.contract import DatasetSource, RowsSpec
from featureloom.rows.classes import classes_of
from featureloom.store.entry import Entry

_PLACES = 1 << 40
_MOST_SHARED = 16
# By session, entry and split. Entries never change, so these outlive a run.
_SHARED: dict[tuple[SparkSession, str, str], tuple[DataFrame, DataFrame]] = {}


@dataclass(frozen=True)
class Rows:
    spark: SparkSession
    entry: Entry
    spec: RowsSpec
    source: DatasetSource

    @property
    def key(self) -> str:
        """Of its entry."""
        return f"rows/{self.spec['dataset']}"

    @property
    def masked(self) -> list[str]:
        """The columns that the label reads, and the hidden ones."""
        return self.entry.manifest["masked"]

    @property
    def columns(self) -> list[str]:
        """The dataset's own columns."""
        added = {ROW, *self._bookkeeping}
        return [name for name in self.entry.schema.names if name not in added]

    @property
    def fields(self) -> list[StructField]:
        """Of those columns."""
        schema = self.entry.schema
        return [schema[name] for name in self.columns]

    @cached_property
    def classes(self) -> Classes:
        """Those of the training rows, in order. Empty for a task that has none."""
        return [it for label in self.spec["labels"] for it in classes_of(self.entry.schema[label["column"]])]

    @property
    def splits(self) -> list[str]:
        return list(self.entry.manifest["tallies"])

    def count(self, split: str) -> int:
        tally = self.entry.manifest["tallies"].get(split)
        return tally["count"] if tally else 0

    def read(self, split: str) -> DataFrame:
        """With every outcome, the labels and the parsed time: not for an extractor's eyes."""
        return self.entry.read_split(self.spark, split)

    def some(self, split: str, most: int) -> DataFrame:
        """About half of `read`, or `most` rows if that is fewer. Queries stay whole."""
        drawn = F.xxhash64(F.lit("some"), *map(named, self.spec["query"] or [ROW]))
        place = F.pmod(drawn, F.lit(_PLACES))
        rows = self.read(split)
        first = rows.agg(F.min(place)).collect()[0][0]
        return rows.where(place <= max(first, _PLACES * min(0.5, most / self.count(split))))

    def shared_frames(self, split: str) -> tuple[DataFrame, DataFrame]:
        """`read` and its raw data. Extractors that were given the very same frame can share one `select`."""
        key = (self.spark, self.entry.folder, split)
        if key not in _SHARED:
            if len(_SHARED) == _MOST_SHARED:
                del _SHARED[next(iter(_SHARED))]
            labelled = self.read(split)
            _SHARED[key] = labelled, self.as_raw_data(labelled, is_inference=split != "train")
        return _SHARED[key]

    def as_raw_data(self, labelled: DataFrame, *, is_inference: bool) -> DataFrame:
        plain = labelled.drop(*self._bookkeeping)
        return blank(plain, self.masked) if is_inference else plain

    @property
    def _bookkeeping(self) -> list[str]:
        return [ROW_TIME, WEIGHT, *(label["column"] for label in self.spec["labels"])]
