"""What a probe does to an extractor's inputs."""

import json
from dataclasses import dataclass, field

from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import MapType, StringType, StructType

from featureloom.audit.sources import Source
from featureloom.columns import ROW, match, named


class Change:
    """This one changes nothing."""

    def table(self, name: str, frame: DataFrame) -> DataFrame:
        """A dataset, or under the name of the experiment's own the rows that the extractor is called with."""
        return frame

    def outcomes(self, numbered: DataFrame) -> DataFrame:
        return numbered


@dataclass(frozen=True)
class Future(Change):
    """Takes away or scrambles what was not yet known at a moment."""

    moment: int
    cut: list[Source] = field(default_factory=list)
    scrambled: list[Source] = field(default_factory=list)
    # These also lose the rows of the moment itself. Of the rows being probed, the even ones stay to be compared.
    untied: list[Source] = field(default_factory=list)

    def table(self, name: str, frame: DataFrame) -> DataFrame:
        for source in _called(name, self.cut):
            frame = frame.where(source.known_from <= self.moment)
        for source in _called(name, self.scrambled):
            frame = source.scrambled_after(self.moment, frame)
        for source in _called(name, self.untied):
            is_tied = source.timing.time.eqNullSafe(self.moment)
            frame = frame.where(~is_tied | (F.col(ROW) % 2 == 0) if ROW in frame.columns else ~is_tied)
        return frame


@dataclass(frozen=True)
class Flip(Change):
    """Gives some training rows other outcomes. It joins nothing, so every row keeps its place."""

    columns: StructType
    # By row, as Spark writes the columns in JSON.
    others: dict[int, str]

    def outcomes(self, numbered: DataFrame) -> DataFrame:
        by_row = F.from_json(F.lit(json.dumps(self.others)), MapType(StringType(), StringType()))
        is_chosen = F.expr(f"{ROW} IN ({', '.join(map(str, self.others)) or 'NULL'})")
        other = F.from_json(by_row[F.col(ROW).cast("string")], self.columns)
        held = (name for name in self.columns.names if match(name, numbered.columns))
        return numbered.withColumns({it: F.when(is_chosen, other[it]).otherwise(named(it)) for it in held})


def _called(name: str, sources: list[Source]) -> list[Source]:
    return [source for source in sources if source.name == name]
