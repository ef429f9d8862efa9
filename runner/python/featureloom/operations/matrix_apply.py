"""Writes an instance's columns for every row of some data."""

from pyspark.sql import Column, DataFrame, Observation
from pyspark.sql import functions as F

from featureloom.backend import filesystem_for
from featureloom.columns import ROW, match, named, require
from featureloom.contract import MatrixApplyRequest
from featureloom.engine.features import Engine
from featureloom.engine.inference import Inference
from featureloom.engine.matrix_inputs import extractors_read, with_extractors
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import write_parquet
from featureloom.files.staging import staged
from featureloom.matrices.encoding import encode
from featureloom.matrices.tables import in_small_methods
from featureloom.matrices.vectors import as_cells, with_vectors
from featureloom.missing import without_nan
from featureloom.rows.new_rows import NewRows
from featureloom.rows.so_far import end_of
from featureloom.store.scratch import Scratch


def apply(engine: Engine, scratch: Scratch, request: MatrixApplyRequest) -> int:
    """Returns the number of rows that it read."""
    spark, matrix, out = engine.spark, request["matrix"], request["out"]
    assert matrix["fit"] is not None
    seen, count = Observation(), F.count("*").alias("rows")
    with (
        staged(filesystem_for(spark, out), out, overwrite=request["overwrite"]) as draft,
        in_small_methods(spark),
    ):
        source = _read(engine, scratch, request)
        ids = _ids(request, source.columns)
        engine.reporter.progress(f"Applying {matrix['name']}")
        rows, features = encode(source, matrix, matrix["fit"])
        if request["layout"] == "long":
            table = as_cells(rows.observe(seen, count), ids, features)
        else:
            table = with_vectors(rows, ids, {"features": features}).observe(seen, count)
        write_parquet(table, draft)
    return int(seen.get["rows"])


def _ids(request: MatrixApplyRequest, columns: list[str]) -> list[Column]:
    ids = dict.fromkeys(require(name, columns, "The input") for name in request["idColumns"] or [ROW])
    for needed in ("column_id", "value") if request["layout"] == "long" else ("features",):
        if match(needed, ids):
            message = f'The output needs the name "{needed}". Choose another --id-column.'
            raise FeatureloomError("usage", message)
    return [named(name) for name in ids]


def _read(engine: Engine, scratch: Scratch, request: MatrixApplyRequest) -> DataFrame:
    """With `_row` if it is needed, and with the extractors that the matrix reads."""
    matrix, source, ids = request["matrix"], request["input"], request["idColumns"]
    if (source is None or source["table"]) and not ids:
        raise FeatureloomError("usage", "A table's rows have no order to know them by. Name an --id-column.")
    if source and source["misfits"]:
        raise FeatureloomError("column-type", "\n".join(source["misfits"].values()))
    read = engine.datasets.read_input
    rows = read(source, numbered=False) if source else engine.spark.read.table(request["table"] or "")
    if not extractors_read(engine, matrix, rows.columns):
        return without_nan(read(source) if source and not ids else rows)
    if match(ROW, ids) and match(ROW, rows.columns):
        message = (
            f"The matrix's extractors need the name {ROW} for ids of their own. Choose another --id-column."
        )
        raise FeatureloomError("usage", message)
    rows = without_nan(read(source) if source else _number_table(rows, scratch))
    # New rows may have no outcomes yet.
    absent = [name for name in engine.rows.masked if not match(name, rows.columns)]
    blank = {name: F.lit(None).cast(engine.rows.entry.schema[name].dataType) for name in absent}
    trained, warn = engine.rows, engine.reporter.warn
    new = NewRows.of(rows, trained.fields, origin="The input", outcomes=trained.masked, misfits={}, warn=warn)
    inference = Inference(engine, "new", rows.withColumns(blank), engine.rows_so_far(new, end_of(trained)))
    return with_extractors(engine, rows, matrix, inference.values)


def _number_table(rows: DataFrame, scratch: Scratch) -> DataFrame:
    """Ids that count up are stable only once they are stored."""
    return scratch.keep(rows.withColumn(ROW, F.monotonically_increasing_id()))
