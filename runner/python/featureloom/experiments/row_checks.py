"""Warns of what is wrong with an experiment's rows and their split. That is found once for each split."""

from pyspark.sql.types import DateType, TimestampNTZType, TimestampType

from featureloom.columns import NAMES_A_KEY, ROW_TIME, match
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.inputs import kind_of
from featureloom.judging.row_checks import copied_rows, sample_of, telling_ids
from featureloom.judging.split_check import mixed_times, unused_dates
from featureloom.store.entry import Draft

_DATES = (DateType, TimestampType, TimestampNTZType)


def check_rows(examples: StoredExamples) -> None:
    dataset = examples.spec["dataset"]

    def build(draft: Draft) -> None:
        examples.engine.cache.record("entry", f"rows/{dataset}")
        if message := _check_times(examples):
            draft.warn("random-split", message)
        _check_contents(examples, draft, may_be_copied=bool(message) or not examples.time_key)

    examples.engine.cache.obtain("split-check", dataset, build)


def _check_times(examples: StoredExamples) -> str | None:
    rows = examples.rows
    if time := rows.source["time"]:
        message = mixed_times(time, (examples.own_columns([ROW_TIME], it) for it in ("train", "test")))
        if message and rows.spec["group"] and rows.spec["split"]["fraction"] is not None:
            message += " A `fraction` keeps each group whole, unless `split` also has a `gap`, such as `0d`."
        return message
    dates = (it.name for it in rows.entry.schema if isinstance(it.dataType, _DATES))
    return unused_dates([name for name in dates if name not in rows.masked])


def _check_contents(examples: StoredExamples, draft: Draft, *, may_be_copied: bool) -> None:
    rows, labels = examples.rows, [it["column"] for it in examples.spec["labels"]]
    shown = (it for it in rows.columns if it not in rows.masked)
    columns = [it for it in shown if kind_of(rows.entry.schema[it]) in ("number", "text")]
    train = examples.own_columns([*columns, *labels, *examples.time_key], "train")
    sampled, ids = sample_of(train), [it for it in columns if _may_identify(examples, it)]
    for message in telling_ids(sampled, ids, labels, has_classes=bool(rows.classes)):
        draft.warn("id-predicts-label", message)
    if may_be_copied and columns:
        sides = train, examples.own_columns([*columns, *labels], "test")
        if copied := copied_rows(sampled, sides, columns, labels, rows.count("train")):
            draft.warn("duplicate-rows", copied)


def _may_identify(examples: StoredExamples, name: str) -> bool:
    """A price in cents may differ on every row too."""
    return bool(match(name, examples.rows.source["id"]) or NAMES_A_KEY.search(name))
