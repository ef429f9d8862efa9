"""Builds the entry that `Rows` reads."""

from contextlib import closing

from pyspark.sql import Column, DataFrame, Observation
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, NumericType, StringType

from featureloom.backend import backend_of, filesystem_for
from featureloom.columns import ROW, ROW_TIME, WEIGHT, match, named, require
from featureloom.contract import Label, Scope
from featureloom.missing import expression, without_nan
from featureloom.project_file import blame, mistake
from featureloom.rows.as_trained import as_trained
from featureloom.rows.aspects import aspects_of, data_behind
from featureloom.rows.categories import warn_of_unmatched
from featureloom.rows.chance import settled
from featureloom.rows.classes import Census
from featureloom.rows.datasets import Datasets
from featureloom.rows.sampling import take_sample
from featureloom.rows.splits import (
    GAP,
    HELD,
    count_divided_groups,
    is_in_order_of_time,
    leave_gap,
    split_fraction,
    split_where,
)
from featureloom.rows.survey import survey
from featureloom.store.entry import SPLIT, Draft
from featureloom.store.scratch import Scratch
from featureloom.tasks.registry import TASKS
from featureloom.times import time_of

SPLITS = ("train", "test", "holdout", GAP)
# Keeps the ids of a separate test set apart from those of the training set.
TEST_SET_FIRST_ROW = 1 << 40


class RowBuilder:
    def __init__(self, scope: Scope, datasets: Datasets, *, is_tested: bool) -> None:
        self._scope, self._datasets = scope, datasets
        self._spec = scope["rows"]
        # Rows without labels are a matrix's, and test nothing.
        self._is_tested = is_tested and bool(self._spec["labels"])
        self._source = datasets.source(self._spec["dataset"])
        self._task = TASKS[self._spec["task"]]

    def build(self, draft: Draft) -> None:
        rows = self._read(self._spec["dataset"])
        draft.masked = self._masked_columns(rows)
        spark, store, size = rows.sparkSession, self._scope["store"], self._spec["sample"]
        with closing(Scratch.inside(spark, filesystem_for(spark, store), store)) as scratch:
            rows = settled(self._weigh(self._label(self._split(draft, rows, scratch))), scratch)
            rows = leave_gap(rows, self._spec)
            census = Census.of(rows, self._spec["labels"][0]) if self._task.has_classes else None
            # Taken last, so that each sampled row keeps the side and the label that it has in the whole.
            rows = rows if size is None else take_sample(draft, rows, size, self._spec)
            self.store(draft, census.marked(rows) if census else rows)
        if census:
            draft.content_checksum = repr([draft.content_checksum, census.rows])
        draft.aspects = aspects_of(draft, self._spec, data_behind(draft.inputs))

    def store(self, draft: Draft, rows: DataFrame) -> None:
        """Writes rows that have their labels and their split, and checks them on the way."""
        measures = [
            F.count_if(self._is_unusable(label)).alias(label["column"]) for label in self._spec["labels"]
        ]
        if WEIGHT in rows.columns:
            measures.append(
                F.count_if(~F.coalesce(F.col(WEIGHT).between(0, 3e38), F.lit(False))).alias(WEIGHT)
            )
        observation = Observation()
        observed = rows.observe(observation, *measures) if measures else rows
        draft.write_splits(observed.sortWithinPartitions(SPLIT, ROW))
        seen, spark = observation.get if measures else {}, rows.sparkSession

        folders, labels = filesystem_for(spark, draft.path).children(draft.path), list(seen)
        found = {s: survey(spark, draft.split_path(s), labels) for s in SPLITS if f"{SPLIT}={s}" in folders}
        draft.tallies = {split: side.tally for split, side in found.items()}
        label_sums = [f"{profile.sums[1]:.9g}" for side in found.values() for profile in side.profiles]
        draft.content_checksum = repr([draft.tallies, label_sums])
        self._require_both_sides(*(found[s].count if s in found else 0 for s in ("train", "test")))
        for label in self._spec["labels"]:
            self._require_usable(rows, label, seen[label["column"]])
        if seen.get(WEIGHT):
            message = f"`weight` is null, negative or infinite on {seen[WEIGHT]:,} rows. Give each 0 or more."
            raise mistake(self._scope, "weight", message, code="bad-weight")
        self._warn_of_divided_groups(draft, rows)

    def _read(self, name: str) -> DataFrame:
        rows = self._datasets.read(name, numbered=True)
        owner = f'The dataset "{name}"'
        for reserved in (SPLIT, HELD, ROW_TIME, WEIGHT, *(label["column"] for label in self._spec["labels"])):
            if match(reserved, rows.columns):
                message = (
                    f'{owner} has a column "{reserved}", a name that Featureloom needs. Rename that column.'
                )
                raise mistake(self._scope, f"datasets.{name}.path", message)
        with blame(self._scope, "group"):
            for column in self._spec["group"]:
                require(column, rows.columns, owner)
        with blame(self._scope, self._dataset_key("id")):
            self._require_unique(
                rows, [require(column, rows.columns, owner) for column in self._source["id"]]
            )
        if self._source["time"] is None:
            return rows
        with blame(self._scope, self._dataset_key("time")):
            return rows.withColumn(
                ROW_TIME, time_of(rows, require(self._source["time"], rows.columns, owner))
            )

    def _masked_columns(self, rows: DataFrame) -> list[str]:
        with blame(self._scope, "label"):
            labels = rows.select(*(expression(label["sql"]) for label in self._spec["labels"]))
        with blame(self._scope, "hide"):
            hidden = [require(name, rows.columns, "The dataset") for name in self._spec["hide"]]
        masked = {*backend_of(rows.sparkSession).columns_read(rows, labels), *hidden}
        if key := next((name for name in self._source["id"] if match(name, masked)), None):
            message = f'"{key}" identifies a row, so it cannot be hidden or be read by the label. Choose another `id`.'
            raise mistake(self._scope, self._dataset_key("id"), message)
        return [name for name in rows.columns if name in masked and name != ROW]

    def _split(self, draft: Draft, rows: DataFrame, scratch: Scratch) -> DataFrame:
        """A side is a column. Rows are never parted and reunited, so none can be lost or be on two sides."""
        split = self._spec["split"]
        with blame(self._scope, "split"):
            if split["dataset"] is not None:
                rows = self._with_test_set(draft, rows, split["dataset"])
            elif split["fraction"] is None:
                rows = split_where(rows, expression(split["where"] or "false"))
            rows = rows.withColumn(HELD, F.coalesce(expression(split["holdout"] or "false"), F.lit(False)))
            if split["fraction"] is not None:
                rows = split_fraction(
                    settled(rows, scratch), split["fraction"], self._spec, self._source["id"]
                )
            return rows.withColumn(SPLIT, F.when(F.col(HELD), "holdout").otherwise(F.col(SPLIT))).drop(HELD)

    def _with_test_set(self, draft: Draft, rows: DataFrame, name: str) -> DataFrame:
        test = self._read(name).withColumn(ROW, F.col(ROW) + TEST_SET_FIRST_ROW)
        if missing := [column for column in rows.columns if not match(column, test.columns)]:
            message = (
                f'The test set "{name}" lacks the columns {", ".join(missing)}. Give both the same columns.'
            )
            raise mistake(self._scope, "split", message)
        source = self._datasets.source(name)
        read = as_trained(test, rows.schema.fields, source["origin"], source["misfits"], draft.warn)
        if read.misfits:
            message = "\n".join(read.misfits.values())
            raise mistake(self._scope, f"datasets.{name}.path", message, code="column-type")
        test = without_nan(test.select(*(column.alias(name) for name, column in read.columns.items())))
        shown = [column for column in rows.columns if column not in draft.masked]
        warn_of_unmatched(rows, test, shown, source["origin"], draft.warn)
        return rows.withColumn(SPLIT, F.lit("train")).unionByName(test.withColumn(SPLIT, F.lit("test")))

    def _label(self, rows: DataFrame) -> DataFrame:
        has_classes = self._task.has_classes
        for label in self._spec["labels"]:
            type_ = rows.select(expression(label["sql"])).schema[0].dataType
            if isinstance(type_, BooleanType | NumericType) or (
                has_classes and isinstance(type_, StringType)
            ):
                continue
            remedy = (
                "Cast it to a string."
                if has_classes
                else f"Compare it with the outcome you want, as in `{label['sql']} = 'yes'`, or for more than two "
                "classes set `task: multiclass`."
            )
            raise mistake(self._scope, "label", f"The label is of type {type_.simpleString()}. {remedy}")
        values = {it["column"]: expression(it["sql"]) for it in self._spec["labels"]}
        return rows.withColumns(
            values if has_classes else {name: it.cast("double") for name, it in values.items()}
        )

    def _weigh(self, rows: DataFrame) -> DataFrame:
        if (weight := self._spec["weight"]) is None:
            return rows
        with blame(self._scope, "weight"):
            value = named(weight) if match(weight, rows.columns) else expression(weight)
            return rows.withColumn(WEIGHT, value.cast("double"))

    def _require_unique(self, rows: DataFrame, id_columns: list[str]) -> None:
        if not id_columns:
            return
        keys = rows.groupBy(*map(named, id_columns)).agg(F.count("*").alias("_rows"))
        is_null = F.greatest(F.lit(False), *(named(name).isNull() for name in id_columns))
        bad = keys.where((F.col("_rows") > 1) | is_null)
        if examples := bad.take(3):
            shown = "; ".join(f"{', '.join(map(str, row[:-1]))} ({row[-1]} rows)" for row in examples)
            message = (
                f"`id` ({', '.join(id_columns)}) is not unique: {bad.count():,} keys are repeated or null, "
                f"such as {shown}. Add a column to `id`, or remove `id` so that rows are known by position."
            )
            raise mistake(self._scope, self._dataset_key("id"), message, code="duplicate-id")

    def _require_both_sides(self, train: int, test: int) -> None:
        if not (train and (test or not self._is_tested)):
            remedy = "Change `split`, or the dataset's `where`, so that both sides have rows."
            if self._spec["split"]["gap"]:
                remedy += " Or shorten `gap`."
            if self._spec["sample"]:
                remedy += " Or take a larger sample."
            message = f"The split leaves {train:,} training rows and {test:,} test rows. {remedy}"
            raise mistake(self._scope, "split", message, code="bad-split")

    def _require_usable(self, rows: DataFrame, label: Label, unusable: int) -> None:
        if unusable:
            values = rows.where(self._is_unusable(label)).select(label["column"]).distinct().take(3)
            shown = ", ".join("null" if value is None else f"{value:g}" for (value,) in values)
            message = (
                f"The label `{label['sql']}` is {self._task.unusable_label} on {unusable:,} rows, where it is "
                f"{shown}. Leave those rows out with the dataset's `where`, or change the label or `task`."
            )
            raise mistake(self._scope, "label", message, code="bad-label")

    def _warn_of_divided_groups(self, draft: Draft, rows: DataFrame) -> None:
        group = self._spec["group"]
        if not group or self._spec["split"]["fraction"] is not None:
            return
        # To score known customers later is a fair test. To rank the rest of a query's list is not.
        if not self._spec["query"] and is_in_order_of_time(rows):
            return
        if divided := count_divided_groups(rows, group):
            draft.warn(
                "split-divides-group",
                f"The split divides {divided:,} groups of {', '.join(group)}, so the model is tested on groups "
                "that it has seen. Use `fraction`, or split on the group itself.",
            )

    def _dataset_key(self, key: str) -> str:
        return f"datasets.{self._spec['dataset']}.{key}"

    def _is_unusable(self, label: Label) -> Column:
        return ~F.coalesce(F.expr(self._task.usable_label.format(label=label["column"])), F.lit(False))
