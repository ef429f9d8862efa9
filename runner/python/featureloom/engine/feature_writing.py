"""An extractor's output on its way into the store, and the checks that it must pass there."""

from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql.types import NumericType, StructType

from featureloom.backend import backend_of
from featureloom.columns import ROW, named
from featureloom.contract import ExtractorSource
from featureloom.engine.passes import Pass
from featureloom.engine.row_check import row_mismatch
from featureloom.errors import FeatureloomError
from featureloom.rows.profiles import judge
from featureloom.rows.survey import survey
from featureloom.store.entry import Draft


@dataclass(frozen=True)
class Extracted:
    """What an extractor gave on one pass."""

    pass_: Pass
    frame: DataFrame
    # The Columns that it returned, if it returned nothing else.
    expressions: dict[str, Column]
    knows_side: bool = True

    @property
    def is_plain(self) -> bool:
        """Whether it only computes each row's values from that row, with no window, join or `explode`."""
        backend = backend_of(self.pass_.rows.spark)
        return bool(self.expressions) and backend.is_projection(self.frame, self.pass_.raw_data)

    @property
    def is_innocent(self) -> bool:
        """Whether its plan shows that it reads only its own row, and no outcome."""
        backend, rows, outcomes = (
            backend_of(self.pass_.rows.spark),
            self.pass_.raw_data,
            self.pass_.rows.masked,
        )
        if not backend.is_row_wise(self.frame, rows):
            return False
        if self.pass_.is_inference or backend.columns_read(rows, self.frame).isdisjoint(outcomes):
            return True
        # `withColumn` hands every column on, and only planning tells which are needed.
        scanned = backend.columns_scanned(self.frame)
        return scanned is not None and scanned.isdisjoint(outcomes)


class PlannedFeature:
    """`outputs` has the training rows, and the test rows if there are any."""

    def __init__(self, draft: Draft, extractor: ExtractorSource, outputs: dict[str, Extracted]) -> None:
        self.draft, self.extractor, self.outputs = draft, extractor, outputs
        train, test = outputs["train"].frame, outputs.get("test", outputs["train"]).frame
        self.columns = [column for column in train.columns if column != ROW]
        require_same_columns(extractor["name"], train.schema, test.schema)
        if train.dtypes != test.dtypes:
            widened = train.unionByName(test).schema
            casts = [named(field.name).cast(field.dataType).alias(field.name) for field in widened]
            self.outputs = {s: Extracted(it.pass_, it.frame.select(*casts), {}) for s, it in outputs.items()}

    @property
    def is_plain(self) -> bool:
        return all(output.is_plain for output in self.outputs.values())

    def check_written(self) -> None:
        """Refuses output that is not one row for each row, and completes the draft."""
        name, draft, profiles = self.extractor["name"], self.draft, {}
        for split, output in self.outputs.items():
            pass_ = output.pass_
            found = survey(pass_.rows.spark, draft.split_path(split), self.columns)
            if found.tally != pass_.rows.entry.manifest["tallies"][split]:
                raise row_mismatch(name, pass_, output.frame)
            draft.tallies[split] = found.tally
            draft.notes += pass_.notes
            draft.warnings += pass_.warnings
            profiles[split] = found.profiles
        for column, train, test in zip(
            self.columns, profiles["train"], profiles.get("test", []), strict=False
        ):
            if warning := judge(name if column == name else f"{name}.{column}", train, test):
                draft.warnings.append(warning)
        draft.describe_splits(self.outputs["train"].frame.schema)


def require_same_columns(name: str, trained: StructType, other: StructType) -> None:
    remedy = "Take categories and types from featureloom.training_data(), not from the rows at hand."
    if differing := set(trained.names) ^ set(other.names):
        message = f"{name} gives {', '.join(sorted(differing))} on training or on test rows, but not on both."
        raise FeatureloomError("bad-result", f"{message} {remedy}")
    for field in trained:
        types = field.dataType, other[field.name].dataType
        before, after = (type_.simpleString() for type_ in types)
        if before != after and not all(isinstance(type_, NumericType) for type_ in types):
            message = f"{name} gives {field.name} as {before} on training rows but as {after} on test rows."
            raise FeatureloomError("bad-result", f"{message} Cast it to one type.")
