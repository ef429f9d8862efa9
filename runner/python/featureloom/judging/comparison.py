"""The paired change between two models of an assessment, for each part and for the mean of the parts."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from featureloom.columns import ROW, ROW_TIME
from featureloom.contract import Pairing
from featureloom.judging.assessment import Assessment, Cell, Part, Reader
from featureloom.judging.snapshots import RECURRING, count_units
from featureloom.measures.outcomes import Summary, Values
from featureloom.measures.units import ENOUGH_PERIODS, ENOUGH_UNITS, choose_block, first_blocks, time_blocks
from featureloom.measures.verdict import CONFIDENCE, Crossed, Spread, judge, paired_interval
from featureloom.models.recipe import PER, listed
from featureloom.tables.table import Table, numbers
from featureloom.tasks.registry import scale_of

# The numbers of a baseline and of a candidate.
Pair = tuple[int, int]

_BLOCK = "_block"


@dataclass(frozen=True)
class _Influence:
    """Gives, for each pair, a column for each label and then one for the mean over all parts."""

    reader: Reader
    pairs: list[Pair]
    # Of the parts on which the metric is defined.
    summaries: dict[Cell, Summary]
    block: str | None

    def __call__(self, chunk: pa.Table) -> list[Values]:
        of_model = {
            model: self._by_label(chunk, model) for model in {model for pair in self.pairs for model in pair}
        }
        parts = Counter(cell.model for cell in self.summaries)
        columns = []
        for baseline, candidate in self.pairs:
            change = of_model[candidate] - of_model[baseline]
            mean = np.nansum(change, axis=0) / max(parts[baseline], 1)
            columns += [*change, np.where(np.isnan(change).all(axis=0), np.nan, mean)]
        return (
            columns if self.block is None else [*columns, time_blocks(numbers(chunk[ROW_TIME]), self.block)]
        )

    def _by_label(self, chunk: pa.Table, model: int) -> Values:
        labels = [label["name"] for label in self.reader.recipe.labels]
        influence = np.full((len(labels), len(chunk)), np.nan)
        for part, mask, rows in self.reader.outcomes(chunk, model):
            if summary := self.summaries.get(Cell(model, part)):
                influence[labels.index(part.label), mask] = summary.influence(rows, self.reader.recipe.metric)
        return influence


class Comparison:
    def __init__(
        self,
        assessment: Assessment,
        pairs: list[Pair],
        confidence: float = CONFIDENCE,
        *,
        is_one_period: bool = False,
    ) -> None:
        """The interval of one period of a backtest speaks of that period alone, so it resamples no periods."""
        self._assessment, self._confidence = assessment, confidence
        self._labels = [label["name"] for label in assessment.recipe.labels]
        self._columns = {
            pair: [f"_pair{n}_{k}" for k in range(len(self._labels) + 1)] for n, pair in enumerate(pairs)
        }
        self._unit, self._keys, block = _units(assessment, is_one_period=is_one_period)
        self._is_crossed = block is not None and self._keys != [_BLOCK]
        summaries = {
            cell: it.summary
            for cell, it in assessment.cells.items()
            if cell.slice is None and it.summary.metrics()[assessment.recipe.metric] is not None
        }
        keep = [name for name in assessment.table.columns if name in (*self._keys, PER) and name != ROW]
        names = [name for columns in self._columns.values() for name in columns]
        if block is not None:
            names.append(_BLOCK)
        influence = _Influence(assessment.reader, pairs, summaries, block)
        self._table = (
            assessment.table.together(assessment.recipe.query).derive(keep, names, influence).settled()
        )

    @classmethod
    def with_first(cls, assessment: Assessment, others: int) -> "Comparison":
        """Of each other model with the first, by Bonferroni's correction: else one of many looks good by chance."""
        return cls(assessment, [(0, n + 1) for n in range(others)], 1 - (1 - CONFIDENCE) / others)

    def pairings(self) -> list[Pairing]:
        """For each pair."""
        return self._judge(self._table, self._assessment.parts, -1)

    def overall(self) -> list[Pairing]:
        """The pairings, with a warning if their intervals are rough."""
        pairings = self.pairings()
        delta = pairings[0]["delta"]
        if delta["value"] is not None and delta["units"] < ENOUGH_UNITS:
            self._assessment.examples.reporter.warn(
                "few-rows",
                f"The interval is rough, because it resamples by {self._unit} and the test rows hold only "
                f"{delta['units']}. Change `split` so that they hold at least {ENOUGH_UNITS}.",
            )
        elif delta["value"] is not None and (delta["periods"] or ENOUGH_PERIODS) < ENOUGH_PERIODS:
            self._assessment.examples.reporter.warn(
                "few-rows",
                f"The interval is wide, because the test rows hold only {delta['periods']} periods. Change `split` "
                f"so that they hold at least {ENOUGH_PERIODS}.",
            )
        return pairings

    def of_part(self, part: Part) -> list[Pairing]:
        table = self._table if part.per is None else self._table.where(PER, [part.per])
        return self._judge(table, [part], self._labels.index(part.label))

    def _judge(self, table: Table, parts: list[Part], column: int) -> list[Pairing]:
        names = [columns[column] for columns in self._columns.values()]
        crossed: list[Crossed | None] = [None] * len(names)
        if self._is_crossed:
            crossed = list(
                map(Crossed, table.spreads([_BLOCK], names), table.spreads([*self._keys, _BLOCK], names))
            )
        each = zip(self._columns, table.spreads(self._keys, names), crossed, strict=True)
        return [self._pairing(pair, parts, spread, both) for pair, spread, both in each]

    def _pairing(self, pair: Pair, parts: list[Part], spread: Spread, crossed: Crossed | None) -> Pairing:
        learning = self._assessment.examples.learning
        before, after = (self._assessment.metrics(model, parts)[learning["metric"]] for model in pair)
        change = None if before is None or after is None else after - before
        delta = paired_interval(change, spread, self._unit, self._confidence, crossed)
        return {
            "delta": delta,
            "verdict": judge(delta, scale_of(learning["metric"]), before, learning["minEffect"]),
        }


def _units(assessment: Assessment, *, is_one_period: bool) -> tuple[str, list[str], str | None]:
    """Their name, the columns that tell them apart, and the length of the periods that they are or recur in."""
    spec, table = assessment.examples.spec, assessment.table
    groups = listed(table, "group") or listed(table, "subject")
    # A group of labelled clicks is one query in all its spellings.
    if spec["group"] and (spec["group"] == spec["query"] or spec["group"][-1] == "norm_query_id"):
        return "query", groups, None
    block = None
    if ROW_TIME in table.columns and not (groups and is_one_period):
        block = choose_block(
            table.select([ROW_TIME]).total(lambda chunk: first_blocks(numbers(chunk[ROW_TIME])))
        )
    if groups:
        return "group", groups, block if block and _recur(table, groups, block) else None
    return (block, [_BLOCK], block) if block else ("row", [ROW], None)


def _recur(table: Table, groups: list[str], block: str) -> bool:
    blocks = table.derive(groups, [_BLOCK], lambda chunk: [time_blocks(numbers(chunk[ROW_TIME]), block)])
    count, cells = count_units(blocks, groups, [*groups, _BLOCK])
    return cells >= RECURRING * count
