"""Writes an extractor's output for all passes in one Spark job, and checks it in the same job."""

from functools import reduce

from pyspark.sql import DataFrame, Observation
from pyspark.sql import functions as F
from pyspark.sql.types import NumericType

from featureloom.columns import ROW
from featureloom.contract import Tally
from featureloom.engine.passes import Pass
from featureloom.engine.profiles import Profile, judge, profile_measure, read_profile
from featureloom.engine.row_check import row_mismatch
from featureloom.engine.tally import checksum, row_hash
from featureloom.errors import FeatureloomError
from featureloom.store.entry import SPLIT, Draft


def write_features(draft: Draft, name: str, outputs: list[tuple[Pass, DataFrame]]) -> None:
    first = outputs[0][1]
    columns = [column for column in first.columns if column != ROW]
    observations = {pass_.split: Observation() for pass_, _ in outputs}
    parts = []
    for pass_, output in outputs:
        require_same_columns(name, first, output)
        measures = [
            F.count("*"),
            checksum(row_hash()),
            *(profile_measure(output, column) for column in columns),
        ]
        observed = output.observe(
            observations[pass_.split], *(m.alias(str(n)) for n, m in enumerate(measures))
        )
        parts.append(observed.withColumn(SPLIT, F.lit(pass_.split)))
    draft.write_splits(reduce(DataFrame.unionByName, parts))

    profiles: dict[str, list[Profile]] = {}
    for pass_, output in outputs:
        seen = observations[pass_.split].get
        count, summed, *measured = (seen[str(n)] for n in range(len(seen)))
        tally: Tally = {"count": count, "checksum": str(summed)}
        if tally != pass_.rows.entry.manifest["tallies"][pass_.split]:
            raise row_mismatch(name, pass_, output)
        draft.tallies[pass_.split] = tally
        draft.notes += pass_.notes
        draft.warnings += pass_.warnings
        profiles[pass_.split] = [read_profile(profile, count) for profile in measured]

    for column, train, test in zip(columns, profiles["train"], profiles.get("test", []), strict=False):
        if warning := judge(name if column == name else f"{name}.{column}", train, test):
            draft.warnings.append(warning)


def require_same_columns(name: str, trained: DataFrame, other: DataFrame) -> None:
    remedy = "Take categories and types from featureloom.training_data(), not from the rows at hand."
    if differing := set(trained.columns) ^ set(other.columns):
        message = f"{name} gives {', '.join(sorted(differing))} on training or on test rows, but not on both."
        raise FeatureloomError("bad-result", f"{message} {remedy}")
    for field in trained.schema:
        types = field.dataType, other.schema[field.name].dataType
        before, after = (type_.simpleString() for type_ in types)
        if before != after and not all(isinstance(type_, NumericType) for type_ in types):
            message = f"{name} gives {field.name} as {before} on training rows but as {after} on test rows."
            raise FeatureloomError("bad-result", f"{message} Cast it to one type.")
