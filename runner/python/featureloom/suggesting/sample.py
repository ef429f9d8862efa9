"""The training rows that ideas are screened on, in folds that respect time and groups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, match, named, sql_literal
from featureloom.durations import duration_micros
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.subjects import subjects_of
from featureloom.explaining.held_out import FOLDS
from featureloom.explaining.usable import usable_columns
from featureloom.helpers.coverage import Places
from featureloom.helpers.encoding import fold_of
from featureloom.measures.outcomes import Mask, Values
from featureloom.rows.known import Timing
from featureloom.suggesting.glimpse import Field, Glimpse, place_of
from featureloom.tuning.folds import BLOCK, in_blocks

TIME, KNOWN, ENCODING_FOLD = "time", "known", "encoding fold"
DAY = 86_400_000_000
# As in `target_encode`.
ENCODING_FOLDS = 5
_MOST_ROWS = 60_000
_MOST_CLASSES = 4
_PLACE = "place"


@dataclass(frozen=True)
class Outcome:
    """A label, or whether it is of one class. `name` is also its key among the glimpse's extras."""

    name: str
    sql: str
    # What a helper's `of` may call it, if it need not be given the SQL.
    known_as: str | None


@dataclass(frozen=True)
class Fold:
    # Among the rows of the glimpse.
    training: Mask
    held: Mask


class Sample:
    """`own` has many more rows than are screened, for what those look back on and are encoded by."""

    def __init__(self, examples: StoredExamples) -> None:
        self.examples, self.rows, self.spec = examples, examples.rows, examples.spec
        self.pass_ = examples.engine.pass_over("train")
        self.outcomes = self._outcomes()
        self._training = in_blocks(self.rows, FOLDS)
        self._place = place_of(F.lit(self.spec["seed"]), *map(named, self.spec["query"] or [ROW]))
        extras = {ROW: F.col(ROW), BLOCK: F.col(BLOCK), _PLACE: self._place}
        extras[ENCODING_FOLD] = fold_of(self.pass_, ENCODING_FOLDS)
        extras |= {f"outcome {it.name}": F.expr(it.sql) for it in self.outcomes}
        if timing := Timing.of(examples.engine.scope, self.spec["dataset"], self._training):
            extras |= {TIME: F.unix_micros(ROW_TIME), KNOWN: timing.known}
        extras |= {f"local {name}": _by_the_clock(it) for name, it in self._timestamps().items()}
        self.own = Glimpse.of(self._training, self.rows.columns, extras, self._place)
        places = self.own.extra[_PLACE]
        self._last_place = float(np.sort(places)[min(_MOST_ROWS, len(places)) - 1])
        chosen = np.flatnonzero(places <= self._last_place)
        # The places in `own` of the rows that are screened, in row order.
        self.chosen: Places = chosen[np.argsort(self.own.extra[ROW][chosen])]
        self.times: Values | None = self.own.extra[TIME][self.chosen] if timing else None

    @property
    def frame(self) -> DataFrame:
        return self._training.where(self._place <= self._last_place)

    def values(self, name: str) -> Values:
        return self.own.fields[name].values[self.chosen]

    @cached_property
    def folds(self) -> list[Fold]:
        """Those that have rows on both sides."""
        block, gap = self.own.extra[BLOCK], self.spec["split"]["gap"]
        folds = []
        for number in range(FOLDS):
            held, training = block == number, block != number if self.times is None else block < number
            if gap and held.any():
                times = self.own.extra[TIME]
                training &= times <= times[held].min() - duration_micros(gap)
            if held[self.chosen].any() and training[self.chosen].any():
                folds.append(Fold(training, held))
        return folds

    @cached_property
    def usable(self) -> list[Field]:
        names = usable_columns(self.examples)
        return [it for it in self.own.fields.values() if it.name in names and len(it.distinct) > 1]

    @cached_property
    def subjects(self) -> list[str]:
        return subjects_of(self.examples.engine, self.examples.own_columns)

    def relevance(self, field: Field) -> float:
        """The strongest correlation with an outcome, by which the many columns of a wide table are cut to few."""
        ranks = self.values(field.name).argsort(kind="stable")
        ranks = np.searchsorted(self.values(field.name)[ranks], self.values(field.name))
        with np.errstate(all="ignore"):
            found = [
                np.corrcoef(ranks, self.own.extra[f"outcome {it.name}"][self.chosen])[0, 1]
                for it in self.outcomes
            ]
        return float(np.abs(np.nan_to_num(found)).max())

    def clock(self, name: str, micros: Values) -> Values:
        """These times of a column, as the clock of Spark's session shows them."""
        local = self.own.extra.get(f"local {name}")
        return micros if local is None else local[self.chosen]

    def _timestamps(self) -> dict[str, str]:
        """The columns whose calendar depends on the zone, and the stored timestamp of each."""
        types = {it.name: it.dataType.simpleString() for it in self.rows.fields}
        found = {name: name for name, type_ in types.items() if type_ == "timestamp"}
        time = match(self.rows.source["time"] or "", types)
        return found | {time: ROW_TIME} if time and types[time] not in ("date", "timestamp_ntz") else found

    def _outcomes(self) -> list[Outcome]:
        labels = self.spec["labels"]
        if classes := self.rows.classes:
            sql = labels[0]["sql"] if labels[0]["sql"].isidentifier() else f"({labels[0]['sql']})"
            counts = self.rows.read("train").groupBy(labels[0]["column"]).count().collect()
            common = sorted((-count, value) for value, count in counts if value in classes)[:_MOST_CLASSES]
            return [Outcome(f"is_{it}", f"{sql} = {sql_literal(it)}", None) for _, it in common]
        outcomes = []
        for label in labels:
            column = match(label["sql"], self.rows.columns)
            known_as = column or (None if match(label["name"], self.rows.columns) else label["name"])
            outcomes.append(Outcome(column or label["name"], label["sql"], known_as))
        return outcomes


def _by_the_clock(name: str) -> Column:
    return F.unix_micros(F.from_utc_timestamp(named(name), F.current_timezone()))
