"""All rows of the experiment that new rows may look back on, each once.

They are the stored rows, brought up to date by the dataset as it is now, and then the new rows themselves.
"""

from functools import cached_property, reduce

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, named, require
from featureloom.reporting import Warn
from featureloom.rows.datasets import Datasets
from featureloom.rows.new_rows import NewRows
from featureloom.rows.recency import days_in, staleness
from featureloom.rows.rows import Rows
from featureloom.rows.twins import TWIN, twins
from featureloom.store.scratch import Scratch
from featureloom.times import time_of

# A row's split, or `_LATER` for one that training did not have.
SIDE = "_side"
# The outcomes that a row came without. They are null, but not because they were.
LACKS = "_lacks"
_LATER = "later"
# They keep the ids of rows from three places apart, and in order.
_FIRST_OF_DATASET, _FIRST_NEW = 1 << 58, 1 << 59


def end_of(rows: Rows) -> int | None:
    """The last moment that a model of these rows was trained or tested on."""
    if rows.source["time"] is None:
        return None
    times = (rows.read(it).select(ROW_TIME) for it in rows.splits if it != "holdout")
    end: int | None = reduce(DataFrame.union, times).agg(F.max(F.unix_micros(ROW_TIME))).collect()[0][0]
    return end


class RowsSoFar:
    def __init__(
        self,
        rows: Rows,
        datasets: Datasets,
        scratch: Scratch,
        warn: Warn,
        new: NewRows | None,
        end: int | None,
    ) -> None:
        """Without `new`, just the stored rows. `end` is that of `end_of`; without it no row is held back."""
        self._rows, self._datasets, self._scratch, self._warn = rows, datasets, scratch, warn
        self._new, self._end = new, end
        self._checked: set[str] = set()
        # The columns by which no row can be recognised, since some rows lack them.
        self._unknown = {*rows.masked, *rows.entry.left_out}

    @cached_property
    def frame(self) -> DataFrame:
        """`_row`, the dataset's columns, `ROW_TIME`, `SIDE` and `LACKS`."""
        if self._new is None:
            return self._stored
        rows, others = self._rows, self._placed_new.join(self._twins_of_new, ROW, "left_anti")
        if self._end is not None and (rows.source["where"] or rows.spec["sample"]):
            # A new row that falls among the earlier ones, but is none of them, is one that they left out.
            time = F.unix_micros(ROW_TIME)
            others = others.where(time >= self._earlier.agg(F.max(time)).collect()[0][0])
        return self._earlier.unionByName(others)

    def known_from(self, time: Column) -> Column:
        """A row that the test rows could not see is known only after the last of them, so that they score as then."""
        if self._end is None:
            return time
        is_unseen = F.col(SIDE).isin("holdout", _LATER)
        return F.when(is_unseen & (time <= self._end), self._end + 1).otherwise(time)

    @cached_property
    def company(self) -> DataFrame:
        """The test rows and all that came after them."""
        return self.frame.where((F.col(SIDE) == "test") | self._is_later())

    @cached_property
    def places(self) -> DataFrame:
        """`_row` of each new row that is in `company`, and as `TWIN` its `_row` there."""
        found = self._placed_new.select(ROW).join(self._twins_of_new, ROW, "left")
        places = found.select((F.col(ROW) - _FIRST_NEW).alias(ROW), F.coalesce(TWIN, ROW).alias(TWIN))
        return self._scratch.keep(places.join(self.company.select(F.col(ROW).alias(TWIN)), TWIN, "left_semi"))

    def warn_if_old(self, subject: str, dataset: str, table: DataFrame, time: Column, delay: int) -> None:
        if subject in self._checked or not self.days_asked:
            return
        self._checked.add(subject)
        if fault := staleness(days_in(table, time), self.days_asked, delay):
            self._warn(
                "old-history",
                f"{subject} has {fault}. Features that look back on it see less than they did in training. "
                f'Bring the dataset "{dataset}" up to date.',
            )

    @cached_property
    def _stored(self) -> DataFrame:
        rows = self._rows
        time = F.col(ROW_TIME) if rows.source["time"] else F.lit(None).cast("timestamp")
        sides = (self._marked(rows.read(it), F.col(ROW), time, it, []) for it in rows.splits)
        return reduce(DataFrame.unionByName, sides)

    @cached_property
    def _earlier(self) -> DataFrame:
        """A row of the dataset takes the place of its stored twin, since its outcome may have come in since."""
        rows, stored, name = self._rows, self._stored, self._rows.spec["dataset"]
        # Labels from clicks are made of the whole log, so newer ones continue nothing.
        read = None if rows.source["clicks"] else self._datasets.read_if_newer(name, rows.entry)
        if read is None:
            return stored
        origin = f'The dataset "{name}"'
        newer = NewRows.of(
            read, rows.fields, origin=origin, outcomes=rows.masked, misfits={}, warn=self._warn, title=origin
        )
        placed = self._placed(newer, _FIRST_OF_DATASET)
        pairs = self._twins(placed, newer, stored)
        if set(newer.lacking) & set(rows.masked) - set(rows.entry.left_out):
            return stored.unionByName(placed.join(pairs, ROW, "left_anti"))
        pairs = self._with_edited(pairs, placed)
        sides = pairs.join(stored.select(F.col(ROW).alias(TWIN), F.col(SIDE).alias("_stored_side")), TWIN)
        taken_over = {ROW: F.coalesce(TWIN, ROW), SIDE: F.coalesce("_stored_side", SIDE)}
        current = placed.join(sides, ROW, "left").withColumns(taken_over).drop(TWIN, "_stored_side")
        return current.unionByName(_unpaired(stored, pairs))

    def _with_edited(self, pairs: DataFrame, placed: DataFrame) -> DataFrame:
        """Without ids, a row that has changed is known by its time, unless the dataset starts where the store ends."""
        if self._rows.source["id"] or self._end is None:
            return pairs
        if placed.where(F.unix_micros(ROW_TIME) < self._end).isEmpty():
            return pairs
        edited = twins(placed.join(pairs, ROW, "left_anti"), _unpaired(self._stored, pairs), [])
        return self._scratch.keep(pairs.unionByName(edited))

    @cached_property
    def _placed_new(self) -> DataFrame:
        assert self._new is not None
        return self._placed(self._new, _FIRST_NEW)

    @cached_property
    def _twins_of_new(self) -> DataFrame:
        assert self._new is not None
        return self._twins(self._placed_new, self._new, self._earlier)

    def _twins(self, placed: DataFrame, new: NewRows, earlier: DataFrame) -> DataFrame:
        rows, unknown = self._rows, self._unknown
        unknown.update(new.lacking)
        ids = [require(name, rows.columns, "The dataset") for name in rows.source["id"]]
        identity = (
            ids if ids and unknown.isdisjoint(ids) else [it for it in rows.columns if it not in unknown]
        )
        if self._end is not None:
            time = F.unix_micros(ROW_TIME)
            first, last = placed.agg(F.min(time), F.max(time)).collect()[0]
            earlier = earlier.where(time.between(F.lit(first), F.lit(last)) | time.isNull())
        return self._scratch.keep(twins(placed, earlier, identity))

    def _placed(self, new: NewRows, first_row: int) -> DataFrame:
        name, time = self._rows.source["time"], F.lit(None).cast("timestamp")
        if name and (column := require(name, self._rows.columns, "The dataset")) not in new.lacking:
            time = time_of(new.frame, column)
        lacks = [it for it in self._rows.masked if it in new.lacking]
        return self._marked(new.frame, F.col(ROW) + first_row, time, _LATER, lacks)

    def _marked(self, frame: DataFrame, row: Column, time: Column, side: str, lacks: list[str]) -> DataFrame:
        marks = {
            ROW: row,
            ROW_TIME: time,
            SIDE: F.lit(side),
            LACKS: F.array(*map(F.lit, lacks)).cast("array<string>"),
        }
        return frame.select(*map(named, self._rows.columns), *(it.alias(name) for name, it in marks.items()))

    @cached_property
    def days_asked(self) -> list[int]:
        """A pause in the test period is one that the model was tested on."""
        if self._new is None or self._end is None:
            return []
        return days_in(self._placed_new.where(self._is_later()), F.unix_micros(ROW_TIME))

    def _is_later(self) -> Column:
        return F.unix_micros(ROW_TIME) > F.lit(self._end)


def _unpaired(earlier: DataFrame, pairs: DataFrame) -> DataFrame:
    return earlier.join(pairs.select(F.col(TWIN).alias(ROW)), ROW, "left_anti")
