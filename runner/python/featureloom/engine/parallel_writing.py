"""Stores the outputs of several extractors in few Spark jobs, which run side by side."""

import secrets
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame

from featureloom.columns import ROW
from featureloom.engine.calls import attributed_to
from featureloom.engine.feature_writing import Extracted, PlannedFeature
from featureloom.errors import ExtractorFailed
from featureloom.store.cache import Cache
from featureloom.store.entry import write_parquet
from featureloom.store.filesystem import LocalFiles, is_remote

# Kept for good, because each new thread would leave a connection open in the JVM.
_THREADS = ThreadPoolExecutor(4)


def store_features(cache: Cache, features: list[PlannedFeature]) -> None:
    """Publishes all that succeed, then raises the first failure."""
    unpublished, failures = list(features), []
    try:
        for feature, failure in zip(features, _write(features), strict=True):
            try:
                with attributed_to(feature.extractor):
                    if failure:
                        raise failure
                    feature.check_written()
            except ExtractorFailed as error:
                failures.append(error)
                continue
            # The viewer takes a folder without this marker for half-written.
            cache.files.write_text(f"{feature.draft.path}/_SUCCESS", "")
            cache.publish(feature.draft)
            unpublished.remove(feature)
    finally:
        for feature in unpublished:
            cache.files.remove(feature.draft.folder)
    if failures:
        raise failures[0]


def _write(features: list[PlannedFeature]) -> list[BaseException | None]:
    """Each feature's failure, if it had one."""
    plain = [it for it in features if it.is_plain and not is_remote(it.draft.folder)]
    shared = plain if len(plain) > 1 else []
    splits = shared[0].outputs if shared else []
    together = [_THREADS.submit(_write_together, shared, split) for split in splits]
    jobs = {feature: _start(feature) for feature in features if feature not in shared}
    if _failure(together, [job for own in jobs.values() for job in own]):
        # Only jobs of their own can tell whose fault it was.
        jobs |= {feature: _start(feature) for feature in shared}
    everything = [job for own in jobs.values() for job in own]
    return [_failure(jobs.get(feature, []), everything) for feature in features]


def _start(feature: PlannedFeature) -> list[Future[None]]:
    return [
        _THREADS.submit(write_parquet, output.frame, feature.draft.split_path(split), "overwrite")
        for split, output in feature.outputs.items()
    ]


def _failure(jobs: list[Future[None]], others: list[Future[None]]) -> BaseException | None:
    try:
        wait(jobs)
    except KeyboardInterrupt:
        # No job may start, or go on writing, once the run has been stopped and its folders removed.
        wait([job for job in [*jobs, *others] if not job.cancel()])
        raise
    return next(filter(None, (job.exception() for job in jobs)), None)


def _write_together(features: list[PlannedFeature], split: str) -> None:
    """One `select` for all, whose files are then dealt out by column."""
    scratch = f"{features[0].draft.folder}/shared-{secrets.token_hex(4)}"
    try:
        write_parquet(_select_all([feature.outputs[split] for feature in features]), scratch)
        for file in Path(scratch).glob("*.parquet"):
            with pq.ParquetFile(file) as parquet:
                for index, feature in enumerate(features):
                    _copy_columns(parquet, index, feature, Path(feature.draft.split_path(split), file.name))
    finally:
        LocalFiles().remove(scratch)


def _select_all(outputs: list[Extracted]) -> DataFrame:
    columns = (
        column.alias(f"{index}_{slot}")
        for index, output in enumerate(outputs)
        for slot, column in enumerate(output.expressions.values())
    )
    return outputs[0].pass_.raw_data.select(ROW, *columns)


def _copy_columns(source: pq.ParquetFile, index: int, feature: PlannedFeature, file: Path) -> None:
    names = {ROW: ROW} | {f"{index}_{slot}": name for slot, name in enumerate(feature.columns)}
    schema = pa.schema((name, source.schema_arrow.field(stored).type) for stored, name in names.items())
    file.parent.mkdir(parents=True, exist_ok=True)
    with pq.ParquetWriter(file, schema, use_dictionary=feature.columns) as writer:
        for group in range(source.num_row_groups):
            rows = source.read_row_group(group, list(names))
            writer.write_table(pa.table([rows[stored] for stored in names], schema=schema))
