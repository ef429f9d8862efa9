"""When a dataset's rows happened, and from when each is known. Moments are microseconds since 1970."""

from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import match, named, require
from featureloom.contract import Scope
from featureloom.durations import Duration, duration_micros
from featureloom.errors import FeatureloomError
from featureloom.project_file import blame
from featureloom.times import micros_of

ALWAYS = "always"


@dataclass(frozen=True)
class Timing:
    time: Column
    # Null for a row that never becomes known.
    known: Column
    # The least time from `time` to `known`, as far as the project file tells. Negative for a schedule.
    delay: int

    @classmethod
    def of(cls, scope: Scope, name: str, frame: DataFrame) -> "Timing | None":
        """None without `time`. The columns go by name, so they serve any reading of the dataset."""
        source, owner = scope["datasets"][name], f'The dataset "{name}"'
        if source["time"] is None:
            return None
        with blame(scope, f"datasets.{name}.time"):
            time = micros_of(frame, require(source["time"], frame.columns, owner))
        if (ahead := source["knownAhead"]) not in (None, ALWAYS):
            delay = -duration_micros(ahead or 0)
            return cls(time, time + delay, delay)
        with blame(scope, f"datasets.{name}.known_after"):
            return cls(time, time, 0).later(frame, source["knownAfter"], owner)

    def later(self, frame: DataFrame, known_after: Duration | Column | None, owner: str) -> "Timing":
        """Known no sooner than now, nor than after this delay or from the moment in this column."""
        if known_after is None:
            return self
        if isinstance(known_after, str) and _is_column(known_after, frame):
            known_after = named(require(known_after, frame.columns, owner))
        if isinstance(known_after, Column):
            moment, delay = micros_of(frame, known_after), self.delay
        else:
            delay = duration_micros(known_after)
            moment = self.time + delay
        # Unlike `greatest`, this keeps the null of a row that is never known.
        known = F.when(moment > self.known, moment).when(moment <= self.known, self.known)
        return Timing(self.time, known, max(delay, self.delay))


def _is_column(text: str, frame: DataFrame) -> bool:
    return bool(match(text, frame.columns)) or not text[:1].isdigit()


def no_time(name: str) -> FeatureloomError:
    remedy = "Set its `time` in featureloom.yaml."
    return FeatureloomError("no-time", f'The dataset "{name}" does not say when its rows happened. {remedy}')
