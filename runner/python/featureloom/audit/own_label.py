"""Changes a training row's outcome. Its own feature must not move by more than a trifle."""

import json

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from featureloom.audit.changes import Flip
from featureloom.audit.evidence import on_row, report
from featureloom.audit.stability import is_stable
from featureloom.audit.trials import Trials
from featureloom.audit.values import value_at
from featureloom.backend import backend_of
from featureloom.columns import ROW, ROW_TIME, match, named
from featureloom.rows.rows import Rows

# Many rows are changed at once, to find in one run those that are worth changing alone.
_ROWS, _DONORS, _TRIED_ALONE = 32, 8, 2
# One is not enough: the mean of any key has a rare value, where a row weighs much.
_FEWEST_MOVERS = 2
# Of the column's standard deviation.
_TRIFLE, _LIFELESS_TRIFLE = 0.05, 0.001


class OwnLabelProbe:
    def __init__(self, trials: Trials, lifeless: list[str]) -> None:
        """`lifeless` columns are constant on test rows. They live on outcomes, so a far smaller move tells."""
        self._trials, self._lifeless, self._rows = trials, lifeless, trials.suspect.engine.rows
        placing = [self._rows.source["time"] or "", *self._rows.spec["group"]]
        self._columns = StructType(
            [self._rows.entry.schema[it] for it in self._rows.masked if not match(it, placing)]
        )

    def run(self) -> None:
        trials, backend = self._trials, backend_of(self._rows.spark)
        if not self._columns.names or not (others := self._other_outcomes()):
            return
        jobs = backend.jobs_started()
        frame = trials.frame(Flip(self._columns, others))
        scanned = backend.columns_scanned(frame) if backend.jobs_started() == jobs else None
        if scanned is not None and not any(match(name, scanned) for name in self._columns.names):
            return
        moves = self._moves(trials.collect([frame])[0]).max(axis=1).reindex(list(others))
        movers = moves[moves > 0].sort_values(ascending=False).index
        for row in movers[:_TRIED_ALONE] if len(movers) >= _FEWEST_MOVERS else []:
            [values] = trials.run([Flip(self._columns, {row: others[row]})])
            if (own := self._moves(values).loc[row]).max() > 0:
                if is_stable(trials, Flip(self._columns, {})):
                    self._report(row, str(own.idxmax()), values)
                return

    def _moves(self, values: pd.DataFrame) -> pd.DataFrame:
        """In standard deviations, and 0 for a trifle. What moves all rows alike, as an overall mean does, is none."""
        reference = self._trials.reference
        moved, moves = reference.moved(values), {}
        for name in moved.columns:
            size = pd.Series(np.inf, index=moved.index)
            if name in reference.spreads:
                change = (
                    values[name][~values.index.duplicated()].reindex(moved.index) - reference.values[name]
                )
                size = np.minimum(change.abs(), (change - change.median()).abs()).fillna(np.inf)
                trifle = (_LIFELESS_TRIFLE if name in self._lifeless else _TRIFLE) * reference.spreads[name]
                size = size.where(size > trifle + reference.slack(name).fillna(0), 0) / (
                    reference.spreads[name] or 1
                )
            moves[name] = size.where(moved[name], 0)
        return pd.DataFrame(moves, index=moved.index)

    def _other_outcomes(self) -> dict[int, str]:
        trials, cache, dataset = self._trials, self._trials.suspect.engine.cache, self._rows.spec["dataset"]
        if trials.thinning:
            return dict(_draw(self._rows, trials.rows(), self._columns))

        def draw() -> list[tuple[int, str]]:
            cache.record("entry", f"rows/{dataset}")
            return _draw(self._rows, trials.rows(), self._columns)

        return dict(cache.value("other-outcomes", dataset, draw))

    def _report(self, row: int, column: str, values: pd.DataFrame) -> None:
        trials = self._trials
        report(
            trials,
            "own-label",
            self._rows.spec["dataset"],
            f"{trials.suspect.name} holds a row's own outcome. {on_row(trials, row, column)} "
            f"{value_at(trials.reference.values, row, column)}, but {value_at(values, row, column)} if that row "
            f"alone has other values in {', '.join(self._columns.names)}. Leave the row's own outcome out, as "
            "featureloom.target_encode and featureloom.history do.",
        )


def _draw(rows: Rows, training: DataFrame, columns: StructType) -> list[tuple[int, str]]:
    """Rows, each with the outcome of a later one: an outcome that holds a time must not come before its row."""
    time = F.unix_micros(ROW_TIME) if ROW_TIME in training.columns else F.lit(0)
    described = training.select(
        ROW,
        F.coalesce(time, F.lit(0)).alias("time"),
        F.to_json(F.array(*(F.col(label["column"]) for label in rows.spec["labels"]))).alias("labels"),
        F.to_json(F.struct(*map(named, columns.names))).alias("outcome"),
    )
    latest = (
        described.groupBy("labels")
        .agg(F.max(F.struct("time", "outcome")).alias("last"))
        .select("labels", "last.*")
    )
    donors = latest.orderBy(F.desc("time"), F.hash("labels")).take(_DONORS)
    drawn = []
    for row in described.orderBy(F.xxhash64(ROW)).take(_ROWS):
        if fitting := [it for it in donors if it["labels"] != row["labels"] and it["time"] >= row["time"]]:
            furthest = max(fitting, key=lambda it: _distance(it["labels"], row["labels"]))
            drawn.append((row[ROW], furthest["outcome"]))
    return drawn


def _distance(first: str, second: str) -> float:
    pairs = zip(json.loads(first), json.loads(second), strict=True)
    return sum(abs(a - b) if isinstance(a, float) and isinstance(b, float) else a != b for a, b in pairs)
