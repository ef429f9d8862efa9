"""Writes an instance's columns for every row of some data."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.sql import DataFrame, Observation, SparkSession
from pyspark.sql import functions as F

from featureloom.columns import ROW, match, named, require
from featureloom.contract import MatrixApplyRequest
from featureloom.engine.datasets import number_rows, scan
from featureloom.engine.features import Engine
from featureloom.engine.inference import Inference
from featureloom.errors import FeatureloomError
from featureloom.matrices.encoding import encode
from featureloom.matrices.extractors import extractors_read, with_extractors
from featureloom.matrices.tables import in_small_methods
from featureloom.matrices.vectors import as_cells, with_vectors
from featureloom.store.filesystem import HadoopFiles, filesystem_for, write_url
from featureloom.store.scratch import Scratch


def apply(engine: Engine, scratch: Scratch, request: MatrixApplyRequest) -> int:
    """Returns the number of rows that it read."""
    matrix, is_long = request["matrix"], request["layout"] == "long"
    assert matrix["fit"] is not None
    with (
        _replacing(engine.spark, request["out"], overwrite=request["overwrite"]),
        in_small_methods(engine.spark),
    ):
        source = _read(engine, scratch, request)
        ids = [require(name, source.columns, "The input") for name in request["idColumns"] or [ROW]]
        if taken := next(
            (it for it in ids if match(it, ["column_id", "value"] if is_long else ["features"])), None
        ):
            raise FeatureloomError(
                "usage", f'The output needs the name "{taken}". Choose another --id-column.'
            )
        engine.reporter.progress(f"Applying {matrix['name']}")
        rows, features = encode(source, matrix, matrix["fit"])
        keep, seen, count = (
            [named(name) for name in dict.fromkeys(ids)],
            Observation(),
            F.count("*").alias("rows"),
        )
        if is_long:
            table = as_cells(rows.observe(seen, count), keep, features)
        else:
            table = with_vectors(rows, keep, {"features": features}).observe(seen, count)
        table.write.mode("append").parquet(write_url(request["out"]))
    return int(seen.get["rows"])


def _read(engine: Engine, scratch: Scratch, request: MatrixApplyRequest) -> DataFrame:
    """With `_row` if it is needed, and with the extractors that the matrix reads."""
    matrix, source = request["matrix"], request["source"]
    rows = scan(engine.spark, "input", source) if source else engine.spark.read.table(request["table"] or "")
    needs_extractors = bool(extractors_read(engine, matrix, rows.columns))
    if source is None and not request["idColumns"]:
        raise FeatureloomError("usage", "A table's rows have no order to know them by. Name an --id-column.")
    if needs_extractors or not request["idColumns"]:
        # Ids that count up are stable only once they are stored.
        rows = (
            number_rows(rows, source)
            if source
            else scratch.keep(rows.withColumn(ROW, F.monotonically_increasing_id()))
        )
    if not needs_extractors:
        return rows
    # New rows have no outcomes yet.
    absent = [name for name in engine.rows.masked if not match(name, rows.columns)]
    blank = {name: F.lit(None).cast(engine.rows.entry.schema[name].dataType) for name in absent}
    return with_extractors(
        engine, rows, matrix, Inference(engine, "new", rows.withColumns(blank), scratch).values
    )


@contextmanager
def _replacing(spark: SparkSession, out: str, *, overwrite: bool) -> Iterator[None]:
    """An old table goes only once the new one is whole, and nothing but a table ever goes."""
    old = [file.path for file in filesystem_for(spark, out).walk(out)]
    if old and not overwrite:
        raise FeatureloomError(
            "output-exists", f"{out} exists already. Pass --overwrite, or choose another --out."
        )
    parts = [path for path in old if not re.fullmatch(r"_SUCCESS|\..+\.crc", path)]
    if foreign := next((path for path in parts if not path.startswith("part-")), None):
        what = (
            "is a file"
            if foreign == "."
            else f"holds {foreign}, which is no part of a table that Spark wrote"
        )
        raise FeatureloomError("output-exists", f"{out} {what}. Delete it yourself, or choose another --out.")
    yield
    files = HadoopFiles(spark)
    for path in parts:
        files.remove(write_url(f"{out}/{path}"))
